#pragma once

#include <vector>

#include "core/field/field.hpp"
#include "core/numbers/lanes.hpp"

namespace arcfold {

/// Evaluates a program and its Jacobian at 16 points in one pass, which spreads the cost of interpreting
/// the tape and lets its arithmetic use SIMD instructions. Each pointer is to 16 doubles and stays valid.
class BatchField {
 public:
  static constexpr Index width = 16;

  explicit BatchField(const SharedProgram& program);
  BatchField(const BatchField&) = delete;
  BatchField& operator=(const BatchField&) = delete;
  ~BatchField() = default;

  [[nodiscard]] double* input(Index i) { return slots_.data() + i * width; }

  void evaluate();
  /// Also gives the derivative of each output along the change of the inputs. This needs formulas.
  void evaluate_with_changes();
  /// The change that belongs to an input or an output.
  [[nodiscard]] double* change_of(const double* value);

  /// For each state, its rate.
  [[nodiscard]] const double* const* rates() const { return outputs_.data(); }
  /// The Jacobian, row by row.
  [[nodiscard]] const double* const* slopes() const { return outputs_.data() + field_.states(); }

 private:
  void evaluate_one_by_one();

  Field<double> field_;
  LaneBuffer slots_;
  LaneBuffer changes_;
  std::vector<double> workspace_;  ///< Of a callback.
  std::vector<const double*> outputs_;
};

}  // namespace arcfold
