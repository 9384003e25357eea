#include "analysis/portraits/plot_box.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/constants.hpp"

namespace arcfold::portraits {
namespace {

/// Replaces the infinite bounds of `range`, so that it holds these values with a margin. Values that
/// are closer than `least_spread` of their size set no scale.
Range completed(Range range, std::vector<double> values, double least_spread) {
  std::erase_if(values, [&](double value) { return value < range.lower || value > range.upper; });
  for (const double bound : {range.lower, range.upper}) {
    if (std::isfinite(bound)) {
      values.push_back(bound);
    }
  }
  const auto [least, greatest] = std::ranges::minmax(values);
  const double size = std::max(std::abs(least), std::abs(greatest));
  double margin = 0.3 * (greatest - least);
  if (greatest - least <= least_spread * size) {
    margin = size > 0 ? size : 1.0;
  }
  range.lower = std::isfinite(range.lower) ? range.lower : least - margin;
  range.upper = std::isfinite(range.upper) ? range.upper : greatest + margin;
  return range;
}

}  // namespace

Vector PlotBox::widths() const {
  return Vector::NullaryExpr(states(), [this](Index i) { return width(i); });
}

double PlotBox::excess(const Vector& state) const {
  double most = -infinity;
  for (Index i = 0; i < states(); ++i) {
    most = std::max(most, std::max(box[i].lower - state[i], state[i] - box[i].upper) / width(i));
  }
  return most;
}

Vector PlotBox::at(Vector base, double across, double up) const {
  base[pair[0]] = std::lerp(box[pair[0]].lower, box[pair[0]].upper, across);
  base[pair[1]] = std::lerp(box[pair[1]].lower, box[pair[1]].upper, up);
  return base;
}

std::vector<Range> finite_box(const Result& result, std::span<const Vector> more) {
  // A start that happens to lie beside the only equilibrium is no reason to zoom in.
  const double least_spread = result.equilibria.size() > 1 || !result.cycles.empty() ? 1e-6 : 0.2;
  std::vector<Range> box;
  for (const std::string& name : result.model.states) {
    const Index i = std::ssize(box);
    std::vector<double> values;
    values.reserve(result.equilibria.size() + 2 * result.cycles.size() + more.size());
    for (const Equilibrium& equilibrium : result.equilibria) {
      values.push_back(equilibrium.state[i].value);
    }
    for (const Cycle& cycle : result.cycles) {
      values.insert(values.end(), {cycle.min[i].value, cycle.max[i].value});
    }
    for (const Vector& state : more) {
      values.push_back(state[i]);
    }
    const auto given = std::ranges::find(result.settings.box, name, &Range::name);
    const bool is_given = given != result.settings.box.end();
    box.push_back(
        completed(is_given ? *given : Range{name, -infinity, infinity}, std::move(values), least_spread));
  }
  return box;
}

}  // namespace arcfold::portraits
