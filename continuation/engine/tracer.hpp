#pragma once

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// Pseudo-arclength continuation (Keller 1977) from a sample. If `origin` is given, the branch begins at
/// the sample, for that reason, and is followed forward only.
[[nodiscard]] Trace trace(Curve& curve, const Sample& start, const StepControl& control,
                          const std::optional<End>& origin = std::nullopt);

}  // namespace arcfold
