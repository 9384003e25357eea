// The places where an equilibrium on a slice almost changes its stability, and the slices that lead from them
// to closed curves.

#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {
namespace {

/// A minimum along a branch of the distance of its eigenvalues from the imaginary axis.
struct NearMiss {
  Index held = 0;  ///< The parameter that varies along the branch, and that the next slice holds at `value`.
  double value = 0.0;
  double distance = infinity;
  double depth = 1.0;  ///< The distance as a share of the most that it rises to on its lower side.
};

double distance_from_axis(const Spectrum& spectrum) {
  double least = infinity;
  for (const Complex& z : spectrum) {
    least = std::min(least, std::abs(z.real()));
  }
  return least;
}

/// The deepest near miss of a slice.
NearMiss near_miss_on(const Slice& slice) {
  NearMiss deepest;
  for (const Branch& branch : slice.diagram.result.branches) {
    const std::vector<double>& p = branch.columns.front().values;
    const std::vector<double> d = list_of(branch.spectra, distance_from_axis);
    for (std::size_t row = 1; row + 1 < d.size(); ++row) {
      const auto is_near = [=](const Mark& mark) { return mark.row + 2 >= row && mark.row <= row + 2; };
      if (!(d[row] < d[row - 1] && d[row] <= d[row + 1]) || std::ranges::any_of(branch.marks, is_near)) {
        continue;
      }
      const std::span all(d);
      const double depth =
          d[row] / std::min(std::ranges::max(all.first(row)), std::ranges::max(all.subspan(row)));
      // The vertex of the parabola through the three rows.
      const double left = (d[row] - d[row - 1]) / (p[row] - p[row - 1]);
      const double right = (d[row + 1] - d[row]) / (p[row + 1] - p[row]);
      const double vertex = std::lerp(p[row - 1] + p[row], p[row] + p[row + 1], left / (left - right)) / 2;
      if (depth < deepest.depth && slice.problem.margin(slice.problem.states(), vertex) > 0) {
        deepest = {1 - slice.held, vertex, d[row], depth};
      }
    }
  }
  return deepest;
}

}  // namespace

/// Each further slice crosses the last at its near miss, so together they descend toward the axis by turns.
void add_slices_at_near_misses(const Problem& problem, std::deque<Slice>& slices) {
  constexpr std::size_t most_descents = 4;
  constexpr int most_turns = 6;
  std::vector<NearMiss> misses = list_of(slices, near_miss_on);
  std::erase_if(misses, [](const NearMiss& miss) { return miss.depth > 0.5; });
  std::ranges::stable_sort(misses, {}, &NearMiss::depth);
  const std::size_t regular = slices.size();
  const auto is_new = [&](const NearMiss& miss) {
    const double width = (problem.upper() - problem.lower())[problem.states() + miss.held];
    return std::none_of(slices.begin() + static_cast<Index>(regular), slices.end(), [&](const Slice& slice) {
      return slice.held == miss.held && std::abs(slice.value - miss.value) < 1e-3 * width;
    });
  };
  std::size_t descents = 0;
  for (NearMiss miss : misses) {
    descents += is_new(miss) ? 1 : 0;
    for (int turn = 0;
         turn < most_turns && descents <= most_descents && is_new(miss) && !problem.monitor().stopped();
         ++turn) {
      Slice& slice = slices.emplace_back(problem, miss.held, miss.value);
      trace_equilibrium_branches(slice.problem, slice.diagram);
      const NearMiss next = near_miss_on(slice);
      if (!(next.distance < 0.9 * miss.distance)) {
        break;
      }
      miss = next;
    }
  }
}

}  // namespace arcfold
