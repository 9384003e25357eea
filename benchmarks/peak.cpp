// Prints the operations a second that one core reaches on independent multiply-adds of four doubles.

#include <algorithm>
#include <cstdio>
#include <ctime>

#include "continuation/collocation/fused.hpp"

namespace {

constexpr int chains = 12;
constexpr long rounds = 2'000'000;

}  // namespace

ARCFOLD_FUSED static double multiply_and_add(double factor) {
  arcfold::Registers<chains> sums{};
  for (int k = 0; k < chains; ++k) {
    sums[k] = arcfold::Lanes{} + factor * k;
  }
  for (long round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (auto& sum : sums.groups) {
      sum = sum * factor + 1.0;
    }
  }
  arcfold::Lanes total{};
  for (const auto& sum : sums.groups) {
    total += sum;
  }
  return total[0] + total[1] + total[2] + total[3];
}

int main() {
  volatile double value = 0.5;
  double best = 0.0;
  for (int trial = 0; trial < 20; ++trial) {
    const std::clock_t start = std::clock();
    value = 1 / multiply_and_add(value);
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    best = std::max(best, 2.0 * arcfold::lane_count * chains * rounds / seconds);
  }
  std::printf("%g\n", best);
}
