#include "continuation/engine/segment.hpp"

#include <boost/math/tools/toms748_solve.hpp>

namespace arcfold {

Segment::Segment(Curve& curve, Sample from, Sample to)
    : curve_(curve), corrector_(curve), from_(std::move(from)), to_(std::move(to)) {
  curve.enter(from_.u.size() > to_.u.size() ? from_ : to_, false);
  curve.express(from_);
  curve.express(to_);
  corrector_.weigh((from_.u + to_.u) / 2);
  length_ = corrector_.distance(from_.u, to_.u);
  for (Sample* end : {&from_, &to_}) {
    end->tangent *= length_ / corrector_.norm(end->tangent);
  }
}

const Sample& Segment::at(double s, bool examined) {
  const double r = 1 - s;
  const auto predict = [&] {
    probe_.u =
        from_.u + s * s * (3 - 2 * s) * (to_.u - from_.u) + s * r * (r * from_.tangent - s * to_.tangent);
  };
  direction_ =
      6 * s * r * (to_.u - from_.u) + r * (1 - 3 * s) * from_.tangent - s * (2 - 3 * s) * to_.tangent;
  predict();
  converged_ = corrector_.correct(probe_, direction_, 0.2 * length_ + curve_.control().match);
  if (!converged_) {
    predict();
    corrector_.accept(probe_, direction_);
  }
  if (examined) {
    curve_.examine(probe_);
  } else {
    curve_.glance(probe_);
  }
  return probe_;
}

double Segment::root(const std::function<double(const Sample&)>& value, double low, double high,
                     double at_low, double at_high, bool examined) {
  // Rounding can leave a bracket without width or without a change of sign.
  if (!(low < high) || !(std::min(at_low, at_high) < 0 && std::max(at_low, at_high) > 0)) {
    return std::abs(at_low) <= std::abs(at_high) ? low : high;
  }
  const auto function = [&](double s) {
    const double result = value(at(s, examined));
    return std::isfinite(result) ? result
                                 : 0.0;  // A pole stops the search; the caller sees that it is no root.
  };
  const double resolution = std::max(4 * epsilon, 1e-3 * curve_.control().tolerance / length_);
  std::uintmax_t evaluations = 50;
  const auto [a, b] = boost::math::tools::toms748_solve(
      function, low, high, at_low, at_high, [=](double x, double y) { return y - x <= resolution; },
      evaluations);
  return (a + b) / 2;
}

bool is_near_chord(const double* from, const double* to, const Vector& target, const Vector& scale,
                   double match) {
  double chord = 0.0;
  double offset = 0.0;
  double along = 0.0;
  for (Index i = 0; i < scale.size(); ++i) {
    const double d = (to[i] - from[i]) / scale[i];
    const double e = (target[i] - from[i]) / scale[i];
    chord += d * d;
    offset += e * e;
    along += d * e;
  }
  const double s = chord > 0 ? std::clamp(along / chord, 0.0, 1.0) : 0.0;
  return offset - 2 * s * along + s * s * chord <= 0.04 * chord + match * match;
}

std::optional<Sample> find_place(Curve& curve, const Sample& from, const Sample& to, const Vector& row) {
  const Vector scale = curve.place_scale(row);
  const auto offset = [&](const Sample& sample) {
    return Vector((sample.row.head(scale.size()) - row.head(scale.size())).cwiseQuotient(scale));
  };
  const Vector chord = offset(to) - offset(from);
  const double match = std::min(curve.control().match, 0.01 * chord.norm() + 100 * curve.control().tolerance);
  // The secant method, on the offset along the chord.
  Segment segment(curve, from, to);
  double s = 0.0;
  double slope = chord.squaredNorm();
  double along = offset(from).dot(chord);
  for (int iteration = 0; iteration < 8; ++iteration) {
    const double next = slope > 0 ? std::clamp(s - along / slope, 0.0, 1.0) : 0.0;
    const Sample& sample = segment.at(next, false);
    const Vector miss = offset(sample);
    if (miss.norm() <= match) {
      return sample;
    }
    if (std::abs(next - s) < 1e-9) {
      break;
    }
    slope = (miss.dot(chord) - along) / (next - s);
    along = miss.dot(chord);
    s = next;
  }
  return std::nullopt;
}

bool passes_through(Curve& curve, const Path& path, const Vector& row,
                    const std::function<bool(const PathPoint&)>& is_same) {
  const Vector scale = curve.place_scale(row);
  const double match = curve.control().match;
  const auto row_at = [&](Index i) { return path.view(i, &Sample::row).data(); };
  if (path.size() == 1) {
    return is_near_chord(row_at(0), row_at(0), row, scale, match);
  }
  for (Index i = 0; i + 1 < path.size(); ++i) {
    if (is_near_chord(row_at(i), row_at(i + 1), row, scale, match)) {
      if (const auto found = find_place(curve, path[i], path[i + 1], row);
          found && (!is_same || is_same({static_cast<double>(i), *found}))) {
        return true;
      }
    }
  }
  return false;
}

bool covers(Curve& curve, const Path& path, const Path& part) {
  return std::ranges::all_of(std::array{0.5, 0.2, 0.8}, [&](double share) {
    const auto i = static_cast<Index>(share * static_cast<double>(part.size()));
    return passes_through(curve, path, part.view(i, &Sample::row));
  });
}

}  // namespace arcfold
