#pragma once

#include <optional>
#include <vector>

#include "analysis/portraits/dynamics.hpp"

namespace arcfold::portraits {

/// An orbit to draw.
struct Request {
  const char* kind;
  Vector start;
  BranchEnd origin;
  bool backward = false;
  int most_turns = 0;
  std::optional<double> until{};
  bool is_separatrix = false;
};

/// The end of a branch at a known equilibrium or cycle.
[[nodiscard]] BranchEnd end_at(const LimitSet& end);

/// Follows the orbit, and gives one branch for each of its stays in the box.
[[nodiscard]] std::vector<Branch> draw(Dynamics& dynamics, const PlotBox& plot_box,
                                       const KnownLimitSets& known, const Request& request);

}  // namespace arcfold::portraits
