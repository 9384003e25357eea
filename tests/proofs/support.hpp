#pragma once

#include <fmt/core.h>

#include "core/numbers/precise.hpp"
#include "proofs/algebra/equations.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {

inline bool holds(const Interval& bounds, const Precise& value) {
  return bounds.lo <= value && value <= bounds.hi;
}

inline proofs::Equations equations(const std::string& text) {
  const auto found = proofs::equations_of(ode(text));
  REQUIRE(found);
  return *found;
}

/// Checks that the bounds of this name hold the value, and are no wider than a share of it, or of 1.
inline void check_bounds(const std::vector<Range>& bounds, const std::string& name, const Precise& value,
                         double width = 1e-14) {
  CAPTURE(name);
  const auto found = std::ranges::find(bounds, name, &Range::name);
  REQUIRE(found != bounds.end());
  CAPTURE(fmt::format("[{}, {}] for {}", found->lower, found->upper, value.str(20)));
  CHECK(holds({found->lower, found->upper}, value));
  CHECK(found->upper - found->lower <= width * std::max(std::abs(static_cast<double>(value)), 1.0));
}

inline Options proving(Options options = {}) {
  options.prove = true;
  return options;
}

}  // namespace arcfold::test
