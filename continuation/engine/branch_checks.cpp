#include <fmt/format.h>

#include "continuation/engine/tabulate.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// Whether two pairs of neutral modes have become one pair on each side, or the reverse. That is the
/// Hamiltonian-Hopf bifurcation of a conservative model, in which nothing crosses the axis.
bool is_collision_on_axis(const ModeCount& before, const ModeCount& after) {
  const Index lost = before.neutral - after.neutral;
  return std::abs(lost) == 4 && 2 * (after.unstable - before.unstable) == lost;
}

/// The first two rows whose numbers of unstable modes surely differ, although no special point is between
/// them or near them. A neutral mode may be on either side, so each row gives a range for that number. The
/// `unreachable` rows of a large model are passed over, since not all points are located there.
std::optional<std::pair<std::size_t, std::size_t>> unexplained_change(const Tabulated& table,
                                                                      std::span<const double> unreachable) {
  std::optional<std::size_t> first;
  Index least = 0;
  Index most = 0;
  for (std::size_t row = 1; row + 1 < table.modes.size(); ++row) {
    ModeCount modes = table.modes[row];
    modes.is_known = modes.is_known && (unreachable.empty() || unreachable[row] == 0);
    const auto is_near = [=](std::size_t marked) { return marked + 3 >= row && marked <= row + 2; };
    if (first && modes.is_known && std::ranges::none_of(table.bifurcations, is_near)) {
      if (is_collision_on_axis(table.modes[row - 1], modes)) {
        return std::pair(row - 1, row);
      }
      least = std::max(least, modes.unstable);
      most = std::min(most, modes.unstable + modes.neutral);
      if (least > most) {
        return std::pair(*first, row);
      }
      first = modes.neutral == 0 ? row : *first;
    } else {
      first = modes.is_known ? std::optional(row) : std::nullopt;
      least = modes.unstable;
      most = modes.unstable + modes.neutral;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<PendingDoubt> check_branch(const Curve& curve, const Trace& trace, const Tabulated& table) {
  const Problem& problem = curve.problem();
  const CurveDoubts codes = curve.doubt_codes();
  const auto parameters_at = [&](std::size_t row) {
    return Vector(Vector::NullaryExpr(problem.parameters(),
                                      [&](Index j) { return table.branch.columns[j].values[row]; }));
  };
  std::vector<PendingDoubt> doubts;
  for (std::size_t side = 0; side < 2; ++side) {
    const End& end = trace.ends.at(side);
    if (!stops_short(end.reason)) {
      continue;
    }
    const Vector place = parameters_at(side * (table.modes.size() - 1));
    const bool is_out_of_steps = end.reason == EndReason::limit && !end.is_out_of_effort;
    doubts.push_back(
        {end.is_out_of_effort ? DoubtCode::effort_exhausted : codes.stalled,
         fmt::format("a branch of kind {} stops at {}: {}", curve.kind(), problem.describe(place),
                     end.detail),
         place, place,
         is_out_of_steps ? fmt::format("--max-steps {}", 4 * problem.options().budget.points) : ""});
  }
  if (const auto failed = std::ranges::find(table.modes, true, &ModeCount::has_failed);
      failed != table.modes.end()) {
    const auto last =
        std::ranges::find(table.modes.rbegin(), table.modes.rend(), true, &ModeCount::has_failed);
    const Vector place = parameters_at(failed - table.modes.begin());
    doubts.push_back(
        {codes.stability_unknown,
         fmt::format("from {} on, the stability of a branch of kind {} is left undefined, and only folds are "
                     "found: it has too many eigenvalues near the imaginary axis, or their iteration failed",
                     problem.describe(place), curve.kind()),
         place, parameters_at(table.modes.rend() - last - 1)});
  }
  const auto unreachable =
      problem.is_sparse() ? find_column(table.branch.columns, "unreachable") : std::span<const double>();
  if (const auto rows = problem.parameters() == 1 ? unexplained_change(table, unreachable) : std::nullopt) {
    const Vector from = parameters_at(rows->first);
    const Vector to = parameters_at(rows->second);
    doubts.push_back({codes.point_missed,
                      fmt::format("the stability of a branch of kind {} changes between {} and {:.6g}, but "
                                  "no special point could be located there",
                                  curve.kind(), problem.describe(from), to[0]),
                      from, to});
  }
  return doubts;
}

}  // namespace arcfold
