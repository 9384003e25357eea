#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace arcfold {

inline constexpr int lane_count = 4;

/// Four doubles that are computed on together. It may stand for any four adjacent doubles.
using Lanes [[gnu::vector_size(lane_count * sizeof(double)), gnu::aligned(sizeof(double)), gnu::may_alias]] =
    double;

[[nodiscard]] inline const Lanes* lanes(const double* numbers) {
  return reinterpret_cast<const Lanes*>(numbers);
}
[[nodiscard]] inline Lanes* lanes(double* numbers) { return reinterpret_cast<Lanes*>(numbers); }

/// Doubles in groups of four, none of which straddles two cache lines.
class LaneBuffer {
 public:
  void resize(std::ptrdiff_t doubles) {
    groups_.resize(static_cast<std::size_t>((doubles + lane_count - 1) / lane_count));
  }
  [[nodiscard]] std::ptrdiff_t size() const { return std::ssize(groups_) * lane_count; }
  [[nodiscard]] double* data() { return reinterpret_cast<double*>(groups_.data()); }
  [[nodiscard]] const double* data() const { return reinterpret_cast<const double*>(groups_.data()); }
  double& operator[](std::ptrdiff_t i) { return data()[i]; }

 private:
  struct alignas(sizeof(Lanes)) Group {
    std::array<double, lane_count> values;
  };
  std::vector<Group> groups_;
};

}  // namespace arcfold

/// Compiles a function twice, and picks at run time: for AVX2, and for any processor. Both round alike.
/// It goes on a plain function whose work is inlined. The dispatch runs too early for ThreadSanitizer.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__SANITIZE_THREAD__)
#define ARCFOLD_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define ARCFOLD_VECTORISED
#endif
