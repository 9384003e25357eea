#pragma once

#include "continuation/engine/diagram_builder.hpp"

namespace arcfold {

/// Whether a diagram of this model has cycles, which need dense matrices.
[[nodiscard]] bool traces_cycles(const Model& model, const Options& options);

/// The branches of equilibria, or with two parameters the curves of special points, by the method that suits
/// the problem. `generations` is for `chart_sparse_equilibria`, and `with_cycles` for
/// `trace_bifurcation_curves`.
[[nodiscard]] DiagramBuilder trace_equilibria(Problem& problem, int generations, bool with_cycles);

/// Takes a census at fixed parameter values, reports it in `result`, and returns the equilibria.
std::vector<Vector> count_equilibria(Problem& problem, Result& result);

}  // namespace arcfold
