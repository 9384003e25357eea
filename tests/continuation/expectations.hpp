#pragma once

#include <string>
#include <vector>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"
#include "tests/random.hpp"

namespace arcfold::test {

/// A model in the .ode format, with semicolons for line ends.
inline Model ode(std::string text) {
  std::ranges::replace(text, ';', '\n');
  return read_ode(text, "test.ode");
}

/// The diagram of equilibria.
inline Result branches(const std::string& text, const Range& range, const std::vector<Range>& box = {}) {
  return diagram(ode(text), {.vary = {range}, .box = box, .cycles = false});
}

struct Expected {
  std::string type;
  double parameter;
  std::string kind{};  ///< Or the criticality. Empty for any.
};

/// Checks that the special points are these and no others, in the order of the parameter.
inline void check_points(const Result& result, const std::vector<Expected>& expected,
                         double tolerance = 1e-10) {
  CHECK(result.status == Status::finished);
  REQUIRE(result.points.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CAPTURE(i);
    const SpecialPoint& point = result.points[i];
    CHECK(std::string(label(point.type)) == expected[i].type);
    CHECK(point.parameters.front().value == near(expected[i].parameter, tolerance));
    if (!expected[i].kind.empty()) {
      CHECK(point.kind + point.criticality == expected[i].kind);
    }
  }
}

inline const Branch& only_branch(const Result& result, const std::string& kind) {
  REQUIRE(std::ranges::count(result.branches, kind, &Branch::kind) == 1);
  return *std::ranges::find(result.branches, kind, &Branch::kind);
}

inline SpecialPoint only_point(const Result& result, PointType type) {
  const auto found = result.points_of(type);
  REQUIRE(found.size() == 1);
  return found.front();
}

/// Checks that a plane has one point of this type, and that it lies at (p, q).
inline void check_in_plane(const Result& result, PointType type, double p, double q,
                           double tolerance = 1e-7) {
  CAPTURE(label(type));
  const SpecialPoint point = only_point(result, type);
  CHECK(std::abs(point.parameters[0].value - p) < tolerance);
  CHECK(std::abs(point.parameters[1].value - q) < tolerance);
}

inline void check_no_doubts(const Result& result) {
  CAPTURE(result.warnings.empty() ? "" : result.warnings.front());
  CHECK(result.doubts.empty());
}

inline bool has_doubt(const Result& result, DoubtCode code) {
  return std::ranges::count(result.doubts, code, &Doubt::code) > 0;
}

/// Whether some warning holds the phrase.
inline bool warns(const Result& result, const std::string& phrase) {
  return std::ranges::any_of(result.warnings,
                             [&](const std::string& text) { return text.find(phrase) != std::string::npos; });
}

}  // namespace arcfold::test
