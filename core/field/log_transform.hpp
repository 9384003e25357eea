#pragma once

#include <vector>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// Coordinates for the motion that starts at a given state.
///
/// An orbit cannot reach an invariant plane, but it can come exponentially near one. So each factored state
/// that is not zero is replaced by the logarithm of its size, in which it keeps its sign and its relative
/// accuracy. A state that starts on its invariant plane is pinned there.
class LogTransform {
 public:
  LogTransform(const System& system, const Vector& state);

  /// The rates in these coordinates.
  [[nodiscard]] const SharedProgram& program() const { return program_; }
  [[nodiscard]] bool is_logarithmic(Index i) const { return signs_[i] != 0; }
  [[nodiscard]] bool is_pinned(Index i) const { return pinned_[i]; }

  [[nodiscard]] double state(Index i, double coordinate) const {
    return signs_[i] == 0 ? coordinate : signs_[i] * std::exp(coordinate);
  }

  /// Conversions of whole vectors. Entries after the states are copied.
  ///@{
  [[nodiscard]] Vector state(Vector coordinates) const;
  [[nodiscard]] Vector coordinates(Vector state) const;
  ///@}

  /// The scales of the coordinates, given those of the states.
  [[nodiscard]] Vector scales(Vector state_scales) const;

  bool operator==(const LogTransform& other) const {
    return signs_ == other.signs_ && pinned_ == other.pinned_;
  }

 private:
  std::vector<int> signs_;
  std::vector<bool> pinned_;
  SharedProgram program_;
};

}  // namespace arcfold
