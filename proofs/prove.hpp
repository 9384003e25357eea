#pragma once

#include <functional>
#include <string>
#include <vector>

#include "arcfold/model.hpp"
#include "arcfold/result.hpp"
#include "core/graph/enclose.hpp"
#include "core/linear/dense.hpp"

namespace arcfold::proofs {

/// The problem that a result answers.
struct Statement {
  Model model;              ///< With the set values.
  std::vector<Index> free;  ///< The positions of the varied parameters.
  Box box;                  ///< Of the states.
  Vector scale;             ///< The usual size of each state and varied parameter.
  bool has_angles = false;  ///< Whether an orbit that closes after whole turns counts as a cycle.
  bool has_totals = false;  ///< Whether the rates were made to keep to conserved totals.
  double effort = 1.0;      ///< As `Budget::effort`.
  int threads = 0;
  /// Reports progress from any thread, and returns whether to go on.
  std::function<bool()> proceed{};
};

/// A cycle that a count has proved to exist, and that the result does not list.
struct MissedCycle {
  Vector state;
  double period = 0.0;
  bool repels = false;
};

/// Why nothing can be proved of a model, if it has a kink or is a callback.
[[nodiscard]] std::optional<std::string> obstacle_to_proofs(const Model& model,
                                                            const std::vector<Index>& free);

/// Proves what it can of the special points, the cycles and the equilibria of a result, and writes the
/// bounds, or the reason why there are none, into it.
[[nodiscard]] std::optional<MissedCycle> prove(const Statement& statement, Result& result);

/// Encloses a function of one operand with no help from the C library. It is a `FunctionImage`.
[[nodiscard]] Interval rigorous_image(Op op, const Interval& x, int k);

}  // namespace arcfold::proofs
