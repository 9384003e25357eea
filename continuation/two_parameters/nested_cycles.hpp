#pragma once

#include "continuation/points/singularity.hpp"

namespace arcfold {

/// Parameter values near a weak focus of order k, at which k nested cycles exist. k is the number of free
/// parameters. Empty unless every one of the cycles was computed.
///
/// The radius obeys r' = omega r (l_0 + l_1 r^2 + ... + l_k r^2k), so the parameters are moved until that
/// polynomial has k chosen roots (Bautin 1949). The widest set of roots that is confirmed is taken.
[[nodiscard]] std::optional<Regime> nested_cycles(const Problem& problem, const Singularity& focus);

}  // namespace arcfold
