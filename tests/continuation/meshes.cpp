// What a mesh tells of an orbit, and what it must know of the rates.

#include <doctest/doctest.h>

#include "continuation/collocation/mesh.hpp"
#include "core/field/poles.hpp"
#include "support/constants.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {

TEST_CASE("the higher of two nearly equal peaks is found, wherever the points lie") {
  const Mesh mesh(Vector::LinSpaced(22, 0.0, 1.0), 1, 0);
  for (int k = 0; k < 50; ++k) {
    // The peaks are 1.0002 and 0.9998 high.
    const Vector u = mesh.sample(Vector::Zero(1), [=](double phase, Vector& x) {
      const double angle = 2 * pi * phase + 0.13 * k;
      x.setConstant(1, std::cos(2 * angle) + 2e-4 * std::cos(angle));
    });
    CHECK(mesh.extrema(u, 0).second == near(1.0002, 2e-5));
  }
}

TEST_CASE("the poles of single states follow the parameters") {
  const System system(ode("par k=1;x'=x/(k+2*x)+1/(x+y)+1/(1+x^2);y'=x/(3-y)"), {0});
  Poles poles(system.plain());
  CHECK(poles.of_state(0, Vector::Constant(1, 5.0)) == std::vector{-2.5});
  CHECK(poles.of_state(1, Vector::Constant(1, 5.0)) == std::vector{3.0});
}

}  // namespace arcfold::test
