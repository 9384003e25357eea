#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold::portraits {

using State = std::vector<double>;

/// The box that a portrait shows. Distances are measured in widths of the box.
struct PlotBox {
  std::array<std::size_t, 2> pair{};  ///< The states drawn across and upwards.
  std::vector<Range> box{};           ///< Finite, for every state.
  bool nonnegative = false;           ///< An orbit ends where a state falls below zero.

  [[nodiscard]] std::size_t states() const { return box.size(); }
  [[nodiscard]] double width(std::size_t i) const { return box[i].upper - box[i].lower; }
  [[nodiscard]] double distance(const State& a, const State& b) const;
  [[nodiscard]] double distance_to_segment(const State& point, const State& a, const State& b) const;

  /// How far the state is beyond the furthest face. Not positive within the box.
  [[nodiscard]] double excess(const State& state) const;

  /// `base`, with the drawn states at these shares of their ranges.
  [[nodiscard]] State at(State base, double across, double up) const;
};

[[nodiscard]] State state_of(const Values& values);

/// The rows of a table whose columns are t and the states, without t.
[[nodiscard]] std::vector<State> states_of(const Table& orbit);

/// The result's box. Where that is unbounded, limits that hold its equilibria, its cycles and `more`.
[[nodiscard]] std::vector<Range> finite_box(const Result& result, std::span<const State> more);

}  // namespace arcfold::portraits
