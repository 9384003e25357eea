#include "continuation/collocation/kernels.hpp"

#include <utility>

#include "continuation/collocation/fused.hpp"

namespace arcfold {
namespace {

constexpr int stages = GaussScheme::stages;

#define ARCFOLD_INLINE __attribute__((always_inline))

/// Calls `body` with each of 0 to Count - 1 as a constant. Compilers do not unroll nested loops this far.
template <Index Count, class Body>
[[gnu::always_inline]] inline void unroll(Body body) {
  [&]<Index... I>(std::integer_sequence<Index, I...> /*indices*/) ARCFOLD_INLINE {
    (body(std::integral_constant<Index, I>()), ...);
  }(std::make_integer_sequence<Index, Count>());
}

/// The kernels, for sizes that are known at compile time, or not if N is 0.
template <Index N, Index K>
struct Kernel {
  explicit Kernel(const LaneBlock& given) : block(given) {}

  [[nodiscard]] Index n() const { return N > 0 ? N : block.n; }
  [[nodiscard]] Index k() const { return N > 0 ? K : block.k; }
  [[nodiscard]] Index rows() const { return stages * n(); }
  [[nodiscard]] Index sides() const { return n() + k() + 2; }
  [[nodiscard]] Lanes* row(Index r) const { return lanes(block.work) + r * (rows() + sides()); }
  [[nodiscard]] const Lanes* slope(Index r, Index c) const {
    return lanes(block.slopes[r * (n() + k()) + c]);
  }

  /// The whole system, for elimination with pivoting.
  void assemble(const GaussScheme& gauss) const {
    const Index n = this->n();
    const Lanes duration = *lanes(block.durations);
    for (int i = 0; i < stages; ++i) {
      const Lanes w0 = -gauss.a[i][0] * duration;
      const Lanes w1 = -gauss.a[i][1] * duration;
      const Lanes w2 = -gauss.a[i][2] * duration;
      const Lanes w3 = -gauss.a[i][3] * duration;
      for (Index r = 0; r < n; ++r) {
        Lanes* out = row(i * n + r);
        for (Index c = 0; c < n; ++c) {
          const Lanes* j = slope(r, c);
          out[c] = w0 * j[0];
          out[n + c] = w1 * j[1];
          out[2 * n + c] = w2 * j[2];
          out[3 * n + c] = w3 * j[3];
        }
        out[i * n + r] += 1.0;
        write_sides(gauss, i, r, out + rows());
      }
    }
  }

  /// The right-hand sides of stage i of state r.
  [[gnu::always_inline]] void write_sides(const GaussScheme& gauss, Index i, Index r, Lanes* side) const {
    const Index n = this->n();
    const Index k = this->k();
    const Lanes* x = lanes(block.values);
    const Lanes duration = *lanes(block.durations);
    const auto& a = gauss.a[i];
#pragma GCC unroll 4
    for (Index c = 0; c < n; ++c) {
      side[c] = Lanes{} + (r == c ? 1.0 : 0.0);
    }
#pragma GCC unroll 4
    for (Index c = n; c <= n + k; ++c) {
      const Lanes* j = c < n + k ? slope(r, c) : lanes(block.rates[r]);
      side[c] = duration * ((a[0] * j[0] + a[1] * j[1]) + (a[2] * j[2] + a[3] * j[3]));
    }
    side[n + k + 1] = (x[r] - x[(i + 1) * n + r]) + side[n + k];
  }

  /// Assembles and eliminates row R of the matrix, which stays in registers meanwhile. The inverse of its
  /// pivot is stored in the pivot's place.
  template <Index R>
  [[gnu::always_inline]] void eliminate_row(const GaussScheme& gauss, Lanes& least) const {
    constexpr Index size = stages * N;
    constexpr Index stage = R / N;
    Lanes* factors = lanes(block.work);
    const Lanes duration = *lanes(block.durations);
    Registers<size> row;
    unroll<size>([&](auto c) ARCFOLD_INLINE {
      row[c] = (c == R ? 1.0 : 0.0) - gauss.a[stage][c / N] * duration * slope(R % N, c % N)[c / N];
    });
    unroll<R>([&](auto p) ARCFOLD_INLINE {
      factors[R * size + p] = row[p];
      unroll<size - 1 - p>([&](auto k)
                               ARCFOLD_INLINE { row[p + 1 + k] -= row[p] * factors[p * size + p + 1 + k]; });
    });
    const Lanes square = row[R] * row[R];
    least = square < least ? square : least;
    const Lanes inverse = factors[R * size + R] = 1.0 / row[R];
    unroll<size - 1 - R>([&](auto k)
                             ARCFOLD_INLINE { factors[R * size + R + 1 + k] = row[R + 1 + k] * inverse; });
  }

