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

inline bool has_doubt(const Result& result, DoubtCode code) {
  return std::ranges::count(result.doubts, code, &Doubt::code) > 0;
}

/// Whether some warning holds the phrase.
inline bool warns(const Result& result, const std::string& phrase) {
  return std::ranges::any_of(result.warnings,
                             [&](const std::string& text) { return text.find(phrase) != std::string::npos; });
}

}  // namespace arcfold::test
