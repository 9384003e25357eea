#pragma once

#include <span>
#include <string>
#include <vector>

#include "arcfold/plot.hpp"
#include "report/figure/typeset.hpp"
#include "report/scene/scene.hpp"

namespace arcfold::report {

struct Axis {
  std::string name{};
  double lower = 0.0;
  double upper = 1.0;
  bool log = false;

  /// 0 at the lower limit and 1 at the upper. NaN for a value that the axis cannot show.
  [[nodiscard]] double fraction(double value) const;
};

struct Tick {
  double value = 0.0;
  Text label{};  ///< Empty on a minor tick.
};

/// Ticks at round values, at most `most` of them with a label, unless that would leave fewer than two.
[[nodiscard]] std::vector<Tick> ticks(const Axis& axis, int most);

/// One part of a trace, in the coordinates of a panel. The spans hold all of the trace's rows.
struct Curve {
  std::span<const double> x;
  std::span<const double> y;
  const Trace* trace;
  const Part* part;
};

/// The space between a cycle's minimum and maximum.
struct Band {
  Curve upper;
  Curve lower;
};

struct Shade {
  std::span<const double> x;
  std::span<const double> y;
  const Pen* pen;
};

/// The rates at one point.
struct Arrow {
  double x;
  double y;
  double x_rate;
  double y_rate;
};

struct Marker {
  double x;
  double y;
  const Spot* spot;
  bool labelled;  ///< A point of cycles has two markers, and one label.
};

/// One pair of axes and what it shows. It borrows from scenes.
struct Panel {
  Text title{};
  Axis x{};
  Axis y{};
  bool layered = false;  ///< See `Scene::is_layered`.
  std::vector<Shade> shades{};
  std::vector<Arrow> arrows{};
  std::vector<Band> bands{};
  std::vector<Curve> curves{};
  std::vector<Marker> markers{};
};

/// Adds whatever in the scene has both of the panel's quantities.
void add_scene(Panel& panel, const Scene& scene);

/// Sets the limits: as given, else to the range of a varied parameter, else to hold what is in view.
/// Throws `std::invalid_argument` if the given limits leave no room.
void set_limits(Panel& panel, const std::vector<Range>& ranges, const AxisOptions& x, const AxisOptions& y);

}  // namespace arcfold::report
