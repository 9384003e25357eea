// The first guesses at connecting orbits: the parts of a long cycle, and separatrices.

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/long_period.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/trajectories/trajectory.hpp"
#include "core/linear/eigenvalues.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {
namespace {

Index count_unstable(const Spectrum& eigenvalues) { return count_modes(eigenvalues, 0.0).unstable; }

/// The part of a cycle from one mesh point to a later one, which may lie in the next period, in other
/// coordinates.
Sample part_of(const Problem& problem, const TransformedOrbit& cycle, Index from, Index to,
               const LogTransform& transform) {
  const Mesh& mesh = cycle.orbit.mesh;
  const Vector& u = cycle.orbit.u;
  const Index count = mesh.intervals();
  const Vector phases = Vector::NullaryExpr(to - from + 1, [&](Index j) {
    return mesh.breaks()[(from + j) % count] + ((from + j) < count ? 0.0 : 1.0);
  });
  const Vector turns = turns_of(problem, mesh, u);
  Vector head = u.head(mesh.head());
  head[mesh.parameters()] = 0.0;
  Sample part{.mesh = mesh.period(u) * phases};
  part.u = Mesh(phases, mesh.states(), mesh.parameters()).sample(head, [&](double share, Vector& x) {
    const double phase = std::lerp(phases[0], phases[to - from], share);
    mesh.at(u, phase, x);
    x.head(turns.size()) += std::floor(phase) * turns;
    for (Index i = 0; i < mesh.states(); ++i) {
      x[i] = transform.is_pinned(i) ? 0.0 : x[i];
    }
  });
  return part;
}

/// A part of a loop lies within the invariant plane of a state if both its saddles do, and it stays near that
/// plane.
LogTransform transform_of_part(const Problem& problem, const TransformedOrbit& cycle, const Passage& from,
                               const Passage& to) {
  const Mesh& mesh = cycle.orbit.mesh;
  const Index count = mesh.intervals();
  Vector state;
  mesh.point(cycle.orbit.u, 0, 0, state);
  for (Index i = 0; i < problem.states(); ++i) {
    // Only the sign of a state counts, and its value may have underflowed.
    state[i] = cycle.transform.is_logarithmic(i) ? cycle.transform.state(i, 0.0) : state[i];
    const auto largest = [&](Index first, Index length) {
      return Vector::NullaryExpr(length,
                                 [&](Index j) {
                                   return std::abs(cycle.transform.state(
                                       i, cycle.orbit.u[cycle.orbit.mesh.index((first + j) % count, 0, i)]));
                                 })
          .maxCoeff();
    };
    if (problem.can_pin(i) && from.saddle[i] == 0 && to.saddle[i] == 0 &&
        largest(from.point, (to.point - from.point + count - 1) % count + 1) < 0.02 * largest(0, count)) {
      state[i] = 0.0;
    }
  }
  return {problem.system(), state};
}

Outcome<Start> start_from(const Problem& problem, const LogTransform& transform, const ConnectionShape& shape,
                          const Sample& guess, Index held,
                          const std::shared_ptr<const EndPoints>& end_points) {
  const auto curve = std::make_shared<ConnectionCurve>(problem, transform, shape, end_points);
  auto sample = curve->sample_from(guess, held);
  sample = sample || problem.parameters() == 1 ? sample : curve->sample_from(guess, 1 - held);
  if (sample &&
      (sample->margins[0] < -1e-3 || sample->tests.head(2).minCoeff() < -1e-6 || sample->amplitude < 1e-6)) {
    return Failure{Cause::other_solution, "the orbit leads to no saddle"};
  }
  return sample ? Outcome(Start{curve, *sample}) : sample.failure();
}

/// A cycle that passes no saddle may be about to get a saddle-node at its slowest point.
Outcome<Start> start_on_saddle_node_loop(const Problem& problem, const TransformedOrbit& cycle, Index held,
                                         const std::shared_ptr<const EndPoints>& end_points) {
  const std::vector<Passage> slow = slow_points(problem, cycle);
  if (slow.empty()) {
    return Failure{Cause::other_solution, "the orbit leads to no saddle"};
  }
  Spectrum values = ProjectionConditions(problem, cycle.transform, {}).eigenvalues_at(slow.front().saddle);
  values.erase(std::ranges::min_element(values, {}, [](const Complex& z) { return std::abs(z); }));
  const Index first = slow.front().point;
  return start_from(problem, cycle.transform, {{count_unstable(values), true}},
                    part_of(problem, cycle, first, first + cycle.orbit.mesh.intervals(), cycle.transform),
                    held, end_points);
}

/// Where a separatrix comes nearest to a saddle, once it has left its own.
struct Approach {
  double distance = infinity;  ///< As a share of the farthest that it had been from that saddle.
  double time = 0.0;
};

/// Follows the orbit from u for a while, and returns its approach to each of the saddles.
std::vector<Approach> approaches_from(const Problem& problem, const Vector& u,
                                      const std::vector<Vector>& saddles, bool backward) {
  std::vector<Approach> nearest(saddles.size());
  std::vector<double> farthest(saddles.size());
  std::vector<bool> has_passed(saddles.size());
  Trajectory trajectory(problem.system(), problem.monitor(),
                        search_options(problem, u, 1e-8, 1000 + cost_of_rates(problem), backward));
  trajectory.start(u);
  for (int step = 0; step < 1000 && !trajectory.advance() && std::ranges::count(has_passed, false) > 0;
       ++step) {
    for (std::size_t k = 0; k < saddles.size(); ++k) {
      const double distance = problem.distance(saddles[k], trajectory.state());
      farthest[k] = std::max(farthest[k], distance);
      const double share = distance / farthest[k];
      has_passed[k] = has_passed[k] || (nearest[k].distance < 0.8 && share > 0.15 + nearest[k].distance);
      if (!has_passed[k] && share < nearest[k].distance) {
        nearest[k] = {share, trajectory.integrator().time()};
      }
    }
  }
  return nearest;
}

/// States just beside a saddle, within its unstable or its stable subspace: on both sides if that is a line,
/// and around a circle if it is a plane.
std::vector<Vector> starts_beside(const Problem& problem, const Vector& saddle, const Spectrum& values) {
  const Index n = problem.states();
  Field<double> rates(problem.system().plain());
  const Vector scale = problem.scale(saddle);
  const Expansion<double> field(rates, saddle, scale);
  const auto unit = [&](const Vector& v) { return Vector(v / v.cwiseQuotient(scale.head(n)).norm()); };
  const ComplexVector first = field.mode(values.front()).q.head(n);
  const Vector along = unit(first.real());
  const Vector across = values.size() == 1 ? Vector::Zero(n)
                                           : unit(values.front().imag() != 0
                                                      ? Vector(first.imag())
                                                      : Vector(field.mode(values.back()).q.head(n).real()));
  const Index count = values.size() == 1 ? 2 : 24;
  return list_of(positions_below(count), [&](Index k) {
    const double angle = 2 * pi * static_cast<double>(k) / static_cast<double>(count);
    Vector u = saddle;
    u.head(n) += 1e-3 * (std::cos(angle) * along + std::sin(angle) * across);
    return u;
  });
}

/// The connecting orbit near the separatrix that leads from `from` toward the saddle `to` in the given time.
/// The guess is bent so as to end there, since Newton's method could otherwise lead that end to another
/// saddle.
Outcome<Start> start_on_separatrix(const Problem& problem, const Vector& from, const Vector& to, double time,
                                   bool backward, const ConnectionShape& shape) {
  Integrator integrator(problem.system(), problem.scale(from), {.tolerance = 1e-8, .backward = backward});
  auto separatrix = record_orbit(problem, integrator, from, time, backward);
  if (!separatrix) {
    return separatrix.failure();
  }
  const LogTransform& transform = separatrix->transform;
  const Orbit plain = separatrix->orbit;
  std::array<Vector, 2> ends;
  plain.mesh.ends(plain.u, ends[0], ends[1]);
  const Index n = problem.states();
  const Vector miss = 0.98 * (to.head(n) - transform.state(ends.at(backward ? 0 : 1)));
  separatrix->orbit.u = plain.mesh.sample(plain.u.head(2), [&](double phase, Vector& x) {
    plain.mesh.at(plain.u, phase, x);
    x = transform.state(x);
    x.head(n) += std::pow(backward ? 1 - phase : phase, 6) * miss;
    x = transform.coordinates(x);
  });
  auto start = start_from(problem, transform, shape,
                          part_of(problem, *separatrix, 0, plain.mesh.intervals(), transform), 0, {});
  if (start &&
      dynamic_cast<ConnectionCurve&>(*start->curve).is_closed(start->sample) != (shape.saddles > 0)) {
    return Failure{Cause::other_solution, "the orbit leads to another saddle"};
  }
  return start;
}

/// Each target is tried from the two starts whose orbits come nearest to it.
std::vector<Start> connections_from(const Problem& problem, const std::vector<Vector>& starts,
                                    const std::vector<Vector>& targets, bool backward,
                                    const ConnectionShape& shape) {
  const auto approaches =
      list_of(starts, [&](const Vector& u) { return approaches_from(problem, u, targets, backward); });
  std::vector<Start> found;
  for (std::size_t target = 0; target < targets.size(); ++target) {
    auto order = positions_below(std::ssize(starts));
    std::ranges::stable_sort(order, {}, [&](Index s) { return approaches[s][target].distance; });
    for (const Index s : std::span(order).first(2)) {
      const Approach& nearest = approaches[s][target];
      const auto start =
          nearest.distance < (shape.saddles > 0 ? 0.5 : 0.8) && problem.contains(starts[s], 0.01)
              ? start_on_separatrix(problem, starts[s], targets[target], nearest.time, backward, shape)
              : Failure{};
      if (start) {
        found.push_back(*start);
      }
    }
  }
  return found;
}

}  // namespace

