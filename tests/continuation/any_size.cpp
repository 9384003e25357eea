// The answer does not depend on the number of states. Like patches are coupled on graphs whose Laplacian has
// a known spectrum, so each bifurcation of the uniform state has a closed form.

#include <numbers>

#include <fmt/core.h>

#include "arcfold/record.hpp"
#include "support/size_limits.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using std::numbers::pi;

struct Network {
  std::vector<std::pair<int, int>> links;
  std::vector<double> spectrum;  ///< Of the Laplacian, from 0 upward.
};

/// A line, or a ring.
Network chain(int patches, bool is_closed) {
  Network network;
  for (int k = 0; k < patches; ++k) {
    if (k + 1 < patches || is_closed) {
      network.links.emplace_back(k, (k + 1) % patches);
    }
    network.spectrum.push_back(4 * std::pow(std::sin((is_closed ? pi : pi / 2) * k / patches), 2));
  }
  std::ranges::sort(network.spectrum);
  return network;
}

/// The Cartesian product, whose eigenvalues are the sums of those of its factors.
Network product(const Network& first, const Network& second) {
  const auto width = static_cast<int>(first.spectrum.size());
  Network network;
  for (int row = 0; row < std::ssize(second.spectrum); ++row) {
    for (const auto& [a, b] : first.links) {
      network.links.emplace_back(row * width + a, row * width + b);
    }
    for (const double value : first.spectrum) {
      network.spectrum.push_back(value + second.spectrum[row]);
    }
  }
  for (const auto& [a, b] : second.links) {
    for (int column = 0; column < width; ++column) {
      network.links.emplace_back(a * width + column, b * width + column);
    }
  }
  std::ranges::sort(network.spectrum);
  return network;
}

/// A line, a ring, or a ladder that is bent into a ring, with its patches numbered at random.
Network random_network(int patches, int shape, Random& random) {
  const int rungs = patches % 2 == 0 ? 2 : 3;
  Network network = shape == 2 && patches % rungs == 0
                        ? product(chain(rungs, false), chain(patches / rungs, true))
                        : chain(patches, shape > 0);
  std::vector<int> numbers;
  for (int k = 0; k < patches; ++k) {
    numbers.insert(numbers.begin() + static_cast<long>(random.below(numbers.size() + 1)), k);
  }
  for (auto& [a, b] : network.links) {
    a = numbers[a];
    b = numbers[b];
  }
  return network;
}

/// u' = p u - u^3 - d L u - g mean(u). The mode of L with the eigenvalue k > 0 grows at the rate p - d k, and
/// the uniform one at p - g.
Model patches_on(const Network& network, double d, double g) {
  return record([&](Equations& e) {
    const Expression p = e.parameter("p", -0.2);
    std::vector<Expression> u;
    Expression sum = 0.0;
    for (std::size_t i = 0; i < network.spectrum.size(); ++i) {
      u.push_back(e.state(fmt::format("u{}", i)));
      sum = sum + u.back();
    }
    std::vector<Expression> inflow(u.size(), 0.0);
    for (const auto& [a, b] : network.links) {
      inflow[a] = inflow[a] + (u[b] - u[a]);
      inflow[b] = inflow[b] + (u[a] - u[b]);
    }
    const Expression shared = g == 0 ? Expression(0.0) : g / static_cast<double>(u.size()) * sum;
    for (std::size_t i = 0; i < u.size(); ++i) {
      e.rate(u[i], p * u[i] - u[i] * u[i] * u[i] + d * inflow[i] - shared);
    }
  });
}

/// Checks the branch points of u = 0, and the number of unstable modes in every row.
void check_zero_branch(int patches, int shape, bool has_mean, Random& random) {
  CAPTURE(patches);
  CAPTURE(shape);
  CAPTURE(has_mean);
  const Network network = random_network(patches, shape, random);
  const double d = random.between(1.1, 1.3) / network.spectrum[4];
  const double g = has_mean ? random.between(0.01, 0.05) : 0.0;
  std::vector<double> onsets{g};
  for (const double k : std::span(network.spectrum).subspan(1)) {
    onsets.push_back(d * k);
  }
  std::ranges::sort(onsets);
  std::vector<Expected> expected;
  for (const double onset : onsets) {
    if (onset < 1 && (expected.empty() || onset > expected.back().parameter + 1e-9)) {
      expected.push_back({"BP", onset});
    }
  }
  const Result result = trace_branch(patches_on(network, d, g), {.vary = {{"p", -0.2, 1}}, .cycles = false});
  CHECK(result.model.norms.empty() == (patches <= most_states::always_dense));
  check_no_doubts(result);
  check_points(result, expected, 1e-7);
  const Table& columns = only_branch(result, "equilibrium").columns;
  for (std::size_t row = 0; row < columns.front().values.size(); ++row) {
    const double p = columns.front().values[row];
    CHECK(column_of(columns, "unstable")[row] ==
          std::ranges::count_if(onsets, [&](double onset) { return onset < p - 1e-6; }));
  }
}