  /// Takes from row R of the stage map the rows from `First` on, `Count` of them, by their factors.
  template <Index R, Index First, Index Count, bool IsForward>
  [[gnu::always_inline]] void substitute(const GaussScheme& gauss) const {
    constexpr Index width = N + K + 2;
    const Lanes* factors = lanes(block.work) + R * stages * N;
    Lanes* map = lanes(block.stage_map);
    Registers<width> side;
    if constexpr (IsForward) {
      write_sides(gauss, R / N, R % N, &side[0]);
    } else {
      unroll<width>([&](auto c) ARCFOLD_INLINE { side[c] = map[R * width + c]; });
    }
    // The row that was finished last comes last, so that the others need not wait for it.
    unroll<Count>([&](auto k) ARCFOLD_INLINE {
      constexpr Index p = IsForward ? First + k : First + Count - 1 - k;
      const Lanes factor = factors[p];
      unroll<width>([&](auto c) ARCFOLD_INLINE { side[c] -= factor * map[p * width + c]; });
    });
    const Lanes inverse = factors[R];
    unroll<width>([&](auto c)
                      ARCFOLD_INLINE { map[R * width + c] = IsForward ? side[c] * inverse : side[c]; });
  }

  /// Elimination without pivoting, which suits a matrix near the identity. Its pivots do not depend on
  /// units, so a small one shows reliably when it does not suit.
  [[nodiscard, gnu::always_inline]] bool eliminate(const GaussScheme& gauss) const {
    constexpr Index size = stages * N;
    Lanes least = Lanes{} + 1.0;
    unroll<size>([&](auto r) ARCFOLD_INLINE {
      eliminate_row<r>(gauss, least);
      substitute<r, 0, r, true>(gauss);
    });
    unroll<size - 1>([&](auto k)
                         ARCFOLD_INLINE { substitute<size - 2 - k, size - 1 - k, k + 1, false>(gauss); });
    return std::min(std::min(least[0], least[1]), std::min(least[2], least[3])) > 1e-3;
  }

  /// The right end is an extrapolation of the five points, whose weights sum to 1 with 1 for the first.
  [[gnu::always_inline]] void finish(const GaussScheme& gauss) const {
    const Index n = this->n();
    const Index sides = this->sides();
    const Lanes* x = lanes(block.values);
    const Lanes duration = *lanes(block.durations);
    const auto& w = gauss.to_end;
    Lanes divergence{};
    Lanes stiffness{};
    for (Index r = 0; r < n; ++r) {
      Lanes* out = lanes(block.transition) + r * sides;
      const Lanes* map = lanes(block.stage_map) + r * sides;
      const Index stride = n * sides;
#pragma GCC unroll 6
      for (Index c = 0; c < sides; ++c) {
        out[c] = (w[1] * map[c] + w[2] * map[stride + c]) +
                 (w[3] * map[2 * stride + c] + w[4] * map[3 * stride + c]);
      }
      out[r] += 1.0;
      Lanes rise{};
#pragma GCC unroll 4
      for (int i = 0; i < stages; ++i) {
        rise += w[i + 1] * (x[(i + 1) * n + r] - x[r]);
        lanes(block.stage_rates)[(i + 1) * n + r] = lanes(block.rates[r])[i];
        divergence += gauss.b[i] * slope(r, r)[i];
      }
      out[sides - 1] += rise;
      for (Index c = 0; c < n; ++c) {
        const Lanes loop = slope(r, c)[1] * slope(c, r)[1];
        stiffness += loop < 0 ? -loop : loop;
      }
    }
    *lanes(block.divergence) += duration * divergence;
    *lanes(block.stiffness) = duration * duration * stiffness;
  }

  [[nodiscard, gnu::always_inline]] bool condense(const GaussScheme& gauss) const {
    const bool is_stable = eliminate(gauss);
    finish(gauss);
    return is_stable;
  }

