#pragma once

#include <deque>

#include "core/model/formulas.hpp"
#include "core/solvers/integrator.hpp"

namespace arcfold {

/// The past of a simulated delay equation, which makes it an ordinary one with inputs (the method of steps).
///
/// No step is longer than the shortest lag, so its inputs are known when it begins. The start is a kink, or a
/// jump, and each lag passes it on with one more derivative. So steps also end at the sums of the lags.
class Past {
 public:
  /// `histories` are as `histories_of` gives them.
  Past(const Model& delayed, const std::vector<NodeId>& histories, const Vector& start, double until);

  /// The equations with a parameter for each delayed state, and the positions of those and of the time.
  ///@{
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const std::vector<Index>& inputs() const { return inputs_; }
  ///@}

  /// Writes the delayed states at a time within the present step.
  void write_inputs(double time, double* inputs);

  /// Takes one step of the integrator, and remembers it.
  Outcome<> step(Integrator& integrator);

  /// Drops the rest of the last step, since the integration starts again from this time within it.
  void forget_after(double time);

 private:
  /// A step, by the coordinates of the integrator at its Chebyshev points.
  struct Piece {
    double from;
    double to;
    double length;  ///< Of the whole step, which may have gone beyond `to`.
    Matrix values;
    Vector signs;  ///< Of each state whose coordinate is its logarithm, and 0 for the others.
  };

  [[nodiscard]] Model with_inputs(const Model& delayed, const std::vector<NodeId>& histories,
                                  const Vector& start);
  void find_kinks(double until);
  void remember(Integrator& integrator);
  [[nodiscard]] double value_at(Index state, double time) const;

  std::vector<Index> inputs_;
  std::vector<Index> states_;  ///< For each input, the state that it delays.
  std::vector<double> lags_;
  std::vector<NodeId> histories_;  ///< For each input.
  bool time_runs_;
  Model model_;
  Formulas history_;
  std::vector<double> kinks_;  ///< Those that are still ahead, the latest first.
  std::deque<Piece> pieces_;
  double began_ = 0.0;  ///< The start of the present step.
};

}  // namespace arcfold
