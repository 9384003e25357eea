#include "arcfold/json.hpp"
#include "continuation/add_proofs.hpp"
#include "proofs/plane/count.hpp"
#include "support/lists.hpp"
#include "tests/proofs/support.hpp"

namespace arcfold::test {
namespace {

using namespace proofs;

/// A model with r' = r g(r^2) and theta' = 1 + twist r^2, in bent and shifted coordinates. The box holds the
/// disc of radius 1.3.
struct Polar {
  std::string text;
  Options options;
  double twist = 0.0;
};

Polar disguised(const std::string& g, Random& random) {
  const auto draw = [&](double size) { return std::round(64 * random.between(-size, size)) / 64; };
  const double twist = draw(0.3);
  const double bend = draw(0.4);
  const double shear = draw(0.8);
  const double x0 = draw(3);
  const double y0 = draw(3);
  const double unit = std::ldexp(1.0, static_cast<int>(random.below(9)) - 4);
  return {fmt::format("u=x/{0}-({1});v=y-({2})-({3})*u^2-({4})*u;s=u^2+v^2;g={5};w=1+({6})*s;fu=u*g-v*w;"
                      "x'={0}*fu;y'=v*g+u*w+(2*({3})*u+({4}))*fu",
                      unit, x0, y0, bend, shear, g, twist),
          proving({.box = {{"x", unit * (x0 - 1.31), unit * (x0 + 1.32)}, {"y", y0 - 2.6, y0 + 2.7}}}),
          twist};
}

/// The count, with the cycles of a result as the known ones.
Outcome<Count> count_of(const Equations& model, const Result& result) {
  Effort effort(6e3);
  const Vector scale = Eigen::Vector2d(result.settings.box[0].upper - result.settings.box[0].lower, 1.0);
  const auto known = list_of(result.cycles, [&](const Cycle& cycle) {
    auto proved = enclose_cycle(model, cycle, Box(2, Interval::entire()), scale, effort);
    REQUIRE(proved);
    return *proved;
  });
  const Box box =
      list_of(result.settings.box, [](const Range& side) { return Interval(side.lower, side.upper); });
  return count_cycles(model, box, scale, known, effort);
}

}  // namespace

TEST_CASE("nested cycles in disguise are counted rightly, and not if one is withheld") {
  unsigned proved = 0;
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    Random random(seed);
    const double strength = random.sign() * std::ldexp(1.0, -static_cast<int>(random.below(12)));
    std::vector<double> squares;  // Of the radii.
    std::string g = fmt::format("({})/(1+s)^2", strength);
    for (double square = 0.0; squares.size() < seed % 4;) {
      square += static_cast<double>(1 + random.below(24)) / 64;
      squares.push_back(square);
      g += fmt::format("*(s-{})", square);
    }
    const Polar polar = disguised(g, random);
    CAPTURE(polar.text);
    const Result result = cycles(ode(polar.text), polar.options);
    if (!result.cycles_complete) {
      continue;
    }
    ++proved;
    REQUIRE(result.cycles.size() == squares.size());
    for (std::size_t k = 0; k < squares.size(); ++k) {
      const Precise period = 2 * acos(Precise(-1)) / (1 + Precise(polar.twist) * squares[k]);
      Precise slope = strength / pow(1 + Precise(squares[k]), 2);
      for (const double other : squares) {
        slope *= other == squares[k] ? 1.0 : squares[k] - other;
      }
      check_bounds(result.cycles[k].bounds, "period", period, 1e-6);
      check_bounds(result.cycles[k].bounds, "multiplier", exp(2 * squares[k] * slope * period), 1e-6);
    }
    if (!squares.empty()) {
      Result withheld = result;
      const std::size_t k = random.below(squares.size());
      withheld.cycles.erase(withheld.cycles.begin() + static_cast<Index>(k));
      if (!withheld.cycles.empty()) {
        withheld.cycles.push_back(withheld.cycles.front());  // A cycle that is listed twice is still one.
      }
      const auto count = count_of(equations(polar.text), withheld);
      CHECK((!count || count->unlisted));
    }
  }
  CHECK(proved >= seeds(12) * 9 / 10);
}

