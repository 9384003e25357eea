#pragma once

#include "core/field/callback_field.hpp"

namespace arcfold {

/// How far a callback is from smooth, on the lines that have been measured.
class Roughness {
 public:
  /// Adds the line between two points. `size` holds the usual magnitudes of their entries.
  void measure(CallbackField& field, const Vector& size, const Vector& from, const Vector& to);

  /// As a share of `CallbackField::terms`.
  [[nodiscard]] double noise() const { return std::max(noise_, is_fine_table() ? largest_kink_ : 0.0); }
  /// Or jumps that are too large to be noise.
  [[nodiscard]] bool has_kinks() const { return kinks_ > 0 && !is_fine_table(); }
  /// Whether the rates have no value, or a pole, on much of the lines.
  [[nodiscard]] bool has_holes() const { return 2 * holes_ > stretches_; }

 private:
  /// Slight kinks nearly everywhere are the noise of a fine table, which stands for a smooth function.
  [[nodiscard]] bool is_fine_table() const { return 4 * kinks_ > stretches_ && largest_kink_ < 3e-5; }

  double noise_ = epsilon;
  double largest_kink_ = 0.0;  ///< In the measure of the noise.
  long kinks_ = 0;             ///< The stretches that hold one.
  long stretches_ = 0;         ///< Those that were measured.
  long holes_ = 0;             ///< The others.
};

}  // namespace arcfold
