#pragma once

#include <map>

#include "proofs/algebra/equations.hpp"

namespace arcfold::proofs {

/// The critical eigenvalues of a special point.
enum class Critical { zero, double_zero, imaginary_pair };

/// The equations that say that x = H(w) is a centre manifold, on which the motion has the normal form
/// w' = G(w):
///
///     f(H(w)) = H'(w) G(w), up to a given degree in w.
///
/// Their unknowns are the derivatives of H at 0, and the coefficients of G:
///
///     zero             w' = g_1 w + g_2 w^2 + g_3 w^3
///     double_zero      w_0' = w_1,  w_1' = g_1 w_0 + k_1 w_1 + g_2 w_0^2 + k_2 w_0 w_1
///     imaginary_pair   z' = (g_1 + i k_1) z + (g_3 + i k_3) z |z|^2 + ..., with z = w_0 + i w_1
///
/// H is scaled as docs/methods.md says under Normal forms. A special point is a solution at which some of the
/// coefficients vanish, so a single enclosure holds the point and all its other coefficients.
struct Invariance {
  /// The unknowns and the equations of one degree. Given the lower degrees there are as many of each, and
  /// from degree 2 on the equations are linear.
  struct Degree {
    Index first = 0;  ///< The unknowns are the leaves from this one on.
    Index count = 0;
    std::vector<NodeId> equations{};
  };

  /// The leaves before those of degree 1 are the states and the free parameters. For an imaginary pair,
  /// `real_entry` is the entry of the eigenvector that is made real.
  Invariance(const Equations& model, Critical critical, int highest, Index real_entry);

  [[nodiscard]] Index unknowns() const { return degrees.back().first + degrees.back().count; }

  Graph graph;
  std::vector<Degree> degrees;  ///< From degree 1 on.
  std::map<int, Index> g;       ///< The leaf of each coefficient, by its degree.
  std::map<int, Index> k;
  /// The leaf of the first entry of the derivative of H, a times by w_0 and b times by w_1.
  std::map<std::pair<int, int>, Index> h;
};

}  // namespace arcfold::proofs
