#include "continuation/engine/user_points.hpp"

#include <boost/math/differentiation/finite_difference.hpp>

#include "continuation/engine/events.hpp"
#include "continuation/engine/segment.hpp"

namespace arcfold {
namespace {

/// Positions on a path that are this near are the same.
constexpr double same_position = 1e-6;

/// A point that was asked for, before it is described.
struct Located : PathPoint {
  CurveFunction* function;
  bool is_maximum = false;
};

/// The search along a path for the points of one function. It is read at knots, which are the samples and as
/// many points between them as it takes to make it nearly a parabola from each knot to the next. Extrema lie
/// where its slope changes sign. With them as further knots it is monotone between any two, so no pair of
/// crossings of a level can hide there.
class FunctionScan {
 public:
  FunctionScan(Curve& curve, CurveFunction& function, const Path& path)
      : curve_(curve), function_(function), path_(path), accuracy_(10 * curve.control().tracing_tolerance) {}

  std::vector<Located> run() && {
    knots_.push_back(knot_at(0.0, path_[0]));
    for (Index i = 0; i + 1 < path_.size() && !curve_.problem().monitor().is_overdue(); ++i) {
      Segment segment(curve_, path_, i);
      lengths_.push_back(segment.length());
      // A function that was rough in the last step is not trusted to be smooth where it merely fits a
      // parabola.
      longest_ = 4 * std::exchange(shortest_, 1.0);
      add_knots_up_to(knot_at(static_cast<double>(i + 1), path_[i + 1]), segment, 6);
    }
    for_each_change(&Knot::slope, &Knot::slope_noise,
                    [this](const Knot& a, const Knot& b) { add_extremum(a, b); });
    if (function_.request().type == PointType::mark) {
      append(knots_, list_of(std::exchange(found_, {}),
                             [this](const Located& each) { return knot_at(each.position, each.sample); }));
      std::ranges::sort(knots_, {}, &Knot::position);
      for_each_change(&Knot::excess, &Knot::noise,
                      [this](const Knot& a, const Knot& b) { add_crossing(a, b); });
      add_contacts();
    }
    std::erase_if(found_, [](const Located& each) { return !each.sample.is_inside(10); });
    return std::move(found_);
  }

 private:
  struct Knot {
    double position;
    double excess;  ///< Of the function over the level.
    double noise;
    double slope;  ///< By the length along the curve.
    double slope_noise;
    double bend;  ///< The second derivative along the tangent.
    double size;  ///< The slope in an arbitrary direction.
  };

  Vector unit_tangent(const Sample& sample) {
    curve_.weigh(sample, weights_);
    return sample.tangent / sample.tangent.cwiseProduct(weights_).norm();
  }

  /// The noise is the error of the sample times the function's slope in an arbitrary direction. So a function
  /// that is constant along the branch has no points there, however rounding moves it.
  Knot knot_at(double position, const Sample& sample) {
    constexpr double h = 1e-6;
    const Vector along = unit_tangent(sample);
    const Vector across =
        (weights_.array() > 0).select(scattered(along.size()).normalized().cwiseQuotient(weights_), 0.0);
    const double value = function_.value(sample);
    const double ahead = function_.value(sample, along, h);
    const double behind = function_.value(sample, along, -h);
    const double size = std::fmax(std::abs(function_.value(sample, across, h) - value) / h, 0.0);
    return {position,
            value - function_.request().value,
            accuracy_ * size + 8 * epsilon * std::abs(value),
            (ahead - behind) / (2 * h),
            std::max(accuracy_, 1e-9) * size + 8 * epsilon * std::abs(value) / h,
            (ahead - 2 * value + behind) / (h * h),
            size};
  }

  [[nodiscard]] static Index step_of(const Knot& knot) { return static_cast<Index>(knot.position); }

  [[nodiscard]] double length_between(const Knot& a, const Knot& b) const {
    return (b.position - a.position) * lengths_[step_of(a)];
  }

  void add_knots_up_to(const Knot& b, Segment& segment, int halvings) {
    const Knot a = knots_.back();
    const double length = length_between(a, b);
    const double steepest = std::max(std::abs(a.slope), std::abs(b.slope));
    // The trapezoidal rule is exact for a parabola, in its value and in its slope. The curve's own turn
    // changes the slope too, by a small share of its size in other directions.
    const bool is_rough = std::abs(b.excess - a.excess - length * (a.slope + b.slope) / 2) >
                              0.1 * length * steepest + 10 * (a.noise + b.noise + length * a.slope_noise) ||
                          std::abs(b.slope - a.slope - length * (a.bend + b.bend) / 2) >
                              0.3 * steepest + 0.15 * (a.size + b.size) + 1e6 * length * a.slope_noise;
    // The function may also begin or cease to have a value.
    if (halvings > 0 &&
        (is_rough || b.position - a.position > longest_ || std::isnan(a.excess) != std::isnan(b.excess))) {
      const double middle = (a.position + b.position) / 2;
      if (const auto sample = segment.at(middle - std::floor(middle), Detail::cheap)) {
        add_knots_up_to(knot_at(middle, **sample), segment, halvings - 1);
        add_knots_up_to(b, segment, halvings - 1);
        return;
      }
    }
    shortest_ = std::min(shortest_, b.position - a.position);
    knots_.push_back(b);
  }

