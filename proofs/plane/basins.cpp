#include "proofs/plane/basins.hpp"

#include "proofs/algebra/subdivision.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

constexpr int most_steps = 3000;

/// The same as `enclose_by_one_turn`, for one start on the line through the sink on which u_0 is fixed.
std::optional<Box> one_turn_from(const VectorField& field, const Box& start, double centre, const Box& box,
                                 Effort& effort) {
  const Section section{0, start[0].lo};
  const int sense = sign_of(field.rates.over(start).values[0]);
  Flow flow(field, {start.begin(), start.end()}, effort);
  Box around = hull(box, start);
  for (int count = 0; count < most_steps && sense != 0; ++count) {
    const auto has_arrived =
        flow.step(section, sense, [&](const Vector& place, double /*time*/) { return place[1] > centre; });
    if (!has_arrived || flow.may_have_passed(box)) {
      return std::nullopt;
    }
    around = hull(around, flow.tube());
    if (*has_arrived) {
      const auto crossing = flow.cross(section);
      if (!crossing || flow.may_have_passed(box) || !(crossing->time.range().lo > 0)) {
        return std::nullopt;
      }
      const Box segment{section.level, hull(start[1], crossing->coordinates[1].range())};
      const bool is_closed =
          !meet(segment, box) && subdivide(segment, Vector::Ones(2), 200, effort, [&](const Box& part) {
            return sign_of(field.rates.over(part).values[0]) == sense;
          });
      return is_closed ? std::optional(hull(around, flow.tube())) : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace

bool LyapunovEllipse::contains(const Box& box) const {
  const Interval x = box[0] - centre[0];
  const Interval y = box[1] - centre[1];
  // The form is convex, so it is greatest at a corner.
  const auto is_inside = [&](const Interval& a, const Interval& b) {
    return (a * a * form(0, 0) + a * b * (2 * form(0, 1)) + b * b * form(1, 1)).hi <= level;
  };
  return is_inside(x.lo, y.lo) && is_inside(x.lo, y.hi) && is_inside(x.hi, y.lo) && is_inside(x.hi, y.hi);
}

Outcome<LyapunovEllipse> lyapunov_ellipse(const Chart& chart, const Box& equilibrium) {
  const Failure neutral{Cause::singular, "the equilibrium at " + chart.describe(equilibrium) +
                                             " cannot be told from a centre or a Hopf point"};
  const auto jacobian = chart.field(1).rates.jacobian(equilibrium);
  const int direction = jacobian ? -sign_of(trace(*jacobian)) : 0;
  if (direction == 0) {
    return neutral;
  }
  // With B = A - trace I, the matrix P = det I + B'B solves A'P + PA = 2 trace det I.
  const Matrix a = jacobian->middle();
  const Matrix b = a - a.trace() * Matrix::Identity(2, 2);
  Matrix form = (a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0)) * Matrix::Identity(2, 2) + b.transpose() * b;
  form(1, 0) = form(0, 1);
  const Interval volume = determinant(IntervalMatrix(form));
  if (!(volume.lo > 0 && form(0, 0) > 0)) {
    return neutral;
  }
  for (double share = 1.0; share > 1e-28; share /= 4) {
    const double level = share * volume.lo / form.trace();
    Box box = equilibrium;
    for (const Index i : {0, 1}) {
      box[i] = box[i] + plus_minus(image_under(Op::sqrt, Interval(level) * form(1 - i, 1 - i) / volume).hi);
    }
    // By the mean value theorem f(u) = J (u - centre), for some J among these.
    if (const auto slopes = chart.field(direction).rates.jacobian(box)) {
      const IntervalMatrix s = IntervalMatrix(form) * *slopes;
      const Interval mixed = abs(s(0, 1) + s(1, 0));
      if (s(0, 0).hi < 0 && (s(0, 0) * s(1, 1) * 4.0 - mixed * mixed).lo > 0) {
        return LyapunovEllipse{equilibrium, direction, form, level};
      }
    }
  }
  return neutral;
}

bool dies_out(const Chart& chart, int direction, const Box& box) {
  const auto rate = [&](Index i, const Box& part) {
    const Image image = chart.field(direction).rates.values().over(part);
    return image.is_smooth ? image.values[i] : Interval::entire();
  };
  for (const Index i : {0, 1}) {
    const Index other = 1 - i;
    if (!chart.is_logarithmic(i) || !(rate(i, box).hi < 0)) {
      continue;
    }
    // A strip that reaches to the plane holds the orbits, if the flow enters it through its other sides.
    for (const double margin : {0.05, 0.3, 1.0, infinity}) {
      Box strip = box;
      strip[i].lo = -infinity;
      strip[other] = {box[other].lo - margin, box[other].hi + (std::isinf(margin) ? 0.05 : margin)};
      const auto rate_at = [&](double side) {
        Box edge = strip;
        edge[other] = side;
        return rate(other, edge);
      };
      if (rate(i, strip).hi < 0 && rate_at(strip[other].hi).hi < 0 &&
          (std::isinf(margin) ? chart.is_logarithmic(other) : rate_at(strip[other].lo).lo > 0)) {
        return true;
      }
    }
  }
  return false;
}

std::optional<Box> enclose_by_one_turn(const Chart& chart, const LyapunovEllipse& sink, const Box& box,
                                       Effort& effort) {
  if (!lies_in(sink.centre, box)) {
    return std::nullopt;
  }
  for (double margin = 0.02 * box[1].width(); margin < 30 * box[1].width(); margin *= 1.5) {
    const Box start{sink.centre[0].mid(), box[1].hi + margin};
    if (auto around = one_turn_from(chart.field(1), start, sink.centre[1].mid(), box, effort)) {
      return around;
    }
  }
  return std::nullopt;
}

Outcome<> follow_border(const Chart& chart, const LyapunovEllipse& sink, const Box& box, Effort& effort) {
  std::optional<Box> lost;  // A segment whose orbits go on for too long. Halving it would not help.
  const auto settles = [&](const Box& segment) {
    Flow flow(chart.field(1), list_of(segment, &TaylorModel::spanning), effort);
    for (int count = 0; count < most_steps && !lost; ++count) {
      if (!flow.step()) {
        return false;
      }
      if (sink.contains(flow.hull())) {
        return true;
      }
    }
    lost = lost.value_or(segment);
    return true;
  };
  for (int number = 0; number < 4; ++number) {
    Box side = box;
    side[number / 2] = number % 2 == 1 ? box[number / 2].hi : box[number / 2].lo;
    const Coverage coverage = subdivide(side, Vector::Ones(2), 600, effort, settles);
    if (!coverage || lost) {
      return coverage.stop.value_or(Failure{
          Cause::diverged,
          "the orbit from " + chart.describe(lost ? *lost : *coverage.gap) + " could not be followed to it"});
    }
  }
  return success;
}

}  // namespace arcfold::proofs
