#include "continuation/collocation/stage_solver.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "continuation/collocation/fused.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

constexpr Index stages = GaussScheme::stages;
constexpr Index block_size = stages * stages;

/// Four rows of groups of lanes.
struct Rows {
  Lanes* first;
  Index stride;

  [[nodiscard]] Lanes& at(Index row, Index column) const { return first[row * stride + column]; }
};

/// to -= m from, or to = m from, where `to` may be `from`.
template <bool Subtracts>
[[gnu::always_inline]] inline void multiply(const Lanes* m, const Rows& from, const Rows& to, Index columns) {
  for (Index c = 0; c < columns; ++c) {
    const Lanes x0 = from.at(0, c);
    const Lanes x1 = from.at(1, c);
    const Lanes x2 = from.at(2, c);
    const Lanes x3 = from.at(3, c);
#pragma GCC unroll 4
    for (Index r = 0; r < stages; ++r) {
      const Lanes* w = m + r * stages;
      const Lanes sum = (w[0] * x0 + w[1] * x1) + (w[2] * x2 + w[3] * x3);
      to.at(r, c) = Subtracts ? to.at(r, c) - sum : sum;
    }
  }
}

/// Gauss-Jordan inversion in place. `least` follows the least square of a pivot.
[[gnu::always_inline]] inline void invert(const Rows& m, Lanes& least) {
  for (Index k = 0; k < stages; ++k) {
    const Lanes square = m.at(k, k) * m.at(k, k);
    least = square < least ? square : least;
    const Lanes inverse = 1.0 / m.at(k, k);
    m.at(k, k) = Lanes{} + 1.0;
    for (Index c = 0; c < stages; ++c) {
      m.at(k, c) *= inverse;
    }
    for (Index r = 0; r < stages; ++r) {
      if (r == k) {
        continue;
      }
      const Lanes factor = m.at(r, k);
      m.at(r, k) = Lanes{};
      for (Index c = 0; c < stages; ++c) {
        m.at(r, c) -= factor * m.at(k, c);
      }
    }
  }
}

std::vector<std::set<Index>> couplings(const Program& program) {
  const Index n = program.states;
  std::vector<std::set<Index>> links(n);
  const auto link = [&](Index i, Index j) {
    if (i != j && j < n) {
      links[i].insert(j);
      links[j].insert(i);
    }
  };
  for (const Partial& entry : program.entries) {
    link(entry.row, entry.column);
  }
  for (Index k = 0; program.is_callback() && k < n * n; ++k) {
    link(k / n, k % n);
  }
  return links;
}

}  // namespace

ARCFOLD_FUSED static void assemble_blocks(const std::vector<std::pair<Index, Index>>& places, Index inputs,
                                          const double* const* slopes, const double* durations,
                                          double* storage) {
  const GaussScheme& gauss = Mesh::scheme();
  const Lanes duration = *reinterpret_cast<const Lanes*>(durations);
  auto* block = reinterpret_cast<Lanes*>(storage);
  for (const auto& [row, column] : places) {
    const auto* slope = reinterpret_cast<const Lanes*>(slopes[row * inputs + column]);
    for (Index i = 0; i < stages; ++i) {
      for (Index k = 0; k < stages; ++k) {
        *block++ = (row == column && i == k ? 1.0 : 0.0) - gauss.a[i][k] * duration * slope[k];
      }
    }
  }
}

ARCFOLD_FUSED static bool eliminate_blocks(const std::vector<StageSolver::Pivot>& pivots, const Index* target,
                                           double* storage, double* sides, Index columns) {
  const auto block = [=](Index k) {
    return Rows{reinterpret_cast<Lanes*>(storage) + k * block_size, stages};
  };
  const auto side = [&](Index state) {
    return Rows{reinterpret_cast<Lanes*>(sides) + state * columns, std::ssize(pivots) * columns};
  };
  Lanes least = Lanes{} + 1.0;
  for (const auto& [state, first, neighbours] : pivots) {
    const Index count = std::ssize(neighbours);
    invert(block(first), least);
    multiply<false>(block(first).first, side(state), side(state), columns);
    for (Index j = 1; j <= count; ++j) {
      multiply<false>(block(first).first, block(first + j), block(first + j), stages);
    }
    for (Index i = 1; i <= count; ++i) {
      const Lanes* factor = block(first + count + i).first;
      multiply<true>(factor, side(state), side(neighbours[i - 1]), columns);
      for (Index j = 1; j <= count; ++j) {
        multiply<true>(factor, block(first + j), block(*target++), stages);
      }
    }
  }
  for (Index k = std::ssize(pivots) - 1; k >= 0; --k) {
    const auto& [state, first, neighbours] = pivots[k];
    for (Index j = 1; j <= std::ssize(neighbours); ++j) {
      multiply<true>(block(first + j).first, side(neighbours[j - 1]), side(state), columns);
    }
  }
  return std::min(std::min(least[0], least[1]), std::min(least[2], least[3])) > 1e-3;
}

StageSolver::StageSolver(const Program& program) : inputs_(program.inputs) {
  std::vector<std::set<Index>> links = couplings(program);
  std::vector<Index> remaining = positions_below(program.states);
  while (!remaining.empty()) {
    const Index state = *std::ranges::min_element(remaining, {}, [&](Index i) { return links[i].size(); });
    std::erase(remaining, state);
    pivots_.push_back({state, std::ssize(places_), {links[state].begin(), links[state].end()}});
    places_.emplace_back(state, state);
    for (const Index other : links[state]) {
      places_.emplace_back(state, other);
    }
    for (const Index other : links[state]) {
      places_.emplace_back(other, state);
      links[other].insert(links[state].begin(), links[state].end());
      links[other].erase(other);
      links[other].erase(state);
    }
  }
  std::map<std::pair<Index, Index>, Index> positions;
  for (const auto& place : places_) {
    positions.emplace(place, std::ssize(positions));
  }
  for (const Pivot& pivot : pivots_) {
    for (const Index i : pivot.neighbours) {
      for (const Index j : pivot.neighbours) {
        targets_.push_back(positions.at({i, j}));
      }
    }
  }
  blocks_.resize(blocks() * block_size * lane_count);
}

bool StageSolver::solve(const double* const* slopes, const double* durations, double* sides, Index columns) {
  assemble_blocks(places_, inputs_, slopes, durations, blocks_.data());
  return eliminate_blocks(pivots_, targets_.data(), blocks_.data(), sides, columns);
}

}  // namespace arcfold
