#include "lookup.hpp"

#include <algorithm>

namespace arcfold {
namespace {

Column new_column(const Table& table, std::string name) {
  return {untaken(std::move(name), [&](const std::string& each) {
    return std::ranges::count(table, each, &Column::name) > 0;
  })};
}

}  // namespace

Column& add_column(Table& table, std::string name) {
  return table.emplace_back(new_column(table, std::move(name)));
}

void prepend_time(Table& table) { table.insert(table.begin(), new_column(table, "t")); }

std::span<const double> find_column(const Table& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Column::name);
  return found == table.end() ? std::span<const double>() : found->values;
}

std::string computed_name(const Result& result, std::string name) {
  return untaken(std::move(name), [&](const std::string& each) {
    return std::ranges::count(result.settings.vary, each, &Range::name) > 0 ||
           std::ranges::count(result.model.states, each) > 0;
  });
}

std::span<const double> computed_column(const Result& diagram, const Branch& branch, std::string name) {
  return find_column(branch.columns, computed_name(diagram, std::move(name)));
}

bool holds_cycles(const Branch& branch) {
  const auto type = point_type(branch.kind);
  return type ? is_on_cycles(*type) : branch.kind == "cycle";
}

}  // namespace arcfold
