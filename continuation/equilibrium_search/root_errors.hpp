#pragma once

#include "continuation/equilibrium_search/search.hpp"
#include "core/field/field.hpp"

namespace arcfold {

/// Tells how well an approximate equilibrium is known. The size of the box cannot do that: a threshold of
/// one cell beside a capacity of 1e12 is known to every digit, and what rounding leaves of a zero to none.
class RootErrors {
 public:
  explicit RootErrors(const Problem& problem);

  /// For each entry of u, about how far it may lie from the equilibrium of the face at the same parameter
  /// values. That is the Newton step for the residual and its rounding error, and so no bound.
  [[nodiscard]] Vector at(const Face& face, const Vector& u);

  /// Whether the equations can vanish within the error of u, and stay finite there. Newton's steps are also
  /// short beside a pole, where neither holds.
  [[nodiscard]] bool is_root(const Face& face, const Vector& u, const Vector& error);

  /// A box around u that should hold the equilibrium, even a multiple one.
  [[nodiscard]] Box box_around(const Face& face, const Vector& u, const Vector& error) const;

 private:
  const Problem* problem_;
  Field<double> field_;
  std::optional<Enclosure> enclosure_;  ///< A callback has none.
  Vector residual_;
  Matrix jacobian_;
};

/// Whether a value with this error is surely not zero.
[[nodiscard]] inline bool is_significant(double value, double error) { return std::abs(value) > 1e4 * error; }

[[nodiscard]] Vector middle_of(const Box& box);

/// Whether two boxes have a point in common.
[[nodiscard]] bool overlap(const Box& a, const Box& b);

/// The simple root that Newton's method reaches from u in extended precision, where doubles lose their
/// digits.
[[nodiscard]] std::optional<Vector> precise_root(const Problem& problem, const Face& face, const Vector& u,
                                                 int most_steps);

}  // namespace arcfold
