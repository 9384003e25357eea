#pragma once

#include <memory>

#include "analysis/portraits/plot_box.hpp"
#include "arcfold/options.hpp"

namespace arcfold::portraits {

/// The eigenvectors of a real eigenvalue. `right` is one width of the box long, and `left`·`right` > 0.
struct Mode {
  State right;
  State left;
};

/// A model's vector field at the set parameter values, and one orbit of it at a time.
class Dynamics {
 public:
  /// Throws `std::invalid_argument` if the options do not fit the model.
  Dynamics(const Model& model, const Options& options);
  ~Dynamics();

  [[nodiscard]] bool conserves_totals() const;
  [[nodiscard]] bool has_invariant_plane(std::size_t state) const;

  /// For each state, whether its negative values are unreachable.
  [[nodiscard]] std::vector<bool> nonnegative_states() const;

  [[nodiscard]] State rates(const State& state);

  /// The rates, with g in place of each rate of the form x g.
  [[nodiscard]] State factored_rates(const State& state);

  [[nodiscard]] Mode mode(const PlotBox& plot_box, const State& equilibrium, double eigenvalue) const;

  /// Starts an orbit. Its time counts up from 0 in either direction.
  void start(const PlotBox& plot_box, const State& state, bool backward);

  /// False if the orbit cannot be continued.
  [[nodiscard]] bool step();

  [[nodiscard]] double time() const;
  [[nodiscard]] double previous_time() const;
  [[nodiscard]] const State& state() const;

  /// At a time within the last step.
  [[nodiscard]] State state_at(double time);

  /// Whether the orbit has come to rest. One that lingers exponentially near an invariant plane has not.
  [[nodiscard]] bool is_at_rest();

  /// Whether the orbit lies in an invariant plane.
  [[nodiscard]] bool is_confined() const;

  /// Asks the observer and the clock whether to go on.
  [[nodiscard]] bool proceed();

  /// Marks the result as cut short if they said no.
  void close_result(Result& result) const;

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace arcfold::portraits
