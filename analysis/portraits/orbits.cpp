#include "analysis/portraits/orbits.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "analysis/portraits/recorder.hpp"
#include "results/labels.hpp"

namespace arcfold::portraits {
namespace {

/// A step from an equilibrium along an eigenvector. Rounding must not lift it off an invariant plane.
Vector displaced(const PlotBox& plot_box, Vector state, const Vector& direction, double length) {
  for (Index i = 0; i < state.size(); ++i) {
    state[i] += std::abs(direction[i]) > 1e-12 * plot_box.width(i) ? length * direction[i] : 0.0;
  }
  return state;
}

/// An orbit that leaves an equilibrium, in forward or in backward time.
struct Departure {
  Vector start;
  bool backward;
};

void add_manifold(std::vector<Departure>& found, const Dynamics& dynamics, const PlotBox& plot_box,
                  const Vector& point, double eigenvalue) {
  const Vector direction = dynamics.mode(plot_box, point, eigenvalue).right;
  for (const double length : {-1e-5, 1e-5}) {
    found.push_back({displaced(plot_box, point, direction, length), eigenvalue < 0});
  }
}

/// The centre manifold is a separatrix on a side where its drift opposes the other eigenvalue.
void add_centre_manifold(std::vector<Departure>& found, Dynamics& dynamics, const PlotBox& plot_box,
                         const Vector& point, double other_eigenvalue) {
  const Mode mode = dynamics.mode(plot_box, point, 0);
  for (const double length : {-2e-3, 2e-3}) {
    const Vector start = displaced(plot_box, point, mode.right, length);
    const double outwards = length * dynamics.rates(start).dot(mode.left);
    if (outwards * other_eigenvalue < 0) {
      found.push_back({start, outwards < 0});
    }
  }
}

std::vector<Departure> departures(Dynamics& dynamics, const PlotBox& plot_box,
                                  const Equilibrium& equilibrium) {
  const Spectrum& spectrum = equilibrium.eigenvalues;
  const Vector point = state_of(equilibrium.state);
  std::vector<Departure> found;
  if (kind_of(equilibrium) == EquilibriumKind::saddle) {
    if (spectrum[1].real() < 0) {
      add_manifold(found, dynamics, plot_box, point, spectrum.front().real());
    }
    if (spectrum[spectrum.size() - 2].real() > 0) {
      add_manifold(found, dynamics, plot_box, point, spectrum.back().real());
    }
  } else if (kind_of(equilibrium) == EquilibriumKind::nonhyperbolic && spectrum.size() == 2) {
    const auto [weak, strong] = std::ranges::minmax(spectrum, {}, [](auto z) { return std::abs(z); });
    if (std::abs(weak) < 1e-6 * std::abs(strong)) {
      add_manifold(found, dynamics, plot_box, point, strong.real());
      add_centre_manifold(found, dynamics, plot_box, point, strong.real());
    }
  }
  return found;
}

}  // namespace

std::vector<Branch> trajectory(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known,
                               const Vector& start, std::optional<double> until) {
  if (known.equilibrium_near(start, 1e-14)) {
    return {};
  }
  // A planar spiral shows its course in a few turns, but a strange attractor does not.
  const int most_turns = start.size() == 2 ? 12 : 60;
  return draw(
      dynamics, plot_box, known,
      {.kind = "trajectory", .start = start, .origin = {"start"}, .most_turns = most_turns, .until = until});
}

std::vector<Branch> separatrices(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known) {
  std::vector<Branch> branches;
  for (std::size_t k = 0;
       k < known.result().equilibria.size() && dynamics.problem().monitor().proceed("portrait"); ++k) {
    for (const auto& [start, backward] : departures(dynamics, plot_box, known.result().equilibria[k])) {
      if (plot_box.excess(start) <= 0) {
        const Request request{.kind = backward ? "stable_manifold" : "unstable_manifold",
                              .start = start,
                              .origin = end_at({LimitSet::Kind::equilibrium, k}),
                              .backward = backward,
                              .most_turns = 4,
                              .is_separatrix = true};
        std::ranges::move(draw(dynamics, plot_box, known, request), std::back_inserter(branches));
      }
    }
  }
  return branches;
}

}  // namespace arcfold::portraits
