#pragma once

#include "report/figure/panel.hpp"
#include "report/svg/geometry.hpp"

namespace arcfold::report {

/// Maps a panel's coordinates into a frame.
struct Projection {
  const Panel& panel;
  Box frame;

  [[nodiscard]] Point operator()(double x, double y) const {
    return {frame.left + frame.width() * panel.x.fraction(x),
            frame.bottom - frame.height() * panel.y.fraction(y)};
  }

  [[nodiscard]] Polyline operator()(const Curve& curve) const {
    Polyline line;
    line.reserve(curve.part->last - curve.part->first + 1);
    for (std::size_t row = curve.part->first; row <= curve.part->last; ++row) {
      line.push_back((*this)(curve.x[row], curve.y[row]));
    }
    return line;
  }

  /// What lies on a limit, but for rounding, is in view.
  [[nodiscard]] Box view() const { return frame.grown(1e-6 * frame.width()); }
};

}  // namespace arcfold::report
