#include <numbers>

#include "core/field/enclosure.hpp"
#include "core/field/field.hpp"
#include "core/graph/execute.hpp"
#include "core/linear/precise_dense.hpp"
#include "tests/core/random_formula.hpp"

namespace arcfold::test {
namespace {

/// Ends of every size, and often those at which functions vanish, peak or stop.
double random_end(Random& random) {
  constexpr double pi = std::numbers::pi;
  constexpr std::array landmarks{0.0, 1.0, 2.0, 3.0, pi / 2, pi, 709.9, 1e-310, 1e308};
  const std::size_t kind = random.below(6);
  const double sign = random.sign();
  return sign *
         (kind == 0 ? landmarks.at(random.below(landmarks.size())) : random.size(kind == 1 ? 200 : 1.5));
}

Interval random_interval(Random& random) {
  const double a = random_end(random);
  const double b =
      random.below(2) == 0 ? random_end(random) : a * (1 - std::pow(10.0, random.between(-18, 0)));
  return {std::min(a, b), std::max(a, b)};
}

double random_member(Random& random, const Interval& x) {
  const double share = std::clamp(random.between(-1, 2), 0.0, 1.0);
  return std::clamp(share * x.lo + (1 - share) * x.hi, x.lo, x.hi);
}

bool encloses(const Interval& x, const Precise& value) { return x.lo <= value && value <= x.hi; }

TEST_CASE("every operation on intervals encloses its value at 160 digits") {
  Random random(1);
  for (auto code = static_cast<int>(Op::neg); code <= static_cast<int>(Op::select); ++code) {
    long checked = 0;
    for (int trial = 0; trial < 1500; ++trial) {
      const auto op = static_cast<Op>(code);
      const std::array step{
          Instruction{op, Shortcut::none, (op == Op::powi ? 2 : 0) + trial % 5, 3, 0, 1, 2}};
      std::array<Interval, 4> wide{random_interval(random), random_interval(random), random_interval(random)};
      std::array<Precise, 4> exact{random_member(random, wide[0]), random_member(random, wide[1]),
                                   random_member(random, wide[2])};
      execute<Interval>(step, wide.data());
      execute<Precise>(step, exact.data());
      if (isnan(exact[3])) {
        continue;
      }
      ++checked;
      INFO("operation ", code, " of ", static_cast<double>(exact[0]), " and ", static_cast<double>(exact[1]),
           " gives ", wide[3].lo, " to ", wide[3].hi);
      // An infinity may have either sign, as that of 1/0 depends on the side from which it is reached.
      CHECK((isinf(exact[3]) ? wide[3].magnitude() == infinity : encloses(wide[3], exact[3])));
    }
    CHECK(checked > 400);
  }
}

/// The hull of the operation's values on a grid. Empty if one of them is not finite.
Interval sampled_range(Op op, int k, const std::array<Interval, 3>& x) {
  Interval reached = Interval::none();
  for (int step = 0; step <= 400; ++step) {
    const double a = x[0].lo + x[0].width() * step / 400;
    for (const double value : {evaluate(op, k, a, x[1].lo, x[2].lo), evaluate(op, k, a, x[1].hi, x[2].hi)}) {
      if (!std::isfinite(value)) {
        return Interval::none();
      }
      reached = hull(reached, value);
    }
  }
  return reached;
}

TEST_CASE("every operation on intervals is little wider than its values") {
  Random random(2);
  for (auto code = static_cast<int>(Op::neg); code <= static_cast<int>(Op::select); ++code) {
    const auto op = static_cast<Op>(code);
    int checked = 0;
    for (int trial = 0; trial < 120; ++trial) {
      const int k = (op == Op::powi ? 2 : 0) + trial % 3;
      std::array<Interval, 3> x;
      for (Interval& side : x) {
        const double low = op == Op::pow ? random.between(0.1, 3) : random.between(-2, 2);
        side = {low, low + (trial % 2 == 0 ? 0.0 : random.between(0, op == Op::sinc ? 0.01 : 0.5))};
      }
      const Interval image = evaluate(op, k, x[0], x[1], x[2]);
      const Interval reached = sampled_range(op, k, x);
      const bool has_jump = (op == Op::select || op == Op::atan2) && x[0].contains(0.0);
      if (image.is_bounded() && !reached.is_empty() && !has_jump) {
        ++checked;
        INFO("operation ", code, " from ", x[0].lo, " to ", x[0].hi);
        const double slack = op == Op::sinc ? x[0].width() * x[0].width() : 0.0;
        CHECK(image.width() <= 1.01 * reached.width() + slack + 1e-13 * (1 + reached.magnitude()));
      }
    }
    CHECK(checked > 30);
  }
}

TEST_CASE("a quotient by zero is infinite, as in doubles") {
  CHECK((Interval(1.0) / (1.0 + powi(Interval(2.0) / 0.0, 2))).contains(0.0));
  CHECK((Interval(0.0) / 0.0).is_empty());
}

TEST_CASE("intervals keep their arithmetic in a thread that rounds otherwise") {
  std::fesetround(FE_UPWARD);
  {
    const IeeeArithmetic arithmetic;
    CHECK(std::fegetround() == FE_TONEAREST);
  }
  CHECK(std::fegetround() == FE_UPWARD);
  std::fesetround(FE_TONEAREST);
}

TEST_CASE("a decimal is enclosed, and a small whole number exactly") {
  CHECK(encloses(Interval::enclosing(0.1), Precise("0.1")));
  CHECK(encloses(Interval::enclosing(1e23), Precise("1e23")));
  CHECK(Interval::enclosing(3.0).width() == 0);
}

TEST_CASE("the enclosure of a model holds its rates and Jacobian at 160 digits") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const SharedProgram program = System(RandomFormula(random).model(), {0}).plain();
    Box box;
    VectorOf<Precise> u(3);
    for (Precise& entry : u) {
      const double low = random.between(-2, 2);
      entry = random_member(random, box.emplace_back(low, low + std::pow(10.0, random.between(-17, 0))));
    }
    Enclosure enclosure(program);
    enclosure.linearise(box);
    VectorOf<Precise> f;
    MatrixOf<Precise> jacobian;
    Field<Precise>(program).linearise(u, f, jacobian);
    CHECK(encloses(enclosure.rate(0), f[0]));
    for (Index j = 0; j < 3; ++j) {
      CHECK(encloses(enclosure.slope(0, j), jacobian(0, j)));
    }
    const Vector point = u.cast<double>();
    enclosure.linearise(Box(point.begin(), point.end()));
    CHECK(enclosure.rate(0).width() < 1e-11);
    CHECK(enclosure.slope(0, 0).width() < 1e-10);
  }
}

