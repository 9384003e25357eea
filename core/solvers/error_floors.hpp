#pragma once

#include <optional>

#include "core/field/enclosure.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// Lowers the size below which the error of a state is no longer held relative to its value, as that state
/// falls. One that falls by many orders may grow again, as in a slow passage through a Hopf point, and its
/// errors then grow with it.
class FallingFloors {
 public:
  /// `highest` are the floors of the states at their full size.
  FallingFloors(SharedProgram rates, Vector highest);

  /// Takes in the point u at which a step of this length has ended, and changes the `floors` of the states
  /// that are `wanted`.
  void update(const Vector& u, double length, double tolerance, std::span<const Index> wanted,
              Vector& floors);

 private:
  [[nodiscard]] double rounding_of_rate(const Vector& u, Index i);

  SharedProgram program_;
  std::optional<Enclosure> rates_;
  Vector highest_;
  Vector peaks_;
  Eigen::Matrix2Xd earlier_;  ///< The size of each state after the two steps before.
  Vector fitted_;             ///< The size to which each floor was last fitted.
  bool is_enclosed_ = false;  ///< Whether `rates_` holds the present point.
};

}  // namespace arcfold