  const LaneBlock block;
};

}  // namespace

ARCFOLD_FUSED static bool condense_fused(const LaneBlock& block, const GaussScheme& gauss,
                                         StageSolver* general) {
  if (general != nullptr) {
    const Kernel<0, 0> kernel(block);
    for (Index row = 0; row < kernel.rows(); ++row) {
      kernel.write_sides(gauss, row / block.n, row % block.n, lanes(block.stage_map) + row * kernel.sides());
    }
    const bool is_stable = general->solve(block.slopes, block.durations, block.stage_map, kernel.sides());
    kernel.finish(gauss);
    return is_stable;
  }
  if (block.n == 3) {
    return block.k == 1 ? Kernel<3, 1>(block).condense(gauss) : Kernel<3, 2>(block).condense(gauss);
  }
  return block.k == 1 ? Kernel<2, 1>(block).condense(gauss) : Kernel<2, 2>(block).condense(gauss);
}

namespace {

/// out[c] = sum over r of weights[r] matrix[r][c], for `Width` neighbouring columns of one block.
template <Index Width>
[[gnu::always_inline]] inline void sum_rows(const Lanes* weights, const Lanes* matrix, Lanes* out, Index rows,
                                            Index columns) {
  Registers<Width> sums{};
  for (Index r = 0; r < rows; ++r) {
    unroll<Width>([&](auto c) ARCFOLD_INLINE { sums[c] += weights[r] * matrix[r * columns + c]; });
  }
  unroll<Width>([&](auto c) ARCFOLD_INLINE { out[c] = sums[c]; });
}

}  // namespace

ARCFOLD_FUSED static void multiply_left_fused(const double* weights, Index stride, const double* matrix,
                                              double* out, Index blocks, Index rows, Index columns) {
  for (Index block = 0; block < blocks; ++block) {
    const Lanes* w = lanes(weights) + block * stride;
    const Lanes* m = lanes(matrix) + block * rows * columns;
    Lanes* sums = lanes(out) + block * columns;
    if (columns == 5) {
      sum_rows<5>(w, m, sums, rows, 5);
    } else if (columns == 6) {
      sum_rows<6>(w, m, sums, rows, 6);
    } else if (columns == 3) {
      sum_rows<3>(w, m, sums, rows, 3);
    } else {
      for (Index c = 0; c < columns; c += 4) {
        const Index first = std::min(c, columns - 4);
        sum_rows<4>(w, m + first, sums + first, rows, columns);
      }
    }
  }
}

ARCFOLD_FUSED static void multiply_right_fused(const double* matrix, const double* y, double* out,
                                               Index blocks, Index n, Index columns) {
  const Lanes* m = lanes(matrix);
  Lanes* next = lanes(out);
  for (Index block = 0; block < blocks; ++block) {
    const Lanes* v = lanes(y) + block * columns;
    for (Index r = 0; r < n; ++r) {
      *next++ = v[r];
    }
    for (Index r = 0; r < n; ++r, m += stages * columns) {
      Registers<stages> sums{};
      for (Index c = 0; c < columns; ++c) {
        unroll<stages>([&](auto i) ARCFOLD_INLINE { sums[i] += m[i * columns + c] * v[c]; });
      }
      unroll<stages>([&](auto i) ARCFOLD_INLINE { *next++ = sums[i]; });
    }
  }
}

// The versioned functions stay private to this file, so that no declaration has to repeat their targets.

bool condense_in_lanes(const LaneBlock& block, StageSolver* general) {
  return condense_fused(block, Mesh::scheme(), general);
}

void multiply_left(const double* weights, Index stride, const double* matrix, double* out, Index blocks,
                   Index rows, Index columns) {
  multiply_left_fused(weights, stride, matrix, out, blocks, rows, columns);
}

void multiply_right(const double* matrix, const double* y, double* out, Index blocks, Index n,
                    Index columns) {
  multiply_right_fused(matrix, y, out, blocks, n, columns);
}

void assemble_stages(const LaneBlock& block) { Kernel<0, 0>(block).assemble(Mesh::scheme()); }
void finish_stages(const LaneBlock& block) { Kernel<0, 0>(block).finish(Mesh::scheme()); }

}  // namespace arcfold
