#include "core/graph/enclose.hpp"
#include "core/graph/execute.hpp"
#include "proofs/algebra/evaluator.hpp"
#include "proofs/numbers/taylor_model.hpp"
#include "tests/proofs/support.hpp"

namespace arcfold::test {
namespace {

using namespace proofs;

Precise polynomial_at(const TaylorModel& model, double s) {
  Precise sum = 0;
  for (int p = TaylorModel::most_terms - 1; p >= 0; --p) {
    sum = sum * s + model.coefficients.at(p);
  }
  return sum;
}

}  // namespace

TEST_CASE("the bounds of every function hold its values at 160 digits") {
  using enum Op;
  Random random(1);
  for (const Op op : {powi, sqrt, exp,  exprel, log,   sin, cos,  tan, asin,  acos, atan,
                      sinh, cosh, tanh, asinh,  atanh, erf, erfc, pow, atan2, sinc}) {
    for (int trial = 0; trial < 300; ++trial) {
      const double lower = random.sign() * random.size(1.5);
      const Interval x(lower, lower + (trial % 3 == 0 ? 0.0 : random.size(3) / 100));
      const double at = std::clamp(random.between(x.lo, x.hi), x.lo, x.hi);
      const int k = (op == powi ? 2 : 0) + static_cast<int>(random.below(4));
      const double other = random.between(-3, 3);
      const auto value = evaluate<Precise>(op, k, at, other, 0);
      const Interval bounds = enclose(image_under, op, k, x, other);
      CAPTURE(
          fmt::format("operation {}, k = {}, at {} in [{}, {}]", static_cast<int>(op), k, at, x.lo, x.hi));
      if (!isnan(value)) {
        CHECK(holds(bounds, value));
        CHECK((x.width() > 0 || op == atan2 || op == sinc ||
               bounds.width() <= 1e-13 * bounds.magnitude() + 1e-280));
      }
    }
  }
}

TEST_CASE("a decimal is enclosed as it was written") {
  const Wide tenth(*Decimal::parse("0.1"));
  CHECK(holds(tenth.outward(), Precise("0.1")));
  const Interval rest = (tenth * Interval(10.0) - Interval(1.0)).outward();
  CHECK(rest.contains(0.0));
  CHECK(rest.width() < 1e-70);
}

TEST_CASE("sums, products and reciprocals of Taylor models hold the exact ones") {
  Random random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    std::array<TaylorModel, 2> models;
    for (TaylorModel& model : models) {
      model.terms = random.below(4) == 0 ? 1 : TaylorModel::most_terms;
      const double decay = random.size(2) / 300;
      double size = random.size(6);
      model.error = random.below(2) == 0 ? 0.0 : size * random.size(5) * 1e-10;
      for (int p = 0; p < model.terms; ++p, size *= decay) {
        model.coefficients.at(p) = random.sign() * random.between(0.5, 1) * size;
      }
    }
    const auto& [a, b] = models;
    const double s = trial % 2 == 0 ? random.sign() : random.between(-1, 1);
    const Precise x = polynomial_at(a, s) + random.sign() * a.error;
    const Precise y = polynomial_at(b, s) + random.sign() * b.error;
    for (const auto& [model, exact] :
         {std::pair(a + b, x + y), {a - b, x - y}, {a * b, x * y}, {reciprocal(a), 1 / x}}) {
      CHECK(abs(polynomial_at(model, s) - exact) <= model.error);
      CHECK(holds(model.over(s), exact));
      CHECK(holds(model.range(), exact));
    }
  }
}

TEST_CASE("the spectral radius is enclosed") {
  // The eigenvalues are 0.3 +- 0.4 i and -0.25, in a basis that is far from orthogonal.
  const Matrix basis{{1, 2, 0}, {0, 1, 4}, {0, 0, 1}};
  const Matrix inverse{{1, -2, 8}, {0, 1, -4}, {0, 0, 1}};
  IntervalMatrix diagonal(Matrix{{0.3, -0.4, 0}, {0.4, 0.3, 0}, {0, 0, -0.25}});
  diagonal(0, 0) = diagonal(0, 0) + plus_minus(1e-15);
  const Interval radius = spectral_radius(IntervalMatrix(basis) * diagonal * IntervalMatrix(inverse));
  CHECK(radius.contains(0.5));
  CHECK(radius.width() < 1e-10);
}

TEST_CASE("formulas count as smooth only where they are") {
  const auto is_smooth = [](const std::string& formula, const Interval& x) {
    const Equations model = equations("x'=" + formula);
    return Evaluator(model.graph, model.rates).over({x}).is_smooth;
  };
  CHECK(is_smooth("1/x + sqrt(x) + ln(x) + x^0.3", {0.1, infinity}));
  CHECK(is_smooth("1/(exp(x) + exp(2*x))", Interval::entire()));
  for (const char* formula :
       {"1/x", "sqrt(x)", "ln(x)", "x^0.3", "1/(1/x)", "tan(2*x)", "asin(x)", "(exp(x)-1)/x"}) {
    CAPTURE(formula);
    CHECK(!is_smooth(formula, {0.0, 1.0}));
  }
}

}  // namespace arcfold::test
