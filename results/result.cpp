#include "arcfold/result.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <stdexcept>

#include "arcfold/verdicts.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

template <class Item>
const Item& named(const std::vector<Item>& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  if (found != items.end()) {
    return *found;
  }
  std::string message = "nothing here is called '" + std::string(name) + "'; the names are:";
  for (const Item& item : items) {
    message += " " + item.name;
  }
  throw UnknownName(message);
}

}  // namespace

std::optional<double> find_value(const Values& values, std::string_view name) {
  const auto found = std::ranges::find(values, name, &NamedValue::name);
  return found == values.end() ? std::nullopt : std::optional(found->value);
}

double value_of(const Values& values, std::string_view name) { return named(values, name).value; }

const std::vector<double>& column_of(const Table& table, std::string_view name) {
  return named(table, name).values;
}

std::vector<SpecialPoint> Result::points_of(PointType type) const {
  std::vector<SpecialPoint> found;
  std::ranges::copy_if(points, std::back_inserter(found),
                       [type](const auto& point) { return point.type == type; });
  return found;
}

std::string_view version() { return ARCFOLD_VERSION; }

std::string_view label(Verdict verdict) {
  constexpr std::array<std::string_view, 4> labels{"confirmed", "close", "inconclusive", "refuted"};
  return labels.at(static_cast<std::size_t>(verdict));
}

std::size_t Audit::count(Verdict verdict) const {
  return static_cast<std::size_t>(std::ranges::count(claims, verdict, &JudgedClaim::verdict));
}

std::size_t Audit::unexpected() const {
  return static_cast<std::size_t>(std::ranges::count(claims, false, &JudgedClaim::is_as_expected));
}

}  // namespace arcfold
