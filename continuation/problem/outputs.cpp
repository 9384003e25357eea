#include "continuation/problem/outputs.hpp"

namespace arcfold {

Outputs::Outputs(const Model& model, std::span<const Index> free, std::size_t most)
    : inputs_(model.definition().states.size() + free.size()) {
  const auto outputs =
      std::span(model.definition().outputs).first(std::min(most, model.definition().outputs.size()));
  names_ = list_of(outputs, &Definition::Output::name);
  if (!outputs.empty()) {
    formulas_.emplace(model, list_of(outputs, &Definition::Output::formula), free);
  }
}

void add_outputs(const Problem& problem, Result& result) {
  Outputs outputs(problem);
  const auto values_at = [&](const Values& state, const Values& parameters) {
    Values values;
    if (!outputs.names().empty() && !state.empty()) {
      Vector u(problem.inputs());
      u << state_of(state), state_of(parameters);
      for (const double value : outputs(u)) {
        values.push_back({outputs.names()[values.size()], value + 0.0});  // The sum has no negative zero.
      }
    }
    return values;
  };
  for (Equilibrium& equilibrium : result.equilibria) {
    equilibrium.outputs = values_at(equilibrium.state, {});
  }
  for (Regime& region : result.regions) {
    for (Equilibrium& equilibrium : region.equilibria) {
      equilibrium.outputs = values_at(equilibrium.state, region.parameters);
    }
  }
  for (SpecialPoint& point : result.points) {
    point.outputs = values_at(point.state, point.parameters);
  }
}

}  // namespace arcfold
