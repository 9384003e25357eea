#include "proofs/plane/transversal.hpp"

#include "proofs/algebra/subdivision.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// An orbit that has not returned after so many steps has most likely settled on something else.
constexpr int most_steps = 6000;

/// A half-line from an equilibrium, parallel to an axis. Positions on it are `side` times the coordinate that
/// varies, so they grow outward.
struct HalfLine {
  Section section;
  int side = 1;
  int sense = 0;        ///< The sign of the rate across it.
  double origin = 0.0;  ///< The equilibrium.
  double first = 0.0;   ///< A position inside the Lyapunov ellipse.
  double edge = 0.0;    ///< Of the box.
  Interval transversal{};

  [[nodiscard]] Index varying() const { return 1 - section.axis; }
  [[nodiscard]] Box segment(const Interval& positions) const {
    Box box(2, section.level);
    box[varying()] = side > 0 ? positions : -positions;
    return box;
  }
};

HalfLine half_line(const Region& region, const LyapunovEllipse& ellipse, Index axis, int side,
                   Effort& effort) {
  HalfLine line{.section = {axis, ellipse.centre[axis].mid()}, .side = side};
  const Index i = line.varying();
  const double radius = std::sqrt(ellipse.level / ellipse.form(i, i));
  line.origin = side * ellipse.centre[i].mid();
  line.first = line.origin + 0.7 * radius;
  line.edge = side > 0 ? region.box[i].hi : -region.box[i].lo;
  line.transversal = line.origin + 0.05 * radius;
  const SmoothMap& rates = region.chart.field(1).rates;
  line.sense = sign_of(rates.over(line.segment(line.first)).values[axis]);
  if (line.sense == 0 || !ellipse.contains(line.segment({line.transversal.lo, line.first}))) {
    return line;
  }
  const Box whole{{line.transversal.lo, std::max(line.edge, line.first)}};
  const Coverage coverage = subdivide(whole, Vector::Ones(1), 3000, effort, [&](const Box& cell) {
    const Image image = rates.over(line.segment(cell.front()));
    return image.is_smooth && image.is_nonzero[axis];
  });
  // The cells are taken in order, so all before the gap are transversal.
  line.transversal.hi = coverage ? whole.front().hi : coverage.gap->front().lo;
  return line;
}

/// What becomes of the orbits through a segment.
struct Fate {
  enum class Kind { returns, leaves, converges };
  Kind kind = Kind::returns;
  TaylorModel position{};  ///< Of their return.
  Crossing crossing{};
};

class Sweep {
 public:
  Sweep(const Region& region, const HalfLine& line, int outward, Effort& effort)
      : region_(region),
        line_(line),
        effort_(effort),
        frontier_(line.first),
        last_obstacle_(line.origin),
        outward_(outward) {}

  Outcome<std::optional<UnlistedCycle>> run() {
    for (const ProvedCycle* const cycle : region_.cycles) {
      if (const auto crossing = crossing_of(*cycle)) {
        ahead_.push_back(*crossing);
      }
    }
    std::ranges::sort(ahead_, std::ranges::greater{}, &Interval::lo);
    int direction = outward_;
    double width = 0.0;
    int failures = 0;
    Failure reason{Cause::inaccurate};
    while (frontier_ <= line_.edge && !unlisted_) {
      const double before = frontier_;
      const auto passed = try_segment(direction, width);
      const double distance = before - last_obstacle_;
      if (passed) {
        // A single orbit is the cheapest proof, for as long as it takes great strides.
        const bool strides = frontier_ - before - width > 0.2 * distance && failures == 0;
        width = strides ? 0.0 : (width == 0 ? 0.5 * distance : (failures == 0 ? 1.6 : 1.0) * width);
        width = std::min(width, 2 * (frontier_ - last_obstacle_));
        direction = outward_ == 0 ? direction : outward_;
        failures = 0;
        continue;
      }
      reason = passed.failure();
      if (is_final(reason) || (width > 0 && width < 1e-13 * (1 + std::abs(frontier_)))) {
        reason.detail = "the return map near " + region_.chart.describe(line_.segment(frontier_)) +
                        " could not be decided: " + reason.reason();
        return reason;
      }
      // A segment that is lost one way in time may pass the other way.
      ++failures;
      direction = reason.cause == Cause::singular || failures % 3 == 1 ? direction : -direction;
      width = width == 0 ? 0.25 * distance : width / 2.5;
    }
    return unlisted_;
  }