TEST_CASE("at a centre or a semistable cycle the count stays undecided") {
  Random random(6);
  for (const char* g : {"0", "-(s-0.5)^2", "(s-0.25)^2/8", "-(s-0.5)^2+1e-24", "-s"}) {
    CAPTURE(g);
    const Polar polar = disguised(g, random);
    Result result = equilibria(ode(polar.text), {.box = polar.options.box});
    CHECK(!count_of(equations(polar.text), result));
  }
  const Result centre = cycles(ode("x'=x*(1-y);y'=y*(x-1)"), proving({.box = {{"x", 0, 9}, {"y", 0, 9}}}));
  CHECK(!centre.cycles_complete);
  CHECK(centre.proofs.back().find("cannot be told from a centre") != std::string::npos);
}

TEST_CASE("the cycles that a search has missed are found by the count, and listed") {
  const Model model = ode("s=x^2+y^2;g=(s-0.25)*(s-1)/4;x'=x*g-y*(1+s);y'=y*g+x*(1+s)");
  const Options options = proving({.box = {{"x", -2, 2}, {"y", -2, 2}}});
  Result result = cycles(model, {.box = options.box});
  result.cycles.clear();
  add_proofs(Problem(model, options, {}), result);
  REQUIRE(result.cycles.size() == 2);
  CHECK(result.cycles_complete);
  check_bounds(result.cycles[0].bounds, "period", 8 * acos(Precise(-1)) / 5, 1e-9);
  check_bounds(result.cycles[1].bounds, "period", acos(Precise(-1)), 1e-9);
}

TEST_CASE("a cycle around three equilibria is counted once") {
  // The cycle is the curve h = 1 of the Hamiltonian h, and h tends to 1 along every other orbit but the fixed
  // ones.
  const Result result = cycles(ode("h=y^2/2-x^2/2+x^4/4;x'=y;y'=x-x^3+0.1*y*(1-h);init x=2"),
                               proving({.box = {{"x", -3, 3}, {"y", -3, 3}}}));
  CHECK(result.cycles.size() == 1);
  CHECK(result.cycles_complete);
}

TEST_CASE("a predator and its prey have one cycle in the whole quadrant") {
  // That it is unique is Cheng's theorem of 1981. The prey falls below 1e-8 on it.
  const Result result =
      cycles(ode("x'=x*(1-x/12)-x*y/(1+x);y'=y*(x/(1+x)-0.3);init x=1,y=1"), proving({.nonnegative = true}));
  REQUIRE(result.cycles.size() == 1);
  CHECK(result.cycles_complete);
  CHECK(result.cycles.front().stable);
  const Result stored = from_json(to_json(result), "stored");
  CHECK(stored.cycles_complete);
  CHECK(to_json(stored) == to_json(result));
}

TEST_CASE("a cycle in three states is enclosed with its multiplier, and not if it is run through twice") {
  // The unit circle in the plane z = x y has the period pi, and the multipliers exp(-2 pi) and exp(-pi / 5).
  const std::string text =
      "s=x^2+y^2;fx=x*(1-s)-2*y;fy=y*(1-s)+2*x;x'=fx;y'=fy;z'=fx*y+x*fy-(z-x*y)/5;init x=1";
  const Result result = cycles(ode(text), proving({.box = {{"x", -2, 2}, {"y", -2, 2}, {"z", -2, 2}}}));
  REQUIRE(result.cycles.size() == 1);
  check_bounds(result.cycles.front().bounds, "period", acos(Precise(-1)), 1e-10);
  check_bounds(result.cycles.front().bounds, "multiplier", exp(-acos(Precise(-1)) / 5), 1e-8);
  CHECK(!result.cycles_complete);

  Cycle twice = result.cycles.front();
  twice.period *= 2;
  Effort effort(1e4);
  const Equations model = equations(text);
  CHECK(enclose_cycle(model, twice, Box(3, Interval::entire()), Vector::Ones(3), effort).failure().cause ==
        Cause::other_solution);
}

TEST_CASE("a proof shows progress, can be stopped, and does not depend on the threads") {
  Random random(7);
  Polar polar = disguised("(s-0.25)*(s-0.75)/4", random);
  polar.options.threads = 1;
  const Result alone = cycles(ode(polar.text), polar.options);
  polar.options.threads = 3;
  CHECK(to_json(cycles(ode(polar.text), polar.options)) == to_json(alone));
  CHECK(alone.cycles_complete);

  int steps = 0;
  polar.options.observer = [&](const Progress& progress) {
    return progress.stage != "proof" || ++steps < 30;
  };
  const Result stopped = cycles(ode(polar.text), polar.options);
  CHECK(stopped.status == Status::interrupted);
  CHECK(stopped.cycles.size() == 2);
  CHECK(!stopped.cycles_complete);
}

}  // namespace arcfold::test
