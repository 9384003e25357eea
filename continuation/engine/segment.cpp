#include "continuation/engine/segment.hpp"

#include <utility>

#include <boost/math/tools/toms748_solve.hpp>

namespace arcfold {

/// Brings both ends onto the mesh of one of them, and returns the point midway between them. That is the
/// finer mesh, unless they lie much nearer each other on the other. A moving mesh fits only the sample from
/// which it set out.
const Sample& Segment::on_one_mesh(Curve& curve, Sample& from, Sample& to, Sample& middle) {
  if (curve.has_free_phase() && !is_same_mesh(from.mesh, to.mesh)) {
    const auto gap_on_mesh_of = [&](const Sample& kept, Sample& moved) {
      curve.transfer(moved, kept);
      return Corrector(curve, kept).distance(kept.u, moved.u);
    };
    Sample& fine = from.u.size() > to.u.size() ? from : to;
    Sample& coarse = from.u.size() > to.u.size() ? to : from;
    Sample refined = coarse;
    Sample coarsened = fine;
    if (gap_on_mesh_of(fine, refined) <= 1.2 * gap_on_mesh_of(coarse, coarsened)) {
      coarse = std::move(refined);
    } else {
      fine = std::move(coarsened);
    }
  }
  curve.transfer(from, to);
  middle.mesh = to.mesh;
  middle.u = (from.u + to.u) / 2;
  return middle;
}

Segment::Segment(Curve& curve, Sample from, Sample to)
    : curve_(curve),
      control_(curve.control()),
      from_(std::move(from)),
      to_(std::move(to)),
      corrector_(curve, control_, on_one_mesh(curve, from_, to_, probe_)),
      length_(corrector_.distance(from_.u, to_.u)) {
  for (Sample* end : {&from_, &to_}) {
    end->tangent *= length_ / corrector_.norm(end->tangent);
  }
}

Outcome<const Sample*> Segment::at(double s, Detail detail) {
  if (curve_.problem().monitor().is_overdue()) {
    return Failure{Cause::stopped};
  }
  if (s == position_ && is_probe_full_) {
    return &probe_;
  }
  position_ = s;
  is_probe_full_ = false;
  const double r = 1 - s;
  probe_.u =
      from_.u + s * s * (3 - 2 * s) * (to_.u - from_.u) + s * r * (r * from_.tangent - s * to_.tangent);
  direction_ =
      6 * s * r * (to_.u - from_.u) + r * (1 - 3 * s) * from_.tangent - s * (2 - 3 * s) * to_.tangent;
  const auto linear = corrector_.correct(probe_, direction_, 0.2 * length_ + control_.match);
  if (!linear) {
    return linear.failure();
  }
  (*linear)->evaluate(probe_, detail);
  is_probe_full_ = detail == Detail::full && curve_.problem().is_sparse();
  return &probe_;
}

double Segment::narrow(const Function& function, double s, Detail detail, Bracket& bracket) {
  const auto sample = at(s, detail);
  const double value = sample ? function(**sample) : undefined;
  if (!std::isfinite(value)) {
    return undefined;
  }
  if (value == 0) {
    bracket = {s, s, 0.0, 0.0};
  } else if ((value < 0) == (bracket.at_low < 0)) {
    bracket = {s, bracket.high, value, bracket.at_high};
  } else {
    bracket = {bracket.low, s, bracket.at_low, value};
  }
  return value;
}

Segment::Zero Segment::zero_of(const Function& function, Bracket bracket, Detail detail) {
  const double resolution =
      std::max(4 * epsilon, (curve_.has_free_phase() ? 0.1 : 1e-3) * control_.tolerance / length_);
  const auto is_open = [&] {
    return bracket.high - bracket.low > resolution && std::min(bracket.at_low, bracket.at_high) < 0 &&
           std::max(bracket.at_low, bracket.at_high) > 0;
  };
  for (int round = 0; round < 3 && is_open(); ++round) {
    std::optional<double> gap;  // Where the curve or the function has no value. A zero stops the solver.
    double last = undefined;
    const auto value = [&](double s) {
      const double apart = std::abs(s - position_);
      const double found = narrow(function, s, detail, bracket);
      // A point of a curve of orbits is costly, so none is spent on closing the bracket once the secant
      // through two close points shows that the zero is reached.
      if (const double change = std::abs(found - std::exchange(last, found));
          curve_.has_free_phase() && apart < 1e-3 && std::abs(found) * apart < resolution * change) {
        bracket = {s, s, 0.0, 0.0};
        return 0.0;
      }
      gap = std::isnan(found) ? std::optional(s) : gap;
      return std::isnan(found) ? 0.0 : found;
    };
    std::uintmax_t evaluations = 50;
    const Bracket first = bracket;
    boost::math::tools::toms748_solve(
        value, first.low, first.high, first.at_low, first.at_high,
        [=](double a, double b) { return b - a <= resolution; }, evaluations);
    if (!gap) {
      break;
    }
    // Newton's method fails at a singular point of the curve, and that is often the very zero that is
    // sought. So the bracket closes in on the gap from both sides, as far as the method works.
    for (const double side : {-1.0, 1.0}) {
      for (const double offset : {1e-13, 1e-10, 1e-8, 1e-6, 1e-4, 3e-3, 0.05}) {
        const double s = *gap + side * offset;
        if (s <= bracket.low || s >= bracket.high || !std::isnan(narrow(function, s, detail, bracket))) {
          break;
        }
      }
    }
    if (bracket.low < *gap && *gap < bracket.high) {
      break;
    }
  }
  const double s = std::abs(bracket.at_low) <= std::abs(bracket.at_high) ? bracket.low : bracket.high;
  const bool is_resolved = !is_open() || (bracket.high - bracket.low) * length_ <= control_.match;
  if (const auto sample = s > 0 && s < 1 ? at(s) : Failure{}) {
    return {{s, **sample}, is_resolved};
  }
  return {{std::round(s), s < 0.5 ? from_ : to_}, is_resolved && s == std::round(s)};
}

Segment::Zero Segment::near_zero_of(const Function& function, const Bracket& bracket, double share) {
  const double enough = share * std::min(std::abs(bracket.at_low), std::abs(bracket.at_high));
  return zero_of(
      [&](const Sample& sample) {
        const double value = function(sample);
        return std::abs(value) < enough ? 0.0 : value;
      },
      bracket);
}

}  // namespace arcfold
