#include "continuation/problem/arrays.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/model/names.hpp"
#include "results/lookup.hpp"
#include "support/lists.hpp"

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

std::vector<Index> states_to_show(const Definition& model, const std::string& name) {
  return name == "all" ? positions_below(std::ssize(model.states)) : states_named(model, name);
}

LargeModelColumns::LargeModelColumns(const Definition& model, const std::vector<std::string>& show)
    : states_(std::ssize(model.states)), arrays_(state_arrays(model)) {
  constexpr std::size_t most_arrays = 8;
  const auto is_taken = [&](const std::string& name) {
    return has_parameter(model, name) || std::ranges::count(model.states, name, &Definition::State::name) > 0;
  };
  const auto name_norm = [&](const std::string& name) { norm_names_.push_back(untaken(name, is_taken)); };
  name_norm("norm");
  for (std::size_t k = 0; k < arrays_.size(); ++k) {
    const auto& [stem, members] = arrays_[k];
    if (arrays_.size() > 1 && members.size() > 1 && measured_.size() < most_arrays) {
      measured_.push_back(k);
      name_norm("norm_" + stem);
    }
    if (show.empty() && k < most_arrays) {
      shown_.push_back(members[(members.size() - 1) / 2]);
    }
  }
  for (const std::string& name : show) {
    std::ranges::copy(states_to_show(model, name), std::back_inserter(shown_));
  }
  std::ranges::sort(shown_);
  shown_.erase(std::ranges::unique(shown_).begin(), shown_.end());
}

Vector LargeModelColumns::norms(const Vector& u) const {
  Vector squares(norm_names_.size());
  squares[0] = u.head(states_).squaredNorm() / static_cast<double>(states_);
  Index next = 1;
  for (const std::size_t k : measured_) {
    squares[next++] = u(arrays_[k].members).cwiseAbs2().mean();
  }
  return squares.cwiseSqrt();
}

}  // namespace arcfold