 private:
  [[nodiscard]] TaylorModel position_of(const Crossing& crossing) const {
    const TaylorModel& coordinate = crossing.coordinates[line_.varying()];
    return line_.side > 0 ? coordinate : -coordinate;
  }

  [[nodiscard]] Outcome<bool> step(Flow& flow, int direction) const {
    return flow.step(line_.section, line_.sense * direction, [&](const Vector& place, double /*time*/) {
      return line_.transversal.contains(line_.side * place[line_.varying()]);
    });
  }

  /// Where a known cycle crosses. If this misses a crossing, the sweep finds an unlisted cycle there.
  [[nodiscard]] std::optional<Interval> crossing_of(const ProvedCycle& cycle) const {
    Flow flow(region_.chart.field(cycle.direction), {cycle.point.begin(), cycle.point.end()}, effort_);
    Outcome<bool> has_arrived = false;
    while (has_arrived && !*has_arrived && flow.time().lo < 1.1 * cycle.period.hi) {
      has_arrived = step(flow, cycle.direction);
    }
    const auto crossing = has_arrived && *has_arrived ? flow.cross(line_.section) : Failure{};
    return crossing ? std::optional(position_of(*crossing).range()) : std::nullopt;
  }

  [[nodiscard]] Outcome<Fate> follow(const TaylorModel& positions, int direction) const {
    std::vector<TaylorModel> start(2, Interval(line_.section.level));
    start[line_.varying()] = line_.side > 0 ? positions : -positions;
    Flow flow(region_.chart.field(direction), start, effort_);
    for (int count = 1; count <= most_steps; ++count) {
      const auto has_arrived = step(flow, direction);
      if (!has_arrived) {
        return has_arrived.failure();
      }
      const Box hull = flow.hull();
      if (!meet(hull, region_.box) || (count % 8 == 0 && dies_out(region_.chart, direction, hull))) {
        return Fate{Fate::Kind::leaves};
      }
      if (*has_arrived && flow.time().lo > 0) {
        auto crossing = flow.cross(line_.section);
        if (!crossing) {
          return crossing.failure();
        }
        const TaylorModel position = position_of(*crossing);
        if (!line_.transversal.has_inside(position.over({-1.0, 1.0})) || !(crossing->time.range().lo > 0)) {
          return Failure{Cause::inaccurate, "the orbits return where the flow may be tangent"};
        }
        return Fate{Fate::Kind::returns, position, std::move(*crossing)};
      }
      if (std::ranges::any_of(region_.ellipses, [&](const LyapunovEllipse& ellipse) {
            return ellipse.direction == direction && ellipse.contains(hull);
          })) {
        return Fate{Fate::Kind::converges};
      }
    }
    return Failure{Cause::diverged, "an orbit neither returns nor settles"};
  }

  /// Moves the frontier past a segment that begins at it.
  Outcome<> try_segment(int direction, double width) {
    // The segment must not end on a known cycle, nor just short of one.
    double end = frontier_ + width;
    if (width > 0 && !ahead_.empty() && end + width / 4 > ahead_.back().lo) {
      end = ahead_.back().hi + width / 2;
    }
    end = std::min(end, line_.transversal.hi);
    if (!(end >= frontier_) || (end == frontier_ && width > 0)) {
      return Failure{Cause::singular, "the flow is tangent to the line there"};
    }
    const TaylorModel positions = TaylorModel::spanning({frontier_, end});
    const auto fate = follow(positions, direction);
    if (!fate) {
      return fate.failure();
    }
    if (fate->kind == Fate::Kind::returns) {
      return pass_returns(*fate, positions, end, direction);
    }
    const bool is_done = fate->kind == Fate::Kind::leaves || end >= line_.edge;
    frontier_ = is_done ? infinity : end;
    outward_ = 0;
    return success;
  }

