#pragma once

#include <chrono>

namespace arcfold {

/// Seconds since some fixed time.
[[nodiscard]] inline double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace arcfold
