#include "report/wording/branches.hpp"

#include <cmath>
#include <map>

#include <fmt/core.h>

#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/point_types.hpp"

namespace arcfold::report {
namespace {

/// A special point's count leaves out its critical eigenvalue, so a step is stable only if both ends are.
Quality stability(double before, double after) {
  const double unstable = std::fmax(before, after);
  if (std::isnan(unstable)) {
    return Quality::plain;
  }
  return unstable > 0 ? Quality::unstable : Quality::stable;
}

/// l1 is rounding noise at a GH and undefined at a BT, so the larger end speaks for a step.
Quality criticality(double before, double after) {
  const double l1 = std::isnan(before) || std::abs(after) > std::abs(before) ? after : before;
  if (std::isnan(l1) || l1 == 0) {
    return Quality::plain;
  }
  return l1 < 0 ? Quality::supercritical : Quality::subcritical;
}

/// The fastest wave's growth is rounding noise at a Turing point, so the larger end speaks for a step.
bool grows(double before, double after) {
  return (std::isnan(before) || std::abs(after) > std::abs(before) ? after : before) > 0;
}

}  // namespace

Extent extent_of(std::span<const double> values) {
  Extent extent;
  for (const double value : values) {
    if (std::isfinite(value)) {
      extent.include(value);
    }
  }
  return extent;
}

std::vector<Stretch> stretches(const Result& diagram, const Branch& branch) {
  const std::size_t rows = branch.columns.empty() ? 0 : branch.columns.front().values.size();
  if (rows == 0) {
    return {};
  }
  const bool hopf_curve = point_type(branch.kind) == PointType::hopf;
  const auto values = computed_column(diagram, branch, hopf_curve ? "l1" : "unstable");
  const bool has_quality = !values.empty() && (hopf_curve || kind_of(branch) == BranchKind::equilibrium ||
                                               kind_of(branch) == BranchKind::cycle);
  const auto unreachable = unreachable_rows(diagram, branch);
  const auto neutral = computed_column(diagram, branch, "neutral");
  const auto waves = computed_column(diagram, branch, "wave_growth");
  const auto step = [&](std::size_t before, std::size_t after) {
    Quality quality =
        has_quality ? (hopf_curve ? criticality : stability)(values[before], values[after]) : Quality::plain;
    if (quality == Quality::stable && !waves.empty() && grows(waves[before], waves[after])) {
      quality = Quality::patterned;
    }
    const bool is_open = !neutral.empty() && neutral[before] > 0 && neutral[after] > 0;
    return Stretch{before, after, quality == Quality::stable && is_open ? Quality::nonhyperbolic : quality,
                   !unreachable.empty() && unreachable[before] + unreachable[after] > 0};
  };
  std::vector<Stretch> found{step(0, rows > 1 ? 1 : 0)};
  for (std::size_t row = 2; row < rows; ++row) {
    const Stretch next = step(row - 1, row);
    if (next.quality != found.back().quality || next.unreachable != found.back().unreachable) {
      found.push_back(next);
    }
    found.back().last = row;
  }
  return found;
}

std::string_view type_name_in(PointType type, ModelKind kind) {
  if (kind == ModelKind::map && (type == PointType::period_doubling || type == PointType::torus)) {
    return type == PointType::torus ? "Neimark-Sacker" : "Flip";
  }
  return type_name(type);
}

std::string branch_name(const Branch& branch, ModelKind kind) {
  if (const auto type = point_type(branch.kind)) {
    const std::string_view name = type_name_in(*type, kind);
    return name.ends_with(" of cycles") ? std::string(name) : fmt::format("{} curve", name);
  }
  switch (kind_of(branch)) {
    case BranchKind::equilibrium: return kind == ModelKind::map ? "Fixed points" : "Equilibria";
    case BranchKind::cycle: return kind == ModelKind::map ? "Periodic orbits" : "Cycles";
    case BranchKind::boundary: return "Boundary of an equilibrium";
    case BranchKind::cycle_boundary: return "Boundary of a cycle";
    case BranchKind::extinction_boundary: return "Boundary of extinction";
    default: return branch.kind;
  }
}

std::string end_in_words(const BranchEnd& end) {
  const std::map<EndReason, std::string_view> phrases{
      {EndReason::range, "leaves the range"},
      {EndReason::box, "leaves the box"},
      {EndReason::loop, "closes into a loop"},
      {EndReason::unbounded, "grows without bound"},
      {EndReason::undefined_beyond, "reaches values where the equations are undefined"},
      {EndReason::stalled, "could not be followed further"},
      {EndReason::limit, "reaches a limit on its work"},
      {EndReason::interrupted, "was interrupted"},
      {EndReason::snaking, "snakes"},
      {EndReason::start, "starts, and was followed one way only"}};
  std::string words = end.reason;
  if (phrases.contains(reason_of(end))) {
    words = phrases.at(reason_of(end));
  } else if (const auto type = point_type(end.reason)) {
    words = fmt::format("{} at {} ({})", is_users(*type) ? "was stopped" : "ends", label(*type),
                        type_name(*type));
  }
  // Where a branch leaves the range, its place says all there is to say.
  return end.detail.empty() || reason_of(end) == EndReason::range ? words
                                                                  : fmt::format("{}: {}", words, end.detail);
}

}  // namespace arcfold::report