TEST_CASE("contraction never loses a root") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const RandomFormula formula(random);
    const std::array root{std::round(random.between(-64, 64)) / 32, std::round(random.between(-64, 64)) / 32};
    const Model model = record([&](Equations& e) {
      const auto [x, y] = e.states({{"x", 0.0}, {"y", 0.0}});
      const auto [a, b] = e.parameters({{"a", root[0]}, {"b", root[1]}});
      e.rate(x, formula(x, y, x - y) - formula(a, b, a - b));
      e.rate(y, pow(y, 3) / exp(x) - pow(b, 3) / exp(a));
    });
    Box box;
    for (const double value : root) {
      box.emplace_back(value - random.size(2) / 50, value + 0.1);
    }
    Enclosure enclosure(System(model, {}).plain());
    for (int pass = 0; pass < 10; ++pass) {
      REQUIRE(enclosure.contract(box, std::array<Index, 2>{0, 1}));
    }
    CHECK(box[0].contains(root[0]));
    CHECK(box[1].contains(root[1]));
  }
}

TEST_CASE("contraction solves an equation in which the unknown occurs once") {
  const Model model = record([](Equations& e) {
    const auto x = e.state("x");
    e.rate(x, 3 / (1 + exp(sqrt(x))) - 1);
  });
  Box box{{0, 100}};
  REQUIRE(Enclosure(System(model, {}).plain()).contract(box, std::array<Index, 1>{0}));
  CHECK(box[0].contains(std::numbers::ln2 * std::numbers::ln2));
  CHECK(box[0].width() < 1e-13);
}

TEST_CASE("no Jacobian is vouched for across a jump or a pole") {
  const auto is_continuous = [](const std::function<Expression(Expression)>& rate, Interval side) {
    const Model model = record([&](Equations& e) {
      const auto x = e.state("x");
      e.rate(x, rate(x));
    });
    return Enclosure(System(model, {}).plain()).linearise({side});
  };
  const auto jump = [](const Expression& x) { return if_positive(x, 1, 2) - x; };
  CHECK(is_continuous(jump, {0.5, 1}));
  CHECK_FALSE(is_continuous(jump, {-1, 1}));
  CHECK_FALSE(is_continuous([](const Expression& x) { return atan(1 / x); }, {-1, 1}));
  CHECK_FALSE(is_continuous([](const Expression& x) { return tan(x); }, {1, 2}));
  CHECK(is_continuous([](const Expression& x) { return abs(x); }, {-1, 1}));
}

}  // namespace
}  // namespace arcfold::test
