#pragma once

#include "core/field/system.hpp"
#include "support/size_limits.hpp"

namespace arcfold {

/// Whether sparse linear algebra suits the program: it is large, and its graph leaves nine tenths of the
/// Jacobian zero, or it is too large for anything else.
[[nodiscard]] inline bool is_sparse(const Program& program) {
  const Index n = program.states;
  return !program.is_callback() && n > most_states::always_dense &&
         (n > most_states::dense || 10 * std::ssize(program.entries) <= n * n);
}

}  // namespace arcfold
