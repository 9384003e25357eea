#pragma once

#include "proofs/plane/transversal.hpp"

namespace arcfold::proofs {

/// The outcome of a count of cycles.
struct Count {
  std::string method{};                     ///< How it was proved that there are no others.
  std::optional<UnlistedCycle> unlisted{};  ///< If there is one, the known cycles are not all.
};

/// Proves that a box in the plane holds no periodic orbit but the known ones, or finds another. If there are
/// none, it also proves that every orbit that stays in a bounded part of the box, off the invariant planes,
/// tends to an equilibrium. For that the rates must be smooth on those planes too.
[[nodiscard]] Outcome<Count> count_cycles(const Equations& equations, Box box, const Vector& scale,
                                          const std::vector<ProvedCycle>& known, Effort& effort);

}  // namespace arcfold::proofs
