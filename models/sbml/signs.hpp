#pragma once

#include <vector>

#include "arcfold/model.hpp"
#include "core/numbers/index.hpp"

namespace arcfold::sbml {

/// The model with a default lower bound of 0 on these states. Authors also use species for voltages and the
/// like, so one is left unbounded if it starts below zero, or if its rate is seen to carry it there.
[[nodiscard]] Model bound_species(const Model& model, std::vector<Index> species);

}  // namespace arcfold::sbml
