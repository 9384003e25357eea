#pragma once

#include <optional>
#include <vector>

#include "analysis/portraits/destinations.hpp"

namespace arcfold::portraits {

/// An orbit to draw.
struct Request {
  const char* kind;
  State start;
  BranchEnd origin;
  bool backward = false;
  int most_turns = 0;
  std::optional<double> until{};
  bool is_separatrix = false;
};

/// The end of a branch at an equilibrium or a cycle.
[[nodiscard]] BranchEnd end_at(const Fate& fate);

/// Follows the orbit, and gives one branch for each of its stays in the box.
[[nodiscard]] std::vector<Branch> draw(Dynamics& dynamics, const Destinations& destinations,
                                       const Request& request);

}  // namespace arcfold::portraits
