#include "lookup.hpp"

#include <algorithm>

namespace arcfold {

Column& add_column(Table& table, std::string name) {
  while (std::ranges::count(table, name, &Column::name) > 0) {
    name += '_';
  }
  return table.emplace_back(Column{std::move(name)});
}

std::span<const double> find_column(const Table& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Column::name);
  return found == table.end() ? std::span<const double>() : found->values;
}

std::span<const double> computed_column(const Result& diagram, const Branch& branch, std::string name) {
  // On cycles the column of a state has a suffix, and so takes no name.
  while (std::ranges::count(diagram.settings.vary, name, &Range::name) > 0 ||
         (!holds_cycles(branch) && std::ranges::count(diagram.model.states, name) > 0)) {
    name += '_';
  }
  return find_column(branch.columns, name);
}

bool holds_cycles(const Branch& branch) {
  const auto type = point_type(branch.kind);
  return type ? is_on_cycles(*type) : branch.kind == "cycle";
}

}  // namespace arcfold
