#pragma once

#include "continuation/equilibrium_search/face_field.hpp"
#include "core/field/enclosure.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// Krawczyk's operator for the equations G = 0 of one face (Krawczyk 1969; Neumaier 1990, chapter 5):
///
///     K = c - Y G(c) + (I - Y G'(X)) (X - c),    Y = mid(G'(X))^-1,  c = mid(X).
///
/// K holds every solution in the box X. If K lies in the interior of X, there is exactly one. With a varied
/// parameter there is one unknown too many, so one of them, the parametrising unknown, is taken as a
/// parameter over its whole interval; the conclusion is then that X holds exactly one arc, a graph over the
/// parametrising unknown.
class Krawczyk {
 public:
  Krawczyk(const Problem& problem, const Face& face);

  /// The entries of u that vary on this face: its free states, then the varied parameter.
  [[nodiscard]] const std::vector<Index>& unknowns() const { return unknowns_; }

  /// Shrinks the box around its solutions, by the tape alone. False if it has none.
  bool contract(Box& box);

  /// Encloses G' on the box. False if G is not Lipschitz there.
  bool linearise(const Box& box);

  /// Whether the rates, those of the pinned states among them, are known to have values on all of the box or
  /// on none of it. This linearises too.
  bool is_domain_known(const Box& box);

  /// The unknown along which the curve crosses the box fastest; -1 without a varied parameter. With a
  /// `turn` above 0, the unknowns that come close to that take turns.
  [[nodiscard]] Index best_parametrising(const Box& box, int turn);

  /// K for the box of the last linearisation. False if the midpoint Jacobian is singular.
  bool apply(const Box& box, Index parametrising, Box& image);

  /// After `apply`: a box around c that K might map into itself. False if K does not contract.
  bool propose(const Box& box, Box& candidate);

  /// Whether no solution curve in the box of the last linearisation is stationary in this unknown.
  bool is_monotone(const Box& box, Index unknown);

  /// How much each unknown's width adds to the variation of the equations, summed over their shares.
  [[nodiscard]] Vector influence(const Box& box) const;

 private:
  bool precondition(Index parametrising);
  /// Whether the spectral radius of |I - Y G'| is proved to be below `bound`.
  bool contracts(const Box& box, double bound);

  Index states_;
  std::vector<Index> rows_;
  std::vector<Index> unknowns_;
  std::vector<Index> solved_;  ///< The unknowns other than the parametrising unknown.
  Enclosure wide_;
  Enclosure thin_;
  Lu<double> lu_;
  Matrix inverse_;
  Matrix defect_;  ///< |I - Y G'(X)|.
  Vector shift_;   ///< |K - c| without the term in the defect.
  Vector radius_;
  Vector scratch_;
  Box centre_;
};

}  // namespace arcfold
