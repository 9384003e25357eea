#pragma once

#include "continuation/equilibrium_search/search.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {

/// The two directions (x, y) with a x^2 + 2 b x y + c y^2 = 0; none unless they are real and distinct.
[[nodiscard]] std::vector<Eigen::Vector2d> isotropic_directions(double a, double b, double c);

/// Whether Moore's system has found a true crossing, not the neck between two branches that pass close.
[[nodiscard]] bool is_true_crossing(const Problem& problem, const Singularity& point);

/// Fills the kind of a described branch point, and notes which state invades on which side.
void classify_branch_point(const Problem& problem, const Singularity& singularity, SpecialPoint& point);

/// A point near which a branch starts, and its direction there if that is known.
struct Departure {
  Face face;
  Vector u;
  Vector direction{};
};

/// Where to look for the branches through a branch point, on every face that meets there. Some guesses may
/// lead nowhere, and several may lead to one branch.
[[nodiscard]] std::vector<Departure> departures_from(const Problem& problem, Vector u);

}  // namespace arcfold
