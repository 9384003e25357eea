#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "arcfold/result.hpp"

namespace arcfold {

// A result names its kinds in words, for its readers. Code branches on the enumerations here instead.

template <class... Words>
[[nodiscard]] constexpr auto label_list(const Words&... words) {
  return std::array{std::string_view(words)...};
}

/// The words for the values of an enumeration, in their order.
template <class Enumeration>
inline constexpr std::array<std::string_view, 0> labels_of{};

template <class Enumeration>
concept HasLabels = !labels_of<Enumeration>.empty();

template <HasLabels Enumeration>
[[nodiscard]] constexpr std::string_view label(Enumeration value) {
  return labels_of<Enumeration>.at(static_cast<std::size_t>(value));
}

/// The value with this label. Words that this version does not know give the first value.
template <HasLabels Enumeration>
[[nodiscard]] constexpr Enumeration from_label(std::string_view words) {
  const auto& all = labels_of<Enumeration>;
  const auto* const found = std::ranges::find(all, words);
  return static_cast<Enumeration>(found == all.end() ? 0 : found - all.begin());
}

template <>
inline constexpr auto labels_of<Status> = label_list("finished", "failed", "interrupted");
template <>
inline constexpr auto labels_of<CyclesSought> = label_list("none", "stable", "all");
template <>
inline constexpr auto labels_of<Stability> = label_list("stable", "unstable", "neutral", "unknown");

template <>
inline constexpr auto labels_of<Subject> =
    label_list("equilibria", "stability", "special_points", "cycles", "trajectory");

/// What `ModelSummary::kind` can say.
enum class ModelKind { ode, map, delay, forced };
template <>
inline constexpr auto labels_of<ModelKind> = label_list("", "map", "delay", "forced");

[[nodiscard]] inline ModelKind kind_of(const ModelSummary& model) {
  return from_label<ModelKind>(model.kind);
}

/// What `Equilibrium::kind` can say.
enum class EquilibriumKind {
  undetermined,
  stable_node,
  stable_focus,
  unstable_node,
  unstable_focus,
  saddle,
  nonhyperbolic,
  nonsmooth
};
template <>
inline constexpr auto labels_of<EquilibriumKind> =
    label_list("undetermined", "stable node", "stable focus", "unstable node", "unstable focus", "saddle",
               "nonhyperbolic", "nonsmooth");

[[nodiscard]] inline EquilibriumKind kind_of(const Equilibrium& equilibrium) {
  return from_label<EquilibriumKind>(equilibrium.kind);
}

/// What `Branch::kind` can say in a diagram. A curve of special points has their label.
enum class BranchKind {
  other,
  special_points,
  equilibrium,
  cycle,
  boundary,
  cycle_boundary,
  extinction_boundary
};
template <>
inline constexpr auto labels_of<BranchKind> =
    label_list("", "", "equilibrium", "cycle", "boundary", "cycle_boundary", "extinction_boundary");

[[nodiscard]] inline BranchKind kind_of(const Branch& branch) {
  return point_type(branch.kind) ? BranchKind::special_points : from_label<BranchKind>(branch.kind);
}

/// What `BranchEnd::reason` can say in a diagram. An end at a special point has its label.
enum class EndReason {
  other,
  special_point,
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
  snaking,
  start
};
template <>
inline constexpr auto labels_of<EndReason> =
    label_list("", "", "range", "box", "loop", "unbounded", "undefined", "stalled", "limit", "interrupted",
               "resonance", "unfolds", "snaking", "start");

[[nodiscard]] inline EndReason reason_of(const BranchEnd& end) {
  return point_type(end.reason) ? EndReason::special_point : from_label<EndReason>(end.reason);
}

/// Whether a branch stopped for lack of means, so that more of it may exist.
[[nodiscard]] constexpr bool stops_short(EndReason reason) {
  return reason == EndReason::stalled || reason == EndReason::undefined_beyond ||
         reason == EndReason::limit || reason == EndReason::interrupted;
}

/// What `Result::analysis` can say.
enum class AnalysisKind { other, diagram, equilibria, cycles, locate, simulate, portrait, lyapunov };
template <>
inline constexpr auto labels_of<AnalysisKind> =
    label_list("", "diagram", "equilibria", "cycles", "locate", "simulate", "portrait", "lyapunov");

/// Whether the result comes from one of these analyses.
template <class... Kinds>
[[nodiscard]] bool is_from(const Result& result, Kinds... kinds) {
  return ((result.analysis == label(kinds)) || ...);
}

/// What `SpecialPoint::kind` can say of a BP or a HOM, where it is decided.
enum class PointKind { other, transcritical, pitchfork, homoclinic, heteroclinic, snic };
template <>
inline constexpr auto labels_of<PointKind> =
    label_list("", "transcritical", "pitchfork", "homoclinic", "heteroclinic", "snic");

/// What `SpecialPoint::criticality` can say.
enum class HopfKind { other, supercritical, subcritical, degenerate };
template <>
inline constexpr auto labels_of<HopfKind> = label_list("", "supercritical", "subcritical", "degenerate");

/// What `Extinction::kind` can say.
enum class ExtinctionKind { other, singular_point, through_zero, finite_time };
template <>
inline constexpr auto labels_of<ExtinctionKind> =
    label_list("", "singular point", "through zero", "finite time");

[[nodiscard]] inline ExtinctionKind kind_of(const Extinction& extinction) {
  return from_label<ExtinctionKind>(extinction.kind);
}

/// What `SpecialPoint::direction` can say.
enum class BranchDirection { none, forward, backward };
template <>
inline constexpr auto labels_of<BranchDirection> = label_list("", "forward", "backward");

/// What `Result::verdict` can say.
enum class MotionKind { undecided, equilibrium, cycle, quasiperiodic, chaotic, extinction, escape };
template <>
inline constexpr auto labels_of<MotionKind> =
    label_list("undecided", "equilibrium", "cycle", "quasiperiodic", "chaotic", "extinction", "escape");

/// What `Branch::kind` can say in a portrait.
enum class PortraitCurve { other, flow, nullcline, basin, trajectory, stable_manifold, unstable_manifold };
template <>
inline constexpr auto labels_of<PortraitCurve> =
    label_list("", "flow", "nullcline", "basin", "trajectory", "stable_manifold", "unstable_manifold");

}  // namespace arcfold