  /// Visits two neighbouring knots for each change of sign that stands clear of the noise on both sides.
  template <class Visit>
  void for_each_change(double Knot::*value, double Knot::*noise, const Visit& visit) {
    const auto is_across = [&](const Knot& a, const Knot& b) { return (a.*value < 0) != (b.*value < 0); };
    auto last = knots_.end();
    for (auto knot = knots_.begin(); knot != knots_.end(); ++knot) {
      if (std::isnan(*knot.*value)) {
        last = knots_.end();
      } else if (std::abs(*knot.*value) > *knot.*noise) {
        if (last != knots_.end() && is_across(*last, *knot)) {
          const auto before = std::adjacent_find(last, knot + 1, is_across);
          visit(*before, *(before + 1));
        }
        last = knot;
      }
    }
  }

  /// The zero of `height` between two knots, where it has these values.
  std::optional<PathPoint> locate(const Knot& a, const Knot& b, double at_a, double at_b,
                                  const Segment::Function& height) {
    const auto first = static_cast<double>(step_of(a));
    Segment::Zero zero = Segment(curve_, path_, step_of(a))
                             .zero_of(height, {a.position - first, b.position - first, at_a, at_b});
    zero.position += first;
    if (!zero.is_resolved) {
      doubt_unlocated(curve_, path_, {zero});
      return std::nullopt;
    }
    return PathPoint(std::move(zero));
  }

  void add_extremum(const Knot& a, const Knot& b) {
    const double reach = 4 * length_between(a, b) * std::max(std::abs(a.slope), std::abs(b.slope));
    if (function_.request().type == PointType::mark &&
        !(std::min(std::abs(a.excess), std::abs(b.excess)) < reach)) {
      return;  // It is too far from the level to hide a crossing.
    }
    const auto zero = locate(a, b, a.slope, b.slope, [this](const Sample& sample) {
      return function_.slope(sample, unit_tangent(sample));
    });
    // The slope also changes its sign at a pole.
    if (zero && std::abs(function_.value(zero->sample) - function_.request().value - a.excess) <=
                    reach + 10 * a.noise) {
      found_.push_back({*zero, &function_, b.slope < 0});
    }
  }

  void add_crossing(const Knot& a, const Knot& b) {
    const auto excess = [this](const Sample& sample) {
      return function_.value(sample) - function_.request().value;
    };
    // The sign also changes at a pole or a jump, where the function does not have the value.
    if (const auto zero = locate(a, b, a.excess, b.excess, excess);
        zero &&
        std::abs(excess(zero->sample)) <= 1e-6 * std::abs(b.excess - a.excess) + 100 * (a.noise + b.noise)) {
      found_.push_back({*zero, &function_});
    }
  }

  /// Adds the knots at which the function meets the level without crossing it: at an end of the path, or
  /// where it only touches.
  void add_contacts() {
    const auto is_on_level = [](const Knot& knot) { return std::abs(knot.excess) <= knot.noise; };
    for (std::size_t k = 0; k < knots_.size() && knots_.size() > 1; ++k) {
      const Knot& before = knots_[k == 0 ? 1 : k - 1];
      const Knot& after = knots_[k + 1 == knots_.size() ? k - 1 : k + 1];
      if (!is_on_level(knots_[k]) || is_on_level(before) || is_on_level(after) ||
          !(before.excess * after.excess > 0)) {
        continue;
      }
      const Index i = std::min(step_of(knots_[k]), path_.size() - 2);
      Segment segment(curve_, path_, i);
      if (const auto sample = segment.at(knots_[k].position - static_cast<double>(i))) {
        found_.push_back({{knots_[k].position, **sample}, &function_});
      }
    }
  }

