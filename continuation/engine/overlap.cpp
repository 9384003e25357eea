
#include "continuation/engine/segment.hpp"

namespace arcfold {

bool is_near_chord(const double* from, const double* to, const Vector& place, const Vector& scale,
                   double match) {
  double chord = 0.0;
  double offset = 0.0;
  double along = 0.0;
  for (Index i = 0; i < scale.size(); ++i) {
    const double d = (to[i] - from[i]) / scale[i];
    const double e = (place[i] - from[i]) / scale[i];
    chord += d * d;
    offset += e * e;
    along += d * e;
  }
  const double s = chord > 0 ? std::clamp(along / chord, 0.0, 1.0) : 0.0;
  return offset - 2 * s * along + s * s * chord <= 0.04 * chord + match * match;
}

std::optional<Sample> find_place(Curve& curve, const Sample& from, const Sample& to, const Vector& place,
                                 Detail detail) {
  const Vector scale = curve.place_scale(place);
  const auto offset = [&](const Sample& sample) {
    return Vector((sample.place - place).cwiseQuotient(scale));
  };
  const Vector chord = offset(to) - offset(from);
  const StepControl control = curve.control();
  const double match = std::min(control.match, 0.01 * chord.norm() + 100 * control.tolerance);
  // The secant method finds where the offset along the chord vanishes.
  Segment segment(curve, from, to);
  double s = 0.0;
  double slope = chord.squaredNorm();
  double along = offset(from).dot(chord);
  for (int iteration = 0; iteration < 8; ++iteration) {
    const double next = slope > 0 ? std::clamp(s - along / slope, 0.0, 1.0) : 0.0;
    const auto sample = segment.at(next, detail);
    if (!sample) {
      break;  // The place then counts as new, and at worst its branch is traced again.
    }
    const Vector miss = offset(**sample);
    if (miss.norm() <= match) {
      return **sample;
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

bool passes_through(Curve& curve, const Path& path, const Vector& place,
                    const std::function<bool(const PathPoint&)>& is_same) {
  const Vector scale = curve.place_scale(place);
  const double match = curve.control().match;
  const auto place_at = [&](Index i) { return path.view(i, &Sample::place).data(); };
  if (path.size() == 1) {
    return is_near_chord(place_at(0), place_at(0), place, scale, match);
  }
  for (Index i = 0; i + 1 < path.size(); ++i) {
    if (is_near_chord(place_at(i), place_at(i + 1), place, scale, match)) {
      if (const auto found = find_place(curve, path[i], path[i + 1], place, Detail::cheap);
          found && (!is_same || is_same({static_cast<double>(i), *found}))) {
        return true;
      }
    }
  }
  return false;
}

Match Curve::match(const Path& path, const Sample& point) {
  return passes_through(*this, path, point.place) ? Match::traced : Match::none;
}

bool covers(Curve& curve, const Path& path, const Path& part) {
  const auto index = [&](double share) {
    return static_cast<Index>(std::round(share * static_cast<double>(part.size() - 1)));
  };
  const auto is_passed = [&](double share) {
    return passes_through(curve, path, part.view(index(share), &Sample::place));
  };
  return std::ranges::all_of(std::array{0.5, 0.2, 0.8, 0.07, 0.93}, is_passed) &&
         curve.match(path, part[index(0.5)]) != Match::none;
}

}  // namespace arcfold
