#pragma once

#include <array>
#include <vector>

#include "continuation/trajectories/known_limit_sets.hpp"
#include "continuation/trajectories/trajectory.hpp"
#include "core/field/field.hpp"

namespace arcfold::portraits {

/// The box that a portrait shows. Distances are measured in widths of the box.
struct PlotBox {
  std::array<Index, 2> pair{};  ///< The states drawn across and upwards.
  std::vector<Range> box{};     ///< Finite, for every state.

  [[nodiscard]] Index states() const { return std::ssize(box); }
  [[nodiscard]] double width(Index i) const { return box[i].upper - box[i].lower; }
  [[nodiscard]] Vector widths() const;

  /// How far the state is beyond the furthest face. Not positive within the box.
  [[nodiscard]] double excess(const Vector& state) const;

  /// `base`, with the drawn states at these shares of their ranges.
  [[nodiscard]] Vector at(Vector base, double across, double up) const;
};

/// The eigenvectors of a real eigenvalue. `right` is one width of the box long, and `left`·`right` > 0.
struct Mode {
  Vector right;
  Vector left;
};

/// A model's vector field at the set parameter values.
class Dynamics {
 public:
  /// It borrows the problem.
  explicit Dynamics(const Problem& problem);

  /// It holds the portrait's time limit and its log of doubts.
  [[nodiscard]] const Problem& problem() const { return problem_; }

  [[nodiscard]] bool has_invariant_plane(Index state) const { return system_.plane(state) != Plane::crossed; }

  /// If `factored`, g stands in place of each rate of the form x g.
  [[nodiscard]] Vector rates(const Vector& state, bool factored = false);

  [[nodiscard]] Mode mode(const PlotBox& plot_box, const Vector& equilibrium, double eigenvalue) const;

  /// A trajectory that is yet to be started. It borrows this object.
  [[nodiscard]] Trajectory trajectory(const PlotBox& plot_box, bool backward) const;

  /// Logs a doubt if the orbit from this start could not be followed.
  void doubt_if_failed(const LimitSet& end, const Vector& start) const;

 private:
  const Problem& problem_;
  System system_;
  Field<double> plain_;
  Field<double> factored_;
};

}  // namespace arcfold::portraits
