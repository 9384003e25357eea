#include "proofs/flow/flow.hpp"

#include "support/lists.hpp"
#include "tests/proofs/support.hpp"

namespace arcfold::test {
namespace {

using namespace proofs;
using State = std::vector<Precise>;

/// Follows a segment of starts until the clock, which is the last state, reads `duration`. The orbits of both
/// its ends and of one more start must be enclosed, each within `width`.
void check_flow(const std::string& rates, const Vector& start, double spread, double duration, double width,
                const std::function<State(const State&)>& solution) {
  CAPTURE(rates);
  const Equations model = equations(rates + ";clock'=1");
  const Index n = start.size();
  const Chart chart(model, Vector::Zero(n + 1), Vector::Ones(n + 1));
  std::vector<TaylorModel> segment(n + 1);
  std::ranges::copy(exactly(start), segment.begin());
  segment[0].coefficients[1] = spread;
  segment[0].terms = spread > 0 ? TaylorModel::most_terms : 1;
  Effort effort(1e6);
  Flow flow(chart.field(1), segment, effort);
  const Section end{n, duration};
  for (bool has_arrived = false; !has_arrived;) {
    const auto stepped = flow.step(end, 1, [](const Vector& /*place*/, double /*time*/) { return true; });
    REQUIRE_MESSAGE(stepped, stepped.failure().reason());
    has_arrived = *stepped;
  }
  const auto crossing = flow.cross(end);
  REQUIRE_MESSAGE(crossing, crossing.failure().reason());
  for (const double s : {-1.0, 0.3, 1.0}) {
    State from(start.begin(), start.end());
    from[0] += Precise(spread) * s;
    const State to = solution(from);
    CHECK(crossing->time.over(s).contains(duration));
    for (Index i = 0; i < n; ++i) {
      CHECK(holds(crossing->coordinates[i].over(s), to[i]));
      CHECK(crossing->coordinates[i].over(s).width() < width);
    }
  }
}

/// Lorenz's equations by Taylor series of order 60 and steps of 1/128, which is right to over 50 digits.
State lorenz_solution(State state, int steps) {
  constexpr int order = 60;
  for (int step = 0; step < steps; ++step) {
    State x{state[0]};
    State y{state[1]};
    State z{state[2]};
    for (int k = 0; k < order; ++k) {
      Precise xy = 0;
      Precise xz = 0;
      for (int j = 0; j <= k; ++j) {
        xy += x[j] * y[k - j];
        xz += x[j] * z[k - j];
      }
      const Precise share = Precise(1) / (128 * (k + 1));
      x.push_back(10 * (y[k] - x[k]) * share);
      y.push_back((28 * x[k] - y[k] - xz) * share);
      z.push_back((xy - 8 * z[k] / 3) * share);
    }
    state = list_of(std::array{x, y, z}, [](const State& terms) {
      return std::accumulate(terms.begin(), terms.end(), Precise(0));
    });
  }
  return state;
}

}  // namespace

TEST_CASE("the flow encloses solutions in closed form, for every function") {
  using Solution = std::function<Precise(const Precise& x, const Precise& t)>;
  const std::vector<std::pair<std::string, Solution>> cases{
      {"x*(1-x)", [](auto& x, auto& t) { return x / (x + (1 - x) * exp(-t)); }},
      {"-x^5", [](auto& x, auto& t) { return x / pow(1 + 4 * t * pow(x, 4), 0.25); }},
      {"1/x", [](auto& x, auto& t) { return sqrt(x * x + 2 * t); }},
      {"sqrt(x)", [](auto& x, auto& t) { return pow(sqrt(x) + t / 2, 2); }},
      {"x^0.75", [](auto& x, auto& t) { return pow(pow(x, 0.25) + t / 4, 4); }},
      {"exp(-x)", [](auto& x, auto& t) { return log(exp(x) + t); }},
      {"-x*ln(x)", [](auto& x, auto& t) { return exp(log(x) * exp(-t)); }},
      {"sin(x)", [](auto& x, auto& t) { return 2 * atan(tan(x / 2) * exp(t)); }},
      {"cos(x)^2", [](auto& x, auto& t) { return atan(tan(x) + t); }},
      {"-tan(x)", [](auto& x, auto& t) { return asin(sin(x) * exp(-t)); }},
      {"tanh(x)", [](auto& x, auto& t) { return asinh(sinh(x) * exp(t)); }},
      {"1/cosh(x)", [](auto& x, auto& t) { return asinh(sinh(x) + t); }},
      {"-(1+x^2)*atan(x)", [](auto& x, auto& t) { return tan(atan(x) * exp(-t)); }},
      {"-sqrt(1-x^2)*asin(x)", [](auto& x, auto& t) { return sin(asin(x) * exp(-t)); }}};
  Random random(3);
  for (const auto& [rate, solution] : cases) {
    for (const double spread : {0.0, 1e-3, 2e-2}) {
      const double duration = random.between(0.5, 3);
      check_flow("x'=" + rate, Vector::Constant(1, random.between(0.3, 0.8)), spread, duration,
                 spread > 0.01 ? 1e-7 : 1e-11, [&, &exact = solution](const State& from) {
                   return State{exact(from[0], Precise(duration))};
                 });
    }
  }
}

TEST_CASE("the flow encloses a spiral over many turns, although its orbits drift apart along it") {
  // In polar coordinates r' = r (1 - r^2) and theta' = 1 + r^2.
  Random random(4);
  for (int trial = 0; trial < 12; ++trial) {
    const double duration = random.between(5, 30);
    check_flow("s=x^2+y^2;x'=x*(1-s)-y*(1+s);y'=y*(1-s)+x*(1+s)",
               Eigen::Vector2d(random.between(0.2, 1.5), 0.1), trial % 2 == 0 ? 0.0 : 3e-3, duration, 1e-9,
               [&](const State& from) {
                 const Precise t = duration;
                 const Precise square = from[0] * from[0] + from[1] * from[1];
                 const Precise growth = 1 + square * (exp(2 * t) - 1);
                 const Precise radius = sqrt(square / growth) * exp(t);
                 const Precise angle = atan2(from[1], from[0]) + t + log(growth) / 2;
                 return State{radius * cos(angle), radius * sin(angle)};
               });
  }
}

TEST_CASE("the flow encloses Taylor solutions of 50 digits on Lorenz's attractor") {
  Random random(5);
  for (const double spread : {0.0, 0.0, 1e-4}) {
    const Vector start =
        Eigen::Vector3d(random.between(-10, 10), random.between(-10, 10), random.between(15, 30));
    check_flow("x'=10*(y-x);y'=28*x-y-x*z;z'=x*y-8*z/3", start, spread, 2.0, 1e-7,
               [](const State& from) { return lorenz_solution(from, 256); });
  }
}

TEST_CASE("the flow does not step over a pole or to infinity") {
  for (const char* rate : {"x'=1+x^2", "x'=-1/x", "x'=-1-sqrt(x)"}) {
    CAPTURE(rate);
    const Equations model = equations(rate);
    const Chart chart(model, Vector::Zero(1), Vector::Ones(1));
    Effort effort(1e4);
    Flow flow(chart.field(1), {TaylorModel(1.0)}, effort);
    while (flow.step()) {
    }
    // The three solutions end at the times pi/4, 1/2 and 2 - 2 log 2.
    const double end = rate[3] == '1' ? pi / 4 : (rate[5] == '/' ? 0.5 : 2 - 2 * std::log(2.0));
    CHECK(flow.time().lo < end);
    CHECK(flow.time().lo > 0.999 * end);
  }
}

}  // namespace arcfold::test
