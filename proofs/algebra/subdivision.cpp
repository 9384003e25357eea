#include "proofs/algebra/subdivision.hpp"

namespace arcfold::proofs {
namespace {

/// A cell costs about this share of a step of the integrator.
constexpr double cell_cost = 0.02;

/// Where to cut a side. The cuts of an infinite one run outward geometrically. A finite one is cut a little
/// off its middle, since models have their equilibria at round numbers.
double cut_of(const Interval& side, double scale) {
  if (side.is_bounded()) {
    return side.lo + 0.4871 * side.width();
  }
  if (std::isinf(side.lo) && std::isinf(side.hi)) {
    return 0.0129 * scale;
  }
  return std::isinf(side.hi) ? side.lo + std::abs(side.lo) + scale : side.hi - std::abs(side.hi) - scale;
}

/// The width of a side beside the size of its members. An infinite side counts for less the further out it
/// begins, so that the other sides get their turn.
double relative_width(const Interval& side, double scale) {
  const double size = side.mignitude() + scale;
  return side.is_bounded() ? side.width() / size : 2 / (1 + std::log2(size / scale));
}

}  // namespace

Coverage subdivide(const Box& box, const Vector& scale, long most_cells, Effort& effort,
                   const std::function<bool(const Box&)>& settles) {
  std::vector<Box> cells{box};
  for (long count = 0; !cells.empty(); ++count) {
    Box cell = std::move(cells.back());
    cells.pop_back();
    if (const auto spent = effort.spend(cell_cost); !spent) {
      return {cell, spent.failure()};
    }
    if (settles(cell)) {
      continue;
    }
    Index widest = 0;
    const double width = Vector::NullaryExpr(std::ssize(cell), [&](Index i) {
                           return relative_width(cell[i], scale[i]);
                         }).maxCoeff(&widest);
    const double cut = cut_of(cell[widest], scale[widest]);
    if (count >= most_cells || !(width > 1e-15 && cell[widest].lo < cut && cut < cell[widest].hi) ||
        std::abs(cut) > 1e30 * scale[widest]) {
      return {cell};
    }
    cells.push_back(cell);
    cells.back()[widest].lo = cut;
    cell[widest].hi = cut;
    cells.push_back(std::move(cell));
  }
  return {};
}

Outcome<> prove_smooth(const Evaluator& formulas, const Box& box, const Vector& scale, Effort& effort,
                       const std::function<std::string(const Box&)>& describe) {
  const Coverage coverage =
      subdivide(box, scale, 20'000, effort, [&](const Box& cell) { return formulas.over(cell).is_smooth; });
  if (coverage) {
    return success;
  }
  return coverage.stop.value_or(
      Failure{Cause::not_finite, "the rates may not be smooth near " + describe(*coverage.gap)});
}

}  // namespace arcfold::proofs
