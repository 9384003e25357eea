#pragma once

#include <optional>
#include <span>

#include "core/model/definition.hpp"

namespace arcfold {

/// Files often guard against negative populations, with abs(x), max(x, 0) or a factor (x > 0). That puts a
/// kink on the plane x = 0, where the slope that decides an invasion is the one from above.
///
/// These are the differential equations without such guards, if they have any. Their rates are the same
/// wherever none of the `nonnegative` states is below 0, for all values of the parameters.
[[nodiscard]] std::optional<Definition> without_sign_guards(Definition equations,
                                                            std::span<const Index> nonnegative);

}  // namespace arcfold
