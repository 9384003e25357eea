#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <random>
#include <string>

#include <doctest/doctest.h>

namespace arcfold::test {

/// Seeded numbers that are the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }
  std::size_t below(std::size_t count) { return engine_() % count; }
  double sign() { return below(2) == 0 ? 1.0 : -1.0; }
  /// A size from 10^-decades to 10^decades.
  double size(double decades) { return std::pow(10.0, between(-decades, decades)); }

 private:
  std::mt19937_64 engine_;
};

/// How many seeds a test on random models takes. ARCFOLD_SEEDS=N makes it N times as many.
inline unsigned seeds(unsigned usual) {
  const char* factor = std::getenv("ARCFOLD_SEEDS");  // NOLINT(concurrency-mt-unsafe): no test sets it.
  return factor == nullptr ? usual : usual * static_cast<unsigned>(std::stoul(factor));
}

/// Equal to `expected` within a tolerance that is relative, or absolute where that is 0.
inline doctest::Approx near(double expected, double tolerance = 1e-10) {
  return doctest::Approx(expected).epsilon(tolerance).scale(expected == 0 ? 1.0 : 0.0);
}

}  // namespace arcfold::test
