#pragma once

#include <string>
#include <vector>

#include "core/model/definition.hpp"

namespace arcfold {

/// States whose names differ only in a final index, such as u1, u2, ... or v_3_4.
struct StateArray {
  std::string stem;
  std::vector<Index> members;
};

/// Every state is in exactly one array, which may have no other member.
[[nodiscard]] std::vector<StateArray> state_arrays(const Definition& model);

/// The state of this name, or else the members of the array with this stem. Throws if there is neither.
[[nodiscard]] std::vector<Index> states_named(const Definition& model, const std::string& name);

}  // namespace arcfold
