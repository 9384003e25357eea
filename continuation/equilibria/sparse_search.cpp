#include <algorithm>

#include <fmt/core.h>

#include "continuation/equilibria/listing.hpp"
#include "continuation/equilibrium_search/heuristic_search.hpp"
#include "continuation/equilibrium_search/uniform_states.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/reach/reach.hpp"
#include "core/solvers/integrator.hpp"
#include "core/sparse/sparse_root.hpp"

namespace arcfold {
namespace {

std::optional<Vector> solve_from(const Problem& problem, Vector u) {
  SparseField field(problem.system().plain());
  return find_sparse_root(field, u, problem.typical().head(problem.states())) ? std::optional(u)
                                                                              : std::nullopt;
}

/// Where a few hundred implicit steps take the start, after a push that breaks its symmetries. Empty if it
/// blows up.
std::optional<Vector> relaxed(const Problem& problem, Vector u) {
  constexpr int most_steps = 400;
  constexpr double horizon = 1e12;
  const Index n = problem.states();
  for (Index i = 0; i < n; ++i) {
    const double wave = std::cos(17.0 * static_cast<double>(i) / static_cast<double>(n)) + scatter(i) / 4;
    u[i] += u[i] == 0 ? 0.02 * (1.5 + wave) * problem.typical()[i] : 0.02 * wave * u[i];
  }
  Integrator integrator(problem.system(), 1e-2 * problem.typical(),
                        {.tolerance = 1e-3, .until = horizon, .always_implicit = true});
  integrator.start(u);
  // Wherever the steps end, the state is only a guess for Newton's method.
  for (int step = 0; step < most_steps && integrator.step() && problem.monitor().proceed("simulation");
       ++step) {
    const double growth = integrator.state()
                              .head(n)
                              .cwiseQuotient(u.head(n).cwiseAbs() + problem.typical().head(n))
                              .lpNorm<Eigen::Infinity>();
    if (growth > 5 && integrator.time() - integrator.previous_time() < 1e-4 * integrator.time()) {
      return std::nullopt;
    }
  }
  return integrator.state();
}

std::optional<Vector> solve_after_motion(const Problem& problem, const Vector& start) {
  const std::optional<Vector> end = relaxed(problem, start);
  return end ? solve_from(problem, *end) : end;
}

/// Whether the linearisation at a root gives the rates at the start to within a fifth.
bool is_in_linear_range(const Problem& problem, const Vector& start, const Vector& root) {
  const Index n = problem.states();
  SparseField field(problem.system().plain());
  const Vector rates = field.evaluate(start);
  field.linearise(root);
  const Vector miss = field.jacobian() * Vector((start - root).head(n)) - rates;
  return problem.distance(start, root) < 1e-3 ||
         miss.cwiseQuotient(problem.typical().head(n)).norm() <
             0.2 * rates.cwiseQuotient(problem.typical().head(n)).norm();
}

/// Whether the motion may lead from a start to another equilibrium than the `root` that Newton's method has
/// found. It is always followed from a start of the user's that is far from that root. Otherwise it is
/// followed if the root is one that orbits leave without oscillating.
bool is_worth_simulating(const Problem& problem, const Vector& start, const std::optional<Vector>& root) {
  if (!root ||
      (std::ranges::count(problem.starts(), start) > 0 && !is_in_linear_range(problem, start, *root))) {
    return true;
  }
  const RightmostEigenvalues found = rightmost_at(problem, *root, false);
  return !found.is_certain || found.unlisted > 0 || std::ranges::any_of(found.values, [&](const Complex& z) {
    return z.real() > -10 * found.noise && z.imag() == 0;
  });
}

/// Whether a uniform equilibrium is to seed a diagram. One that is unreachable is not, and neither is an
/// unstable one that lacks a species. Their many branch points lead to negative patterns, and a branch point
/// leads to them if they meet another branch.
bool is_worth_tracing(const Problem& problem, const Vector& u) {
  if (Reachability(problem).excludes(u)) {
    return false;
  }
  const auto is_absent = [&](Index i) { return std::abs(u[i]) < tolerance::on_plane * problem.typical()[i]; };
  if (std::ranges::none_of(positions_below(problem.states()), is_absent)) {
    return true;
  }
  const RightmostEigenvalues found = rightmost_at(problem, u, false);
  return found.unlisted + count_modes(found.values, 10 * found.noise).unstable == 0;
}

/// The equilibria that one start leads to, and those near the uniform states at its parameter values.
std::vector<Vector> search_from(const Problem& problem, const Vector& start) {
  std::vector<std::optional<Vector>> roots{solve_from(problem, start)};
  if (is_worth_simulating(problem, start, roots.front())) {
    roots.push_back(solve_after_motion(problem, start));
  }
  for (const Vector& guess : uniform_guesses(problem, start)) {
    const bool is_new = problem.distance(guess, roots.front().value_or(start)) > 1e-6 &&
                        (problem.distance(guess, start) > 0.01 || guess.head(problem.states()).isZero(0.0));
    if (const auto root = is_new ? solve_from(problem, guess) : std::nullopt;
        root && (problem.parameters() == 0 || is_worth_tracing(problem, *root))) {
      roots.push_back(root);
    }
  }
  std::erase_if(roots, [&](const auto& u) { return !u || !problem.contains(*u, 1e-9); });
  return list_of(roots, [](const auto& u) { return *u; });
}

}  // namespace

std::optional<Vector> sparse_equilibrium_from(const Problem& problem, const Vector& start, bool simulates) {
  return simulates ? solve_after_motion(problem, start) : solve_from(problem, start);
}

void calibrate_arrays(Problem& problem, const std::vector<Vector>& points) {
  Vector sizes = Vector::Zero(problem.inputs());
  for (const StateArray& array : problem.large_model_columns().arrays()) {
    double largest = 0.0;
    for (const Vector& u : points) {
      largest = std::max(largest, Vector(u(array.members)).lpNorm<Eigen::Infinity>());
    }
    // Less is what Newton's method leaves of an array that is zero.
    sizes(array.members)
        .setConstant(largest > 1e-9 * problem.typical()[array.members.front()] ? largest : 0.0);
  }
  problem.calibrate({sizes});
}

std::vector<Vector> seek_sparse_equilibria(Problem& problem, Result& result) {
  problem.conservation().require_fixed_weights();
  calibrate_arrays(problem, problem.starts());
  const std::vector<Vector> starts = starts_across_range(problem, 3);
  std::vector<Vector> found;
  const auto search = [&](Index i, Problem& own) -> Commit {
    return [&, roots = search_from(own, starts[i])] {
      for (const Vector& u : roots) {
        // One patch may be all that two equilibria differ in.
        const auto is_same = [&](const Vector& other) {
          return (other - u).cwiseQuotient(problem.scale(u)).lpNorm<Eigen::Infinity>() < 1e-6;
        };
        if (std::ranges::none_of(found, is_same)) {
          found.push_back(u);
        }
      }
    };
  };
  run_tasks(problem, {std::ssize(starts), search});
  result.search.push_back(fmt::format(
      "The model is large, so nothing is proved. Equilibria were sought by Newton's method from the start "
      "state, from where simulation takes it, and from uniform states{}.",
      problem.parameters() > 0 ? ", at several parameter values" : ""));
  std::vector<Vector> points = found;
  append(points, problem.starts());
  calibrate_arrays(problem, points);
  return found;
}

}  // namespace arcfold
