#include "continuation/problem/arrays.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/model/names.hpp"

namespace arcfold {

std::vector<StateArray> state_arrays(const Definition& model) {
  std::vector<StateArray> arrays;
  std::unordered_map<std::string, std::size_t> positions;
  for (Index i = 0; i < std::ssize(model.states); ++i) {
    const std::string& name = model.states[i].name;
    const std::string stem = name.substr(0, name.find_last_not_of("0123456789_,()[] ") + 1);
    const auto [entry, is_new] = positions.try_emplace(stem, arrays.size());
    if (is_new) {
      arrays.push_back({stem, {}});
    }
    arrays[entry->second].members.push_back(i);
  }
  return arrays;
}

std::vector<Index> states_named(const Definition& model, const std::string& name) {
  const auto matches = [&](const std::string& other) {
    return other.size() == name.size() &&
           (other == name || (model.ignores_case && lower_case(other) == lower_case(name)));
  };
  if (std::ranges::none_of(model.states, matches, &Definition::State::name)) {
    for (StateArray& array : state_arrays(model)) {
      if (array.members.size() > 1 && matches(array.stem)) {
        return std::move(array.members);
      }
    }
  }
  return {state_index(model, name)};
}

}  // namespace arcfold
