#pragma once

#include <map>
#include <vector>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"
#include "core/numbers/precise.hpp"

namespace arcfold {

/// Weights c with c.f = 0 for the rates f, at every state and wherever the rates are defined.
struct Relation {
  Index pivot;                       ///< Its weight is 1 here, and 0 in the other relations.
  std::map<Index, Precise> weights;  ///< By state. None is zero.
};

/// a + b, or zero if they cancel to 120 digits.
[[nodiscard]] Precise cancelling_sum(const Precise& a, const Precise& b);

/// A basis of the relations that the equations themselves show, by rising pivot. Each pivot comes after the
/// other states of its relation in `order`.
///
/// Each rate is multiplied out into terms in the states and the `free` parameters. The other parameters have
/// their values in `parameters`. Weights are a relation if the coefficients of every term cancel, to 120
/// digits. No rate is sampled, so a flux that is small or switched off at some states is not overlooked.
///
/// If an approximate relation in general position is given as a `hint`, neighbours that have one weight in it
/// are taken to have one weight in all. Elimination across a grid would otherwise use up the digits.
[[nodiscard]] std::vector<Relation> linear_relations(const System& system,
                                                     const std::vector<Assignment>& parameters,
                                                     std::span<const Index> free,
                                                     const std::vector<Index>& order,
                                                     const Vector& hint = {});

}  // namespace arcfold
