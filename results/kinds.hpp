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

/// What `BranchEnd::reason` can say in a diagram.
enum class EndReason {
  range,
  box,
  loop,
  unbounded,
  undefined_beyond,
  stalled,
  limit,
  interrupted,
  resonance,
  unfolds,
  special_point,  ///< The reason is its label, which `point_type` reads.
  other,          ///< The end of an orbit in a portrait, or words that this version does not know.
};

/// Empty for the last two.
[[nodiscard]] std::string_view label(EndReason reason);
[[nodiscard]] EndReason reason_of(const BranchEnd& end);
/// Whether a branch stopped for lack of means, so that more of it may exist.
[[nodiscard]] bool stops_short(EndReason reason);

/// What `Branch::kind` can say in a diagram.
enum class BranchKind {
  equilibrium,
  cycle,
  special_points,  ///< The kind is their label, which `point_type` reads.
  other,           ///< An orbit or an outline in a portrait, or words that this version does not know.
};

/// Empty for the last two.
[[nodiscard]] std::string_view label(BranchKind kind);
[[nodiscard]] BranchKind kind_of(const Branch& branch);

}  // namespace arcfold
