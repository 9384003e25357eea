#pragma once

#include "analysis/portraits/plot_box.hpp"
#include "continuation/trajectories/trajectory.hpp"
#include "core/field/field.hpp"

namespace arcfold::portraits {

/// The eigenvectors of a real eigenvalue. `right` is one width of the box long, and `left`·`right` > 0.
struct Mode {
  Vector right;
  Vector left;
};

/// A model's vector field at the set parameter values.
class Dynamics {
 public:
  /// Throws `std::invalid_argument` if the options do not fit the model.
  Dynamics(const Model& model, const Options& options);

  /// It holds the portrait's time limit and its log of doubts.
  [[nodiscard]] const Problem& problem() const { return problem_; }

  [[nodiscard]] bool has_invariant_plane(Index state) const { return system_.plane(state) != Plane::crossed; }

  [[nodiscard]] Vector rates(const Vector& state);

  /// The rates, with g in place of each rate of the form x g.
  [[nodiscard]] Vector factored_rates(const Vector& state);

  [[nodiscard]] Mode mode(const PlotBox& plot_box, const Vector& equilibrium, double eigenvalue) const;

  /// A trajectory that is yet to be started. It borrows this object.
  [[nodiscard]] Trajectory trajectory(const PlotBox& plot_box, bool backward) const;

  /// Logs a doubt if the orbit from this start could not be followed.
  void doubt_if_failed(const LimitSet& end, const Vector& start) const;

 private:
  Problem problem_;
  System system_;
  Field<double> plain_;
  Field<double> factored_;
};

}  // namespace arcfold::portraits
