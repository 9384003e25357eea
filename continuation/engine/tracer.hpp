#pragma once

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// Pseudo-arclength continuation (Keller 1977) from a sample. If `origin` is given, the branch begins at
/// the sample, for that reason, and is followed forward only.
[[nodiscard]] Trace trace(Curve& curve, const Sample& start, const StepControl& control,
                          const std::optional<End>& origin = std::nullopt);

/// Each call takes one step and adds its sample to the trace. It returns the end once there is one.
using Stepping = std::function<std::optional<End>(Trace&)>;

/// The steps of `trace` one by one, forward if `direction` is 1 or backward if it is -1. It borrows the
/// curve.
[[nodiscard]] Stepping step_along(Curve& curve, const Sample& start, const StepControl& control,
                                  int direction);

}  // namespace arcfold