Outcome<Start> start_on_connection(const Problem& problem, const TransformedOrbit& cycle, PointType type,
                                   Index held, const std::shared_ptr<const EndPoints>& end_points) {
  const std::vector<Passage> passages = passages_of(problem, cycle);
  if (passages.empty()) {
    return start_on_saddle_node_loop(problem, cycle, held, end_points);
  }
  const Index count = cycle.orbit.mesh.intervals();
  const auto is_other = [&](const Passage& each) {
    return !is_same_saddle(problem, each.saddle, passages.front().saddle);
  };
  const Index saddles = std::ranges::any_of(passages, is_other) ? std::ssize(passages) : 1;
  Outcome<Start> start =
      Failure{Cause::other_solution, "each part of the loop persists as the parameters move"};
  for (std::size_t k = 0; k < passages.size() && !start; ++k) {
    const Passage& from = passages[k];
    const Passage& to = passages[(k + 1) % passages.size()];
    const Index length = (to.point - from.point + count - 1) % count + 1;
    const LogTransform transform = transform_of_part(problem, cycle, from, to);
    const ProjectionConditions face(problem, transform, {});
    // A part with more unstable directions at its start than at its end persists.
    const Spectrum values = face.eigenvalues_at(from.saddle);
    const Index unstable = count_unstable(values);
    if (length > 4 && unstable == count_unstable(face.eigenvalues_at(to.saddle)) && unstable > 0 &&
        unstable < std::ssize(values)) {
      start =
          start_from(problem, transform, {{unstable}, type == PointType::connection ? 0 : saddles},
                     part_of(problem, cycle, from.point, from.point + length, transform), held, end_points);
    }
  }
  // A loop to one saddle may only pass near the others, as a population that nearly dies out passes the
  // origin.
  for (const Passage& passage :
       saddles > 1 && type != PointType::connection ? passages : std::vector<Passage>{}) {
    if (!start && LogTransform(problem.system(), passage.saddle) == cycle.transform) {
      const Index unstable =
          count_unstable(ProjectionConditions(problem, cycle.transform, {}).eigenvalues_at(passage.saddle));
      start = start_from(problem, cycle.transform, {{unstable}},
                         part_of(problem, cycle, passage.point, passage.point + count, cycle.transform), held,
                         end_points);
    }
  }
  return start;
}

