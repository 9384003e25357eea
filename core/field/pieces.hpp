#pragma once

#include <vector>

#include "core/field/enclosure.hpp"

namespace arcfold {

/// The smooth pieces into which kinks and jumps cut some of the terms of a system's rates.
class Pieces {
 public:
  enum class Terms {
    of_time,    ///< Those that depend on the last input, which is the time, and on no state.
    of_states,  ///< Those that depend on a state.
  };

  Pieces(const System& system, Terms terms);

  /// The number of kinks and jumps among the terms.
  [[nodiscard]] Index size() const { return count_; }
  /// The number of operations that one box costs.
  [[nodiscard]] Index cost() const { return std::ssize(tape_.body); }

  /// Whether the box is proved to lie within one piece.
  bool hold(const Box& box);

  /// Encloses each of the terms of the time on the box.
  [[nodiscard]] Box terms_on(const Box& box);

 private:
  void evaluate(const Box& box);

  Tape tape_;  ///< Its first outputs number the piece of each kink or jump. Any others are the terms.
  Index count_ = 0;
  std::vector<Interval> slots_;
};

}  // namespace arcfold
