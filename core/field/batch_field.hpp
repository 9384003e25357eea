#pragma once

#include <vector>

#include "core/field/field.hpp"
#include "core/graph/batch.hpp"
#include "core/numbers/lanes.hpp"

namespace arcfold {

/// Evaluates a program and its Jacobian at 16 points in one pass. Each pointer is to 16 doubles and stays
/// valid.
class BatchField {
 public:
  static constexpr Index width = batch_width;

  explicit BatchField(const SharedProgram& program);
  BatchField(const BatchField&) = delete;
  BatchField& operator=(const BatchField&) = delete;
  ~BatchField() = default;

  [[nodiscard]] double* input(Index i) { return slots_.data() + i * width; }

  void evaluate();

  /// The Taylor coefficient of this order, at most 3, that belongs to an input or an output. It starts as 0.
  [[nodiscard]] double* term_of(const double* value, int order);
  /// Gives the series of the rates up to this order, from those of the inputs. Those of the slopes need
  /// formulas.
  void evaluate_series(int order, bool with_slopes = false);

  /// For each state, its rate.
  [[nodiscard]] const double* const* rates() const { return outputs_.data(); }
  /// The Jacobian, row by row.
  [[nodiscard]] const double* const* slopes() const { return outputs_.data() + field_.states(); }

 private:
  void evaluate_one_by_one();

  Field<double> field_;
  LaneBuffer slots_;
  LaneBuffer series_;              ///< A copy of the slots for each order.
  std::vector<double> workspace_;  ///< Of a callback.
  std::vector<const double*> outputs_;
};

}  // namespace arcfold
