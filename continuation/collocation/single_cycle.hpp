#pragma once

#include "continuation/collocation/collocation.hpp"

namespace arcfold {

/// An orbit with the transform in whose coordinates it is written.
struct TransformedOrbit {
  LogTransform transform;
  Orbit orbit;
};

/// The same orbit for a problem with other free parameters, which have the given values.
[[nodiscard]] TransformedOrbit with_free_parameters(const TransformedOrbit& cycle, const Problem& problem,
                                                    const Vector& parameters);

/// The direction in which a cycle grows about its mean. No family is normal to it at a fold.
[[nodiscard]] Vector growth_of(const Orbit& orbit);

/// How many times an orbit runs through its shortest period.
[[nodiscard]] Index repetitions(Collocation& collocation, const Orbit& orbit);

/// The first of so many equal parts of an orbit, as an orbit of its own.
[[nodiscard]] Orbit first_part(const Orbit& orbit, Index parts);

/// Moves an orbit to a better mesh, if there is one, and returns whether it did.
bool refine_mesh(Collocation& collocation, Orbit& orbit, const MeshGoal& goal);

/// Corrects an approximate cycle at fixed parameter values, and refines its mesh toward the goal. The
/// collocation is then linearised there. The cause of a failure is `other_solution` if the orbit shrinks to
/// an equilibrium, or runs through a shorter cycle several times.
Outcome<> correct_cycle(Collocation& collocation, Orbit& orbit, const MeshGoal& goal);

/// The report of an orbit as far as it needs no multipliers.
[[nodiscard]] Cycle report_orbit(Collocation& collocation, const Orbit& orbit);

/// The report of a cycle, with its multipliers, its stability and its estimated error.
Outcome<Cycle> report_cycle(Collocation& collocation, const Orbit& orbit);

}  // namespace arcfold
