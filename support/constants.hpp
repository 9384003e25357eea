#pragma once

#include <limits>
#include <numbers>

namespace arcfold {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
inline constexpr double pi = std::numbers::pi;

}  // namespace arcfold
