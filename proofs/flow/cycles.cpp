#include "proofs/flow/cycles.hpp"

#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// The map that takes the points of a section to where their orbits cross it after about one period.
class ReturnMap {
 public:
  ReturnMap(const VectorField& field, const Vector& point, double period, Effort& effort)
      : field_(field), period_(period), effort_(effort) {
    const Vector velocity = middle(field.rates.values().over(exactly(point)).values);
    velocity.cwiseAbs().maxCoeff(&section_.axis);
    section_.level = point[section_.axis];
    sense_ = velocity[section_.axis] > 0 ? 1 : -1;
  }

  [[nodiscard]] Index axis() const { return section_.axis; }
  /// Whether the flow crosses the section one way throughout the box.
  [[nodiscard]] bool is_transversal(const Box& box) const {
    return sign_of(field_.rates.over(box).values[section_.axis]) == sense_;
  }

  Outcome<Crossing> operator()(const std::vector<TaylorModel>& start, bool with_derivative = false) const {
    Flow flow(field_, start, effort_, with_derivative);
    const auto is_due = [&](const Vector& /*place*/, double time) { return time > 0.99 * period_; };
    while (flow.time().lo < 1.01 * period_) {
      const auto has_arrived = flow.step(section_, sense_, is_due);
      if (!has_arrived || *has_arrived) {
        return has_arrived ? flow.cross(section_) : has_arrived.failure();
      }
    }
    return Failure{Cause::other_solution, "its orbit does not return after one period"};
  }

  /// Follows a cycle once round, to see that it keeps out of the `outside` boxes, and that its period is the
  /// least. If that were a k-th of the time of return, the orbit would be back at some time in the middle
  /// third.
  Outcome<> check_whole(ProvedCycle& cycle, const std::vector<Box>& outside) const {
    Flow flow(field_, {cycle.point.begin(), cycle.point.end()}, effort_);
    cycle.is_in_box = true;
    for (Interval before = 0.0; before.lo < cycle.period.hi; before = flow.time()) {
      if (const auto stepped = flow.step(); !stepped) {
        return stepped.failure();
      }
      if (flow.time().hi > 0.33 * cycle.period.lo && before.lo < 0.67 * cycle.period.hi &&
          flow.may_have_passed(cycle.point)) {
        return Failure{Cause::other_solution, "it may be a shorter cycle that is run through several times"};
      }
      cycle.is_in_box = cycle.is_in_box && std::ranges::none_of(outside, [&](const Box& part) {
                          return flow.may_have_passed(part);
                        });
    }
    return success;
  }

 private:
  const VectorField& field_;
  double period_;
  Effort& effort_;
  Section section_;
  int sense_ = 1;
};

/// In the plane a change of sign of the displacement proves a cycle. It is the only one on a segment on which
/// the integral of the divergence is negative, since two neighbouring cycles cannot both attract. This needs
/// no derivative, and so reaches multipliers that are far nearer to 1 than Newton's method could.
Outcome<> enclose_in_plane(const ReturnMap& map, const Vector& guess, double size, ProvedCycle& cycle) {
  const Index free = 1 - map.axis();
  Failure failure{Cause::inaccurate, "its multiplier is too near 1"};
  for (const double share : {1e-6, 1e-4, 3e-3, 3e-2, 1e-9}) {
    std::vector<TaylorModel> start{Interval(guess[0]), Interval(guess[1])};
    start[free] = TaylorModel::spanning(guess[free] + plus_minus(share * size));
    const auto crossing = map(start);
    if (!crossing) {
      if (is_final(crossing.failure())) {
        return crossing.failure();
      }
      failure = share == 1e-6 ? crossing.failure() : failure;
      continue;
    }
    const TaylorModel displacement = crossing->coordinates[free] - start[free];
    if (!(displacement.over(-1.0).lo > 0 && displacement.over(1.0).hi < 0)) {
      continue;
    }
    const Interval s = bracket_zero(displacement);
    // The bounds that are reported are rounded, so uniqueness is shown for a longer segment.
    const Interval around = s + plus_minus(1e-14 * (1 + std::abs(guess[free])) / (share * size));
    Box segment = exactly(guess);
    segment[free] = hull(start[free].range(), crossing->coordinates[free].range());
    if (Interval(-1.0, 1.0).has_inside(around) && crossing->divergence.over(around).hi < 0 &&
        map.is_transversal(segment)) {
      cycle.point = exactly(guess);
      cycle.point[free] = start[free].over(s);
      cycle.period = crossing->time.over(s);
      cycle.multiplier = image_under(Op::exp, crossing->divergence.over(s) * cycle.direction);
      return success;
    }
  }
  return failure;
}

/// The matrix without the row and the column of the section's axis.
IntervalMatrix within_section(const IntervalMatrix& matrix, Index axis) {
  IntervalMatrix part(matrix.rows() - 1, matrix.rows() - 1);
  for (Index i = 0; i < part.rows(); ++i) {
    for (Index j = 0; j < part.rows(); ++j) {
      part(i, j) = matrix(i < axis ? i : i + 1, j < axis ? j : j + 1);
    }
  }
  return part;
}

