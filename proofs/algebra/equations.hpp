#pragma once

#include <string>
#include <vector>

#include "arcfold/model.hpp"
#include "core/graph/graph.hpp"
#include "proofs/numbers/interval_matrix.hpp"
#include "support/outcome.hpp"

namespace arcfold::proofs {

/// A model's rates as its author wrote them, with the decimal values of the fixed parameters in their places.
/// None of the simplifications that the numerics make is relied on.
struct Equations {
  Graph graph;
  /// The states and then the free parameters. The k-th of them is the leaf `graph.state(k)`.
  std::vector<std::string> names;
  std::vector<NodeId> rates;
  /// For a rate of the form x_i g_i it is g_i, the rate per capita. For the others it is the rate itself.
  std::vector<NodeId> quotients;

  [[nodiscard]] Index states() const { return std::ssize(rates); }
  [[nodiscard]] Index inputs() const { return std::ssize(names); }
  /// Whether the rate of state i has that form, so that x_i keeps its sign.
  [[nodiscard]] bool is_factored(Index i) const { return quotients[i] != rates[i]; }

  /// Whether g_i is analytic somewhere on that plane too. Where it has a pole all along it, as in x (1/x -
  /// 1), the plane is only a gap in the formula, and nothing may rest on orbits not crossing it.
  [[nodiscard]] bool has_invariant_plane(Index i) const;

  /// "x = 2, y = 0.5", for messages.
  [[nodiscard]] std::string describe(const Box& place) const;
};

/// The parameters at the positions in `free` are left as inputs. It fails if the rates are not smooth.
[[nodiscard]] Outcome<Equations> equations_of(const Model& model, const std::vector<Index>& free = {});

/// The formulas with the leaf k replaced by `values[k]`, unless that is `no_node`.
[[nodiscard]] std::vector<NodeId> substitute(Graph& graph, std::span<const NodeId> formulas,
                                             std::span<const NodeId> values);

}  // namespace arcfold::proofs
