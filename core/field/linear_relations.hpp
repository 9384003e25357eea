#pragma once

#include <vector>

#include "core/field/system.hpp"

namespace arcfold {

/// Weights c with c.f = 0 for the rates f, at every state and wherever the rates are defined.
struct LinearRelation {
  Index pivot;  ///< Its weight is 1 here, and 0 in the other relations.
  std::vector<Decimal> weights;
};

/// A basis of the relations that the equations themselves show, by rising pivot. Each pivot comes after the
/// other states of its relation in `order`.
///
/// Each rate is multiplied out into terms in the states and the `free` parameters. The other parameters have
/// their values in `parameters`. Weights are a relation if the coefficients of every term cancel, to 120
/// digits. No rate is sampled, so a flux that is small or switched off at some states is not overlooked.
[[nodiscard]] std::vector<LinearRelation> linear_relations(const System& system,
                                                           const std::vector<Assignment>& parameters,
                                                           std::span<const Index> free,
                                                           const std::vector<Index>& order);

/// The sum of weights[i] values[i], to 140 digits.
[[nodiscard]] Decimal weighted_sum(const std::vector<Decimal>& weights, const std::vector<Decimal>& values);

}  // namespace arcfold