TEST_CASE("the points and the stability of a network are right on both sides of every size limit") {
  using namespace most_states;
  Random random(19);
  int turn = 0;
  for (const Count limit :
       {regularity_proved, confirmed_precisely, searched_finely, precision_raised, proved, examined_closely,
        defining_system, proved_locally, always_dense, structure_sought, dense}) {
    for (const int shape : {turn % 3, (turn + 1) % 3}) {
      check_zero_branch(static_cast<int>(limit), shape, turn % 2 == 0, random);
      check_zero_branch(static_cast<int>(limit) + 1, shape, turn % 2 == 0, random);
    }
    ++turn;
  }
}

TEST_CASE("a hysteresis loop in one patch of many is not stepped over") {
  for (const int patches : {150, 151, 1000}) {
    CAPTURE(patches);
    // The folds of x^3 - 0.03 x = p are at x = 0.1 and -0.1.
    const Model model =
        ode(fmt::format("par p=-1;x'=p+0.03*x-x^3;u0=x;u{0}=0;u[1..{1}]'=p-3*u[j]+u[j-1]+u[j+1];init x=-1",
                        patches, patches - 1));
    check_points(trace_branch(model, {.vary = {{"p", -1, 1}}, .cycles = false}),
                 {{"LP", -0.002}, {"LP", 0.002}}, 1e-8);
  }
}

TEST_CASE("a branch point that two tests show is listed once, whatever the range") {
  Random random(5);
  for (int draw = 0; draw < 20; ++draw) {
    // The prey invades where r = h / c.
    const Result result =
        branches("par r=0.5;x'=r*x*(1-x/2.41)-0.0288*x/(0.083+x);y'=-y",
                 {"r", random.between(0.25, 0.3), random.between(0.8, 1.2)}, {{"x", 0, 30}, {"y", 0, 30}});
    check_points(result, {{"BP", 0.0288 / 0.083}});
  }
}

TEST_CASE("a total is conserved at any size") {
  for (const int patches : {75, 76, 1200}) {
    CAPTURE(patches);
    // An SIS epidemic on a line. With one host in each patch, a share 1 - 1/b of them is infected.
    const Model model =
        ode(fmt::format("par b=4;s0=s1;i0=i1;s{0}=s{1};i{0}=i{1};init s[1..{1}]=0.9;init i[1..{1}]=0.1;"
                        "s[1..{1}]'=-b*s[j]*i[j]+i[j]+50*(s[j-1]-2*s[j]+s[j+1]);"
                        "i[1..{1}]'=b*s[j]*i[j]-i[j]+20*(i[j-1]-2*i[j]+i[j+1])",
                        patches + 1, patches));
    const Result result = equilibria(model);
    const auto stable = std::ranges::find(result.equilibria, Stability::stable, &Equilibrium::stability);
    REQUIRE(stable != result.equilibria.end());
    CHECK(value_of(stable->state, "i7") == near(0.75, 1e-8));
    // The susceptibles keep their level, so a slow wave is one of the infected, and spreads as they do.
    CHECK(stable->eigenvalues.front().real() == near(-20 * chain(patches, false).spectrum[1], 1e-2));
  }
}

TEST_CASE("plain stable states are found at any size, extinction among them") {
  for (const int patches : {20, 151, 2501}) {
    CAPTURE(patches);
    const Result result = equilibria(ode(fmt::format(
        "u0=u1;u{0}=u{1};u[1..{1}]'=u[j]*(1-u[j])*(u[j]-0.3)+900*(u[j-1]-2*u[j]+u[j+1]);init u[1..{1}]=0.35",
        patches + 1, patches)));
    std::vector<double> stable;
    for (const Equilibrium& each : result.equilibria) {
      if (each.stability == Stability::stable) {
        stable.push_back(each.state.front().value);
        CHECK(each.eigenvalues.front().real() == near(stable.back() > 0.5 ? -0.7 : -0.3, 1e-8));
      }
    }
    REQUIRE(stable.size() == 2);
    CHECK(stable[0] == near(0, 1e-12));
    CHECK(stable[1] == near(1));
  }
}

TEST_CASE("hundreds of unstable eigenvalues are counted") {
  const Network line = chain(2400, false);
  const Result result = trace_branch(patches_on(line, 3.0, 0.0).with({{"p", 1.0}}),
                                     {.vary = {{"p", 1, 1.008}}, .cycles = false});
  check_no_doubts(result);
  const auto below = [&](double p) {
    return std::ranges::count_if(line.spectrum, [&](double k) { return 3 * k < p; });
  };
  const std::span<const double> unstable = column_of(only_branch(result, "equilibrium").columns, "unstable");
  CHECK(unstable.front() == below(1));
  CHECK(unstable.back() == below(1.008));
  CHECK(std::ssize(result.points) == below(1.008) - below(1));
}

TEST_CASE("a run that the memory fails keeps what it had found") {
  const auto greedy = [](const Values& at) {
    if (value_of(at, "x") > 0.5) {
      throw std::bad_alloc();
    }
    return 1.0;
  };
  // The branch x = 0 is found from the start, and its neighbour x = p only after it.
  const Result result =
      diagram(ode("par p=0;x'=x*(p-x)"),
              {.vary = {{"p", -1, 1}}, .cycles = false, .threads = 1, .marks = {{"greedy", 0.0, greedy}}});
  CHECK(has_doubt(result, DoubtCode::out_of_memory));
  CHECK(result.status == Status::failed);
  CHECK(result.branches.size() == 1);
}

}  // namespace
}  // namespace arcfold::test
