#pragma once

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

// What `Field` does for a callback model, which offers values only. Steps are relative to each input's
// size, or to a share of its declared value where it passes through zero.

[[nodiscard]] Vector callback_rates(const Program& program, const Vector& u);
[[nodiscard]] Matrix callback_jacobian(const Program& program, const Vector& u);
[[nodiscard]] Matrix callback_jacobian_slope(const Program& program, const Vector& u, const Vector& v);
[[nodiscard]] Matrix callback_series(const Program& program, const Matrix& path);

}  // namespace arcfold
