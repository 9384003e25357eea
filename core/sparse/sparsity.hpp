#pragma once

#include "core/field/system.hpp"

namespace arcfold {

/// Dense linear algebra stops being practical about here.
inline constexpr Index most_dense_states = 2000;

/// Whether sparse linear algebra suits the program: it is large, and its graph leaves nine tenths of the
/// Jacobian zero, or it is too large for anything else.
[[nodiscard]] inline bool is_sparse(const Program& program) {
  const Index n = program.states;
  return !program.is_callback() && n > 150 &&
         (n > most_dense_states || 10 * std::ssize(program.entries) <= n * n);
}

}  // namespace arcfold
