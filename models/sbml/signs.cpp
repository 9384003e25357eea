#include "models/sbml/signs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/model/formulas.hpp"
#include "support/constants.hpp"
#include "support/lists.hpp"

namespace arcfold::sbml {
namespace {

/// Trying each species at zero costs the square of their number.
constexpr std::size_t most_species_tried = 500;

/// The start, with a trace of whatever is absent from it.
std::vector<double> with_traces(std::vector<double> state) {
  double least = infinity;
  for (const double x : state) {
    least = x == 0 ? least : std::min(least, std::abs(x));
  }
  std::ranges::replace(state, 0.0, 1e-3 * (std::isfinite(least) ? least : 1.0));
  return state;
}

/// Removes the species whose rate is negative where it alone is set to zero. Returns whether there were any.
bool drop_falling(Formulas& rates, std::vector<double> state, std::vector<Index>& species) {
  return std::erase_if(species, [&](Index i) {
           const double held = std::exchange(state[i], 0.0);
           const bool falls = rates(state)[i] < 0;
           state[i] = held;
           return falls;
         }) > 0;
}

void keep_nonnegative(const Model& model, const std::vector<double>& start, std::vector<Index>& species) {
  const auto formulas = list_of(model.definition().states, [](const auto& state) { return state.rate; });
  Formulas rates(model, formulas);
  const std::vector<double> present = with_traces(start);
  const std::vector<Index> candidates = species;
  drop_falling(rates, start, species);
  drop_falling(rates, present, species);
  // A species that can be negative may drag others down with it.
  for (bool has_dropped = species != candidates; has_dropped;) {
    std::vector<double> state = present;
    for (const Index i : candidates) {
      state[i] *= std::ranges::binary_search(species, i) ? 1 : -1;
    }
    has_dropped = drop_falling(rates, state, species);
  }
}

}  // namespace

Model bound_species(const Model& model, std::vector<Index> species) {
  const std::vector<double> start = model.initial_state();
  std::erase_if(species, [&](Index i) { return start[i] < 0; });
  if (species.size() <= most_species_tried) {
    keep_nonnegative(model, start, species);
  }
  Definition bounded = model.definition();
  for (const Index i : species) {
    bounded.box_formulas.push_back({.state = i, .lower = Graph::zero});
  }
  return Model(std::move(bounded));
}

}  // namespace arcfold::sbml