  Curve& curve_;
  CurveFunction& function_;
  const Path& path_;
  double accuracy_;
  double shortest_ = 1.0;  ///< Of the gaps between the knots of the present step, as a share of it.
  double longest_ = 1.0;   ///< The most that is allowed.
  Vector weights_;
  std::vector<double> lengths_;  ///< Of each step.
  std::vector<Knot> knots_;
  std::vector<Located> found_;
};

std::vector<Located> locate_all(Curve& curve, std::vector<CurveFunction>& functions, const Path& path) {
  std::vector<Located> all;
  for (CurveFunction& function : functions) {
    append(all, FunctionScan(curve, function, path).run());
  }
  std::ranges::stable_sort(all, {}, &Located::position);
  return all;
}

/// Cuts a trace at the first stop on either side of its start, and renumbers the points that are left.
void cut_at_stops(Trace& trace, std::vector<Located>& points) {
  std::array<std::optional<Located>, 2> stops;
  for (const Located& point : points) {
    const double offset = point.position - static_cast<double>(trace.start);
    if (point.function->request().stops && std::abs(offset) > same_position && (offset < 0 || !stops[1])) {
      stops.at(offset < 0 ? 0 : 1) = point;
      trace.ends.at(offset < 0 ? 0 : 1) =
          End::at(point.function->request().type, point.function->request().formula);
    }
  }
  if (!stops[0] && !stops[1]) {
    return;
  }
  const double low = stops[0] ? stops[0]->position : -infinity;
  const double high = stops[1] ? stops[1]->position : infinity;
  Path path;
  std::vector<double> old_positions;
  const auto keep = [&](const PathPoint& point) {
    path.push(point.sample);
    old_positions.push_back(point.position);
  };
  if (stops[0]) {
    keep(*stops[0]);
  }
  for (Index i = 0; i < trace.path.size(); ++i) {
    if (const auto position = static_cast<double>(i);
        position > low + same_position && position < high - same_position) {
      keep({position, trace.path[i]});
    }
  }
  if (stops[1]) {
    keep(*stops[1]);
  }
  trace.path = std::move(path);
  std::erase_if(points, [&](const Located& point) { return point.position < low || point.position > high; });
  for (Located& point : points) {
    const auto next = std::upper_bound(old_positions.begin() + 1, old_positions.end() - 1, point.position);
    point.position =
        static_cast<double>(next - old_positions.begin()) - (*next - point.position) / (*next - *(next - 1));
  }
}

}  // namespace

double CurveFunction::value(const Sample& sample) {
  curve_->write_quantities(sample, quantities_);
  return function_(quantities_);
}

double CurveFunction::value(const Sample& sample, const Vector& direction, double step) {
  moved_.u = sample.u + step * direction;
  moved_.mesh = sample.mesh;
  return value(moved_);
}

/// Central differences of order 6 are exact to rounding where the function is smooth over their width. They
/// are made narrower while their own estimate of the error says that it is not, as beside a kink.
double CurveFunction::slope(const Sample& sample, const Vector& direction) {
  double best = undefined;
  double least = infinity;
  for (const double width : {1.0, 0.1, 1e-2, 1e-4, 1e-6}) {
    const auto along = [&](double s) { return value(sample, direction, width * s); };
    double error = 0.0;
    const double estimate =
        boost::math::differentiation::finite_difference_derivative<decltype(along), double, 6>(along, 0.0,
                                                                                               &error);
    if (error / width < least) {
      least = error / width;
      best = estimate / width;
    }
  }
  return best;
}

UserPoints::UserPoints(Curve& curve, bool only_stops) : curve_(curve) {
  for (const UserRequest& request : user_requests(curve.problem().options())) {
    if ((request.stops || !only_stops) && !functions_.emplace_back(curve, request).is_defined()) {
      functions_.pop_back();
    }
  }
}

bool UserPoints::lies_between(const Sample& first, const Sample& second, std::optional<Index> began) {
  Path step;
  step.push(first);
  step.push(second);
  return std::ranges::any_of(locate_all(curve_, functions_, step), [&](const Located& point) {
    return !began || std::abs(point.position - static_cast<double>(*began)) > same_position;
  });
}

std::vector<SpecialPointOnPath> UserPoints::find(Trace& trace) {
  std::vector<Located> located = locate_all(curve_, functions_, trace.path);
  cut_at_stops(trace, located);
  std::vector<SpecialPointOnPath> points;
  for (const Located& point : located) {
    const UserRequest& request = point.function->request();
    auto report = curve_.describe_sample(point.sample, request.type);
    if (!report) {
      doubt_unlocated(curve_, trace.path, {point}, report.failure());
      continue;
    }
    const bool is_mark = request.type == PointType::mark;
    report->formula = request.formula;
    report->kind = is_mark ? "" : (point.is_maximum ? "maximum" : "minimum");
    report->coefficients.insert(
        report->coefficients.begin(),
        {"value", is_mark ? request.value : point.function->value(point.sample) + 0.0});
    const Vector& place = point.sample.place;
    points.push_back({point, std::move(*report), {place, curve_.place_scale(place), curve_.control().match}});
  }
  return points;
}

Findings find_all_points(Curve& curve, Trace& trace) {
  std::vector<SpecialPointOnPath> users = UserPoints(curve).find(trace);
  Findings findings = curve.find_special_points(trace);
  // Where both share a row, it keeps the sample of the bifurcation, which comes last.
  findings.points.insert(findings.points.begin(), users.begin(), users.end());
  return findings;
}

}  // namespace arcfold
