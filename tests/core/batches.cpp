#include <doctest/doctest.h>

#include "arcfold/record.hpp"
#include "core/field/batch_field.hpp"
#include "core/linear/precise_dense.hpp"
#include "core/numbers/precise.hpp"
#include "tests/core/random_formula.hpp"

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

TEST_CASE("a batch gives the series that 160 digits give point by point") {
  Random random(11);
  std::vector<Model> models{record([](Equations& e) {
    const auto [x, y] = e.states({{"x", 1.0}, {"y", 1.0}});
    e.rate(x, x / (exp(x) - 1) + pow(y, 5));
    e.rate(y, tanh(y) * cosh(x));
  })};
  std::generate_n(std::back_inserter(models), seeds(10), [&] { return RandomFormula(random).model(); });
  for (const Model& model : models) {
    const System system(model, {});
    BatchField batch(system.plain());
    Field<Precise> field(system.plain());
    std::vector<Matrix> paths;
    for (Index point = 0; point < BatchField::width; ++point) {
      const Matrix& path =
          paths.emplace_back(Matrix::NullaryExpr(2, 4, [&] { return random.between(-3, 3); }));
      for (int entry = 0; entry < 8; ++entry) {
        batch.term_of(batch.input(entry % 2), entry / 2)[point] = path(entry);
      }
    }
    for (int order = 1; order <= 3; ++order) {
      batch.evaluate_series(order);
      for (Index point = 0; point < BatchField::width; ++point) {
        const MatrixOf<Precise> series = field.series(paths[point].cast<Precise>());
        for (const Index i : {0, 1}) {
          const auto expected = static_cast<double>(series(i, order));
          CHECK(batch.term_of(batch.rates()[i], order)[point] == near(expected, 1e-11).scale(1.0));
        }
      }
    }
  }
}

}  // namespace arcfold::test
