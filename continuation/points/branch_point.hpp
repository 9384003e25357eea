#pragma once

#include "continuation/equilibrium_search/search.hpp"
#include "continuation/points/singularity.hpp"
#include "continuation/problem/problem.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// The two directions (x, y) with a x^2 + 2 b x y + c y^2 = 0; none unless they are real and distinct.
[[nodiscard]] std::vector<Eigen::Vector2d> isotropic_directions(double a, double b, double c);

/// The simple branch point of the face within `reach` of u, by Moore's system. The cause of a failure is
/// `other_solution` only if that finds the neck between two branches that pass close.
Outcome<Singularity> locate_branch_point(const Problem& problem, const Face& face, const Vector& u,
                                         double reach);

/// Whether [f_x f_p] on the face is within `distance` of a matrix of lower rank at u, in scaled variables. It
/// is false in a large model, where the test would cost too much.
[[nodiscard]] bool is_nearly_singular(const Problem& problem, const Face& face, const Vector& u,
                                      double distance);

/// Fills the kind of a described branch point, and notes which state invades on which side.
void classify_branch_point(const Problem& problem, const Singularity& singularity, SpecialPoint& point);

/// A point near which a branch starts, and its direction there if that is known.
struct Departure {
  Face face;
  Vector u;
  Vector direction{};
};

/// Where to look for the branches through a branch point, on every face that meets there. Each list holds the
/// guesses for one branch, or where their number is unknown for all of a face. Some guesses may lead nowhere.
[[nodiscard]] std::vector<std::vector<Departure>> departures_from(const Problem& problem, Vector u);

/// A point at which two branches of a large model cross, or pass closest.
struct Crossing {
  Vector u;
  bool is_true = false;            ///< False if they only pass close.
  std::vector<Vector> tangents{};  ///< Of the two branches, with unit length; none if they touch.
};

/// The crossing within `reach` of u, where the Jacobian has one eigenvalue near zero.
///
/// With p the left null vector, the reduced equation p.f = 0 on the plane of null directions has a saddle
/// point there. Newton's method on its gradient is that on Moore's system (Moore 1980), with one sparse
/// factorisation for each step.
Outcome<Crossing> find_crossing(const Problem& problem, const Vector& u, double reach);

/// Unit directions all over the null space of the Jacobian at u, for where that has several dimensions.
[[nodiscard]] std::vector<Vector> sparse_null_directions(const Problem& problem, const Vector& u);

/// Whether more than one branch of equilibria passes through u, whichever of the free parameters moves.
[[nodiscard]] bool branches_at(const Problem& problem, const Vector& u);

}  // namespace arcfold