std::vector<Start> connections_between(const Problem& problem, const std::vector<Vector>& equilibria,
                                       PointType type) {
  const Index n = problem.states();
  Field<double> field(problem.system().plain());
  const auto spectra =
      list_of(equilibria, [&](const Vector& u) { return eigenvalues(field.jacobian(u).leftCols(n)); });
  const bool is_loop = type == PointType::infinite_period;
  std::vector<Start> found;
  for (std::size_t k = 0; k < equilibria.size(); ++k) {
    // The separatrices are followed in the direction of time in which there are fewer.
    const Index unstable = count_unstable(spectra[k]);
    const bool backward = unstable > n - unstable;
    // In the plane, an invariant line holds both separatrices of one kind, so there is no loop.
    const auto is_on_line = [&](Index i) { return problem.can_pin(i) && equilibria[k][i] == 0; };
    if (unstable == 0 || unstable == n || (is_loop && n == 2 && (is_on_line(0) || is_on_line(1)))) {
      continue;
    }
    const Spectrum leaving(spectra[k].begin() + (backward ? unstable : 0),
                           spectra[k].begin() + (backward ? n : unstable));
    std::vector<Vector> targets;
    for (std::size_t other = 0; other < equilibria.size(); ++other) {
      if (count_unstable(spectra[other]) == unstable && (other == k) == is_loop) {
        targets.push_back(equilibria[other]);
      }
    }
    if (!targets.empty()) {
      append(found, connections_from(problem, starts_beside(problem, equilibria[k], leaving), targets,
                                     backward, {{unstable}, is_loop ? 1 : 0}));
    }
  }
  return found;
}

}  // namespace arcfold
