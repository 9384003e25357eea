#pragma once

#include <span>

#include "core/linear/dense.hpp"

namespace arcfold {

/// The eigenvalues of a real matrix by the complex QR iteration, each real or in an exact conjugate pair.
/// Its single shifts break the symmetries on which the real iteration can cycle for ever, as it does where
/// eigenvalues come in like pairs. False, and `values` is untouched, if it does not converge either.
[[nodiscard]] bool eigenvalues_by_complex_shifts(const Matrix& matrix, std::span<Complex> values);

}  // namespace arcfold
