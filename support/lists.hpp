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

/// Those of the positions 0 to count - 1 for which the predicate holds.
template <class Predicate>
[[nodiscard]] std::vector<std::ptrdiff_t> positions_where(std::ptrdiff_t count, const Predicate& holds) {
  std::vector<std::ptrdiff_t> positions;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    if (holds(i)) {
      positions.push_back(i);
    }
  }
  return positions;
}

/// The positions 0 to count - 1.
[[nodiscard]] inline std::vector<std::ptrdiff_t> positions_below(std::ptrdiff_t count) {
  return positions_where(count, [](std::ptrdiff_t) { return true; });
}

/// Adds the items to the end of the list.
template <class List, class Items>
void append(List& list, const Items& items) {
  list.insert(list.end(), std::begin(items), std::end(items));
}

}  // namespace arcfold
