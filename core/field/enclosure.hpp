#pragma once

#include <vector>

#include "core/field/system.hpp"
#include "core/numbers/interval.hpp"

namespace arcfold {

/// Where on a box a formula has a finite value.
enum class Defined : char {
  unknown,
  everywhere,  ///< It is also continuous there.
  nowhere,
};

/// Evaluates a recorded program over boxes.
class Enclosure {
 public:
  explicit Enclosure(SharedProgram program);

  /// Encloses the rates.
  void evaluate(const Box& box);

  /// Encloses the rates and their Jacobian. Returns whether all rates are defined and continuous on the
  /// whole box. The slopes of a rate that is not prove nothing. An entry may still be unbounded.
  bool linearise(const Box& box);

  [[nodiscard]] const Interval& rate(Index row) const { return slots_[program_->tape.outputs[row]]; }
  [[nodiscard]] const Interval& slope(Index row, Index column) const {
    return jacobian_[row * program_->inputs + column];
  }
  /// For one rate, on the box of the last linearisation.
  [[nodiscard]] Defined defined(Index row) const { return defined_[program_->tape.outputs[row]]; }

  /// Shrinks the box without losing a point at which the rates in `rows` all vanish, by one backward pass
  /// through the tape (Benhamou, Goualard, Granvilliers and Puget 1999). False if there is no such point.
  bool contract(Box& box, std::span<const Index> rows);

 private:
  [[nodiscard]] Defined definedness(const Instruction& in) const;
  void run(std::span<const Instruction> code);
  void evaluate_slopes();
  bool narrow(Slot slot, const Interval& to);
  bool narrow_operands(const Instruction& in);

  SharedProgram program_;
  std::vector<Interval> slots_;
  std::vector<Interval> jacobian_;
  std::vector<Defined> defined_;
  std::vector<char> varies_;
  std::vector<char> narrowed_;
};

}  // namespace arcfold
