#pragma once

#include <array>
#include <span>
#include <vector>

#include "continuation/trajectories/known_limit_sets.hpp"

namespace arcfold::portraits {

/// The box that a portrait shows. Distances are measured in widths of the box.
struct PlotBox {
  std::array<Index, 2> pair{};  ///< The states drawn across and upwards.
  std::vector<Range> box{};     ///< Finite, for every state.
  bool nonnegative = false;     ///< An orbit ends where a state falls below zero.

  [[nodiscard]] Index states() const { return std::ssize(box); }
  [[nodiscard]] double width(Index i) const { return box[i].upper - box[i].lower; }
  [[nodiscard]] Vector widths() const;

  /// How far the state is beyond the furthest face. Not positive within the box.
  [[nodiscard]] double excess(const Vector& state) const;

  /// `base`, with the drawn states at these shares of their ranges.
  [[nodiscard]] Vector at(Vector base, double across, double up) const;
};

/// The result's box. Where that is unbounded, limits that hold its equilibria, its cycles and `more`.
[[nodiscard]] std::vector<Range> finite_box(const Result& result, std::span<const Vector> more);

}  // namespace arcfold::portraits
