#pragma once

#include <functional>

#include "proofs/algebra/effort.hpp"
#include "proofs/algebra/evaluator.hpp"

namespace arcfold::proofs {

/// How a box fared under `subdivide`.
struct Coverage {
  std::optional<Box> gap{};       ///< A cell at which the work ended. Empty if the whole box is covered.
  std::optional<Failure> stop{};  ///< Why, if it was the effort or the user.

  explicit operator bool() const { return !gap; }
};

/// Halves a box until `settles` accepts every cell, and gives up after `most_cells`, or at a cell that is too
/// small to halve. Bounds may be infinite. `scale` has the usual size of each coordinate.
[[nodiscard]] Coverage subdivide(const Box& box, const Vector& scale, long most_cells, Effort& effort,
                                 const std::function<bool(const Box&)>& settles);

/// Proves that the formulas are analytic throughout the box. `describe` names the place where they may not
/// be.
Outcome<> prove_smooth(const Evaluator& formulas, const Box& box, const Vector& scale, Effort& effort,
                       const std::function<std::string(const Box&)>& describe);

}  // namespace arcfold::proofs
