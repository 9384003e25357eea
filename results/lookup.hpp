#pragma once

#include <span>
#include <string>
#include <string_view>

#include "arcfold/result.hpp"

namespace arcfold {

/// Adds a column. If the model has taken its name, as `omega` may be, the name gains an underscore.
Column& add_column(Table& table, std::string name);

/// The column called `name`. Empty if there is none.
[[nodiscard]] std::span<const double> find_column(const Table& table, std::string_view name);

/// A column of arcfold's own on a branch of the diagram, such as "unstable" or "l1", under whatever name
/// `add_column` gave it. Empty if there is none.
[[nodiscard]] std::span<const double> computed_column(const Result& diagram, const Branch& branch,
                                                      std::string name);

[[nodiscard]] constexpr bool is_on_cycles(PointType type) {
  return type >= PointType::cycle_fold && type <= PointType::infinite_period;
}

/// Whether it is a family of cycles, or a curve of special ones.
[[nodiscard]] bool holds_cycles(const Branch& branch);

[[nodiscard]] inline bool is_stable(const Equilibrium& equilibrium) {
  return equilibrium.kind.starts_with("stable");
}

}  // namespace arcfold