  /// The segment may reach beyond the frontier and beyond `end` by rounding, so signs are taken there too.
  Outcome<> pass_returns(const Fate& fate, const TaylorModel& positions, double end, int direction) {
    const Interval whole(-1.0, 1.0);
    const TaylorModel displacement = fate.position - positions;
    const int at_start = outward_ != 0 ? outward_ * direction : sign_of(displacement.over(-1.0));
    const int at_end = sign_of(displacement.over(1.0));
    const int expansion = sign_of(fate.crossing.divergence.over(whole));
    const bool holds_known = !ahead_.empty() && ahead_.back().hi < end;
    const bool may_hold_known = !ahead_.empty() && ahead_.back().lo <= positions.range().hi;

    // Where every cycle would repel, the displacement can only rise through zero, and so does that only once.
    int drift = 0;  // The sign of the displacement at the end.
    if (sign_of(displacement.over(whole)) != 0) {
      drift = at_end;
    } else if (expansion != 0 && holds_known) {
      drift = expansion;
      last_obstacle_ = ahead_.back().mid();
      // A cycle that is listed twice must not vouch for a later segment too.
      std::erase_if(ahead_, [&](const Interval& known) { return known.lo <= positions.range().hi; });
    } else if (expansion != 0 && (at_start == expansion || at_end == -expansion)) {
      drift = at_start == expansion ? at_start : at_end;
    } else if (!may_hold_known && at_end != 0 && sign_of(displacement.over(-1.0)) == -at_end) {
      const int sign = -at_end;
      const Interval s = bracket_zero(sign > 0 ? displacement : -displacement);
      unlisted_ = {region_.chart.states(line_.segment(positions.over(s))), fate.crossing.time.over(s).mid(),
                   sign * direction};
      return success;
    } else {
      return Failure{Cause::singular, "its displacement cannot be told from 0, nor its slope from 1"};
    }
    outward_ = drift * direction;
    frontier_ = end >= line_.edge ? infinity : std::max(end, drift > 0 ? fate.position.over(1.0).lo : end);
    return success;
  }

  const Region& region_;
  HalfLine line_;
  Effort& effort_;
  Box ahead_;             ///< The crossings of the known cycles beyond the frontier, the nearest last.
  double frontier_;       ///< No other cycle crosses before this position.
  double last_obstacle_;  ///< The position of the equilibrium, or of the last known cycle passed.
  int outward_;  ///< The direction of time in which the orbit at the frontier spirals outward, or 0 if
                 ///< unknown.
  std::optional<UnlistedCycle> unlisted_;
};

}  // namespace

Outcome<std::optional<UnlistedCycle>> search_transversal(const Region& region, const LyapunovEllipse& ellipse,
                                                         Effort& effort) {
  std::vector<HalfLine> lines;
  for (const int side : {1, -1}) {
    for (const Index axis : {0, 1}) {
      if (const HalfLine line = half_line(region, ellipse, axis, side, effort);
          line.transversal.hi >= line.first) {
        lines.push_back(line);
      }
    }
  }
  // One that is transversal up to an edge of the box comes first.
  std::ranges::stable_sort(lines, {}, [](const HalfLine& line) {
    return std::pair(line.transversal.hi < line.edge, std::isinf(line.edge));
  });
  std::optional<Failure> failure;
  for (const HalfLine& line : lines) {
    auto found = Sweep(region, line, -ellipse.direction, effort).run();
    if (found || is_final(found.failure())) {
      return found || !failure || found.failure().cause == Cause::stopped ? found : *failure;
    }
    failure = failure.value_or(found.failure());
  }
  return failure.value_or(Failure{
      Cause::singular,
      "no line from the equilibrium at " + region.chart.describe(ellipse.centre) + " is transversal"});
}

}  // namespace arcfold::proofs
