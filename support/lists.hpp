#pragma once

#include <functional>
#include <type_traits>
#include <vector>

namespace arcfold {

/// What a function, or a pointer to a member, gives for each of the items.
template <class Items, class Function>
[[nodiscard]] auto list_of(const Items& items, const Function& function) {
  std::vector<std::remove_cvref_t<std::invoke_result_t<Function, decltype(*std::begin(items))>>> list;
  list.reserve(std::size(items));
  for (const auto& item : items) {
    list.push_back(std::invoke(function, item));
  }
  return list;
}

}  // namespace arcfold
