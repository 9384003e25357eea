#pragma once

#include <vector>

#include "analysis/portraits/dynamics.hpp"

namespace arcfold::portraits {

/// The curves in the box on which the rate of one of two states changes sign, and its invariant line.
[[nodiscard]] std::vector<Branch> nullclines(Dynamics& dynamics, const PlotBox& plot_box, Index state);

/// The rates of two states on a grid over the box.
[[nodiscard]] Branch flow(Dynamics& dynamics, const PlotBox& plot_box);

}  // namespace arcfold::portraits
