#include <doctest/doctest.h>

#include "arcfold/record.hpp"
#include "core/field/batch_field.hpp"
#include "tests/random.hpp"

namespace arcfold::test {

TEST_CASE("a batch gives the exponential, and a removable quotient with its slope, as long double does") {
  const Model model = record([](Equations& e) {
    const auto [x, y] = e.states({{"x", 1.0}, {"y", 1.0}});
    e.rate(x, exp(x));
    e.rate(y, y / (exp(y) - 1));
  });
  BatchField batch(System(model, {}).plain());
  Random random(7);
  for (int round = 0; round < 500; ++round) {
    for (Index i = 0; i < BatchField::width; ++i) {
      batch.input(0)[i] = random.sign() * std::min(random.size(4), 705.0);
      batch.input(1)[i] = random.sign() * std::min(random.size(2), 30.0);
    }
    batch.evaluate();
    for (Index i = 0; i < BatchField::width; ++i) {
      const long double y = batch.input(1)[i];
      const long double rise = std::expm1(y);
      CHECK(batch.rates()[0][i] ==
            near(static_cast<double>(std::exp(static_cast<long double>(batch.input(0)[i]))), 5e-16));
      CHECK(batch.rates()[1][i] == near(static_cast<double>(y / rise), 1e-15));
      CHECK(batch.slopes()[3][i] ==
            near(static_cast<double>((rise - y * std::exp(y)) / (rise * rise)), 3e-14));
    }
  }
}

}  // namespace arcfold::test
