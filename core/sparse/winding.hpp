#pragma once

#include <optional>
#include <vector>

#include "core/sparse/sparse_lu.hpp"

namespace arcfold {

/// A part of the complex plane: what lies right of the line Re z = `line`, without the half disc of this
/// radius around the place where that meets the real axis.
struct HalfPlane {
  double line = 0.0;
  double radius = 0.0;
};

/// What a walk around a half plane has shown.
struct Winding {
  Index eigenvalues = 0;         ///< In it, each as often as its multiplicity.
  std::vector<Complex> nearest;  ///< The few places on the line to which eigenvalues come nearest.
};

/// Counts the eigenvalues of A in a half plane by the argument principle: around it, det(z - A) turns once
/// for each. The cost does not grow with their number, or with how close together they are, but with how many
/// lie near the line. It fails if one lies on it.
///
/// `norm` is the size of A, and every eigenvalue has Re z + |Im z| <= `reach`.
[[nodiscard]] std::optional<Winding> count_in(const HalfPlane& part, const SparseJacobian& a, double norm,
                                              double reach, SparseLu& lu);

}  // namespace arcfold