/// Krawczyk's test on P(u) - u, where P is the return map.
Outcome<> enclose_in_space(const ReturnMap& map, Vector guess, ProvedCycle& cycle) {
  const Index n = guess.size();
  const IntervalMatrix identity(Matrix::Identity(n, n));
  const auto image_of = [&](const Box& box) { return map({box.begin(), box.end()}, true); };
  IntervalMatrix inverse;
  Box step;
  for (int iteration = 0;; ++iteration) {
    const auto crossing = image_of(exactly(guess));
    if (!crossing) {
      return crossing.failure();
    }
    inverse = IntervalMatrix(approximate_inverse((identity - crossing->derivative).middle()));
    step = inverse *
           list_of(positions_below(n), [&](Index i) { return crossing->coordinates[i].range() - guess[i]; });
    step[map.axis()] = 0.0;
    if (!is_bounded(step)) {
      return Failure{Cause::singular, "a multiplier is too near 1"};
    }
    if (iteration == 5 ||
        std::ranges::all_of(step, [](const Interval& x) { return x.mignitude() <= x.width(); })) {
      break;
    }
    guess += middle(step);
  }
  const double radius =
      3 * std::ranges::max(list_of(step, &Interval::magnitude)) + 1e-14 * (1 + guess.norm());
  Box offsets(n, plus_minus(radius));
  offsets[map.axis()] = 0.0;
  const auto shifted = [&](const Box& by) {
    return list_of(positions_below(n),
                   [&](Index i) { return i == map.axis() ? guess[i] : guess[i] + by[i]; });
  };
  const auto crossing = image_of(shifted(offsets));
  if (!crossing) {
    return crossing.failure();
  }
  Box image = (identity - inverse * (identity - crossing->derivative)) * offsets;
  for (Index i = 0; i < n; ++i) {
    image[i] = image[i] + step[i];
    if (i != map.axis() && !plus_minus(0.8 * radius).has_inside(image[i])) {
      return Failure{Cause::inaccurate,
                     "the return map cannot be enclosed closely enough in double precision"};
    }
  }
  cycle.point = shifted(image);
  cycle.period = crossing->time.range();
  cycle.multiplier = spectral_radius(within_section(crossing->derivative, map.axis()));
  return success;
}

/// The half-spaces beyond the sides of a box of states, in the chart's coordinates.
std::vector<Box> beyond_sides(const Chart& chart, const Box& box) {
  std::vector<Box> parts;
  for (std::size_t i = 0; i < box.size(); ++i) {
    for (const Interval& beyond : {Interval(-infinity, box[i].lo), Interval(box[i].hi, infinity)}) {
      Box part(box.size(), Interval::entire());
      part[i] = beyond;
      if (beyond.lo < beyond.hi && chart.meets(static_cast<Index>(i), beyond)) {
        parts.push_back(chart.coordinates(part));
      }
    }
  }
  return parts;
}

}  // namespace

Outcome<ProvedCycle> enclose_cycle(const Equations& equations, const Cycle& cycle, const Box& box,
                                   const Vector& scale, Effort& effort) {
  const Index n = equations.states();
  if (std::ssize(cycle.orbit) <= n || cycle.orbit.front().values.empty()) {
    return Failure{Cause::not_finite, "its orbit is not known"};
  }
  const auto state_in = [&](Index row) {
    return Vector(Vector::NullaryExpr(n, [&](Index i) { return cycle.orbit[i + 1].values[row]; }));
  };
  const Vector extremes =
      Vector::NullaryExpr(n, [&](Index i) { return cycle.min[i].value + cycle.max[i].value; });
  ProvedCycle proved{.chart = Chart(equations, extremes, scale),
                     .direction = n == 2 && cycle.multiplier > 1 ? -1 : 1};
  const VectorField& field = proved.chart.field(proved.direction);

  // The section is put where the motion is fast, and no population is tiny.
  Vector start;
  Box extent(n, Interval::none());
  double best = -infinity;
  const Index rows = std::ssize(cycle.orbit.front().values);
  for (Index row = 0; row < rows; row += 1 + rows / 100) {
    const Box u = proved.chart.coordinates(exactly(state_in(row)));
    if (!is_bounded(u)) {
      continue;
    }
    extent = hull(extent, u);
    double score = std::log(middle(field.rates.values().over(u).values).norm());
    for (Index i = 0; i < n; ++i) {
      score += proved.chart.is_logarithmic(i) ? u[i].mid() : 0.0;
    }
    if (score > best) {
      best = score;
      start = middle(u);
    }
  }
  if (start.size() == 0) {
    return Failure{Cause::not_finite, "its orbit is not known"};
  }
  const ReturnMap map(field, start, cycle.period, effort);
  const auto enclosed =
      n == 2 ? enclose_in_plane(map, start, std::min(extent[1 - map.axis()].width(), 1.0), proved)
             : enclose_in_space(map, start, proved);
  const auto checked = enclosed ? map.check_whole(proved, beyond_sides(proved.chart, box)) : enclosed;
  return checked ? Outcome(std::move(proved)) : checked.failure();
}

}  // namespace arcfold::proofs
