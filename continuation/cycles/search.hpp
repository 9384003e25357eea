#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "core/solvers/integrator.hpp"

namespace arcfold {

/// Approximate cycles at fixed parameter values, and how they were sought.
struct CycleSearch {
  std::vector<TransformedOrbit> guesses;
  std::vector<std::string> notes;
  CyclesSought sought = CyclesSought::all;
};

/// Scans the return map around each equilibrium in the plane. In more dimensions, simulates from the start
/// states and from beside the unstable equilibria. `parameters` are the values of the free ones.
[[nodiscard]] CycleSearch search_for_cycles(const Problem& problem, const Vector& parameters,
                                            const std::vector<Vector>& equilibria, int samples = 48);

/// Corrects a guess to full accuracy.
Outcome<Cycle> confirm_cycle(const Problem& problem, TransformedOrbit guess);

/// Those of the cycles that lie within the box, each once, innermost first.
[[nodiscard]] std::vector<Cycle> distinct_cycles(const Problem& problem, std::vector<Cycle> cycles);

/// Both of these for all the guesses of a search. It logs a doubt for each that fails or is inaccurate.
[[nodiscard]] std::vector<Cycle> confirm_cycles(const Problem& problem,
                                                const std::vector<TransformedOrbit>& guesses);

/// One period of the motion from the state u as an orbit, on a mesh that follows the integrator's steps. One
/// that is integrated `backward` is turned around.
Outcome<TransformedOrbit> record_orbit(const Problem& problem, Integrator& integrator, const Vector& u,
                                       double period, bool backward);

/// Approximate cycles near which the motion from the state u settles, or passes. If the motion cannot be
/// followed, that is logged as a doubt.
[[nodiscard]] std::vector<TransformedOrbit> cycles_by_simulation(const Problem& problem, const Vector& u);

/// Those of them that are confirmed to attract.
[[nodiscard]] std::vector<TransformedOrbit> attracting_cycles_from(const Problem& problem, const Vector& u);

/// What a scan around one equilibrium found.
struct ReturnMapScan {
  std::vector<TransformedOrbit> cycles;  ///< Approximate.
  bool is_centre = false;                ///< Many orbits close up, to within the accuracy of integration.
};

/// The cycles of a planar model that surround the equilibrium u.
///
/// Each crosses the ray from u to the side of the box, at a fixed point of the return map. The map is
/// sampled forward and backward in time, so that every cycle is met as an attractor. Samples are added
/// where the displacement dips toward zero, and toward the last orbit that returns. Whatever may have
/// hidden a cycle is logged as a doubt.
[[nodiscard]] ReturnMapScan scan_return_map(const Problem& problem, const Vector& u, int samples);

/// Logs that the search with this name could not follow an orbit from the state u.
void doubt_search(const Problem& problem, std::string_view search, const Vector& u, const Failure& failure);

/// Whether the rates may have as many kinks as a table gives.
[[nodiscard]] bool has_table(const Problem& problem);

/// The effort that the rates add to a step of a search. A long table is allowed as many steps as a short one.
[[nodiscard]] double cost_of_rates(const Problem& problem);

}  // namespace arcfold
