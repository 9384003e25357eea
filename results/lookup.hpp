#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "arcfold/result.hpp"
#include "results/labels.hpp"
#include "results/point_types.hpp"

namespace arcfold {

/// What `value_of` and `column_of` throw.
struct UnknownName : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// A name that is taken gains underscores until it is free.
template <class Predicate>
[[nodiscard]] std::string untaken(std::string name, const Predicate& is_taken) {
  while (is_taken(name)) {
    name += '_';
  }
  return name;
}

/// Adds a column, under a name that no other has.
Column& add_column(Table& table, std::string name);

/// Puts an empty column for the time before the others, likewise.
void prepend_time(Table& table);

/// The column called `name`. Empty if there is none.
[[nodiscard]] std::span<const double> find_column(const Table& table, std::string_view name);

/// What a quantity of arcfold's own, such as "period" or "l1", is called beside the states and the varied
/// parameters of this result.
[[nodiscard]] std::string computed_name(const Result& result, std::string name);

/// Such a quantity on a branch of the diagram. Empty if it has none.
[[nodiscard]] std::span<const double> computed_column(const Result& diagram, const Branch& branch,
                                                      std::string name);

/// Whether it is a family of cycles, or a curve of special ones.
[[nodiscard]] bool holds_cycles(const Branch& branch);

[[nodiscard]] inline bool is_stable(const Equilibrium& equilibrium) {
  return kind_of(equilibrium) == EquilibriumKind::stable_node ||
         kind_of(equilibrium) == EquilibriumKind::stable_focus;
}

/// For each row of a branch of the diagram, 1 if it is unreachable. Empty if no row is. The step between two
/// rows is unreachable if either of them is.
[[nodiscard]] std::span<const double> unreachable_rows(const Result& diagram, const Branch& branch);

/// Removes the equilibria, cycles, special points and whole branches that are marked unreachable. What counts
/// or judges a result calls this first.
///@{
void drop_unreachable(Regime& regime);
void drop_unreachable(Result& result);
///@}

/// Fills `computed_at` of each equilibrium, cycle and special point, from the model's set values and the
/// parameters of the point or the region.
void fill_parameter_sets(Result& result);

}  // namespace arcfold
