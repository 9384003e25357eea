#pragma once

#include <string_view>

#include "arcfold/result.hpp"

namespace arcfold {

// A result names its kinds in words, for its readers. Code branches on the values here instead.

/// What `Equilibrium::kind` can say.
enum class EquilibriumKind {
  stable_node,
  stable_focus,
  unstable_node,
  unstable_focus,
  saddle,
  nonhyperbolic,
  nonsmooth,
  undetermined,
};

[[nodiscard]] std::string_view label(EquilibriumKind kind);
/// Words that this version does not know give `undetermined`.
[[nodiscard]] EquilibriumKind kind_of(const Equilibrium& equilibrium);

}  // namespace arcfold
