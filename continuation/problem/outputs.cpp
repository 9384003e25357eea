#include "continuation/problem/outputs.hpp"

namespace arcfold {

Outputs::Outputs(const Model& model, std::span<const Index> free, std::size_t most) {
  const auto outputs =
      std::span(model.definition().outputs).first(std::min(most, model.definition().outputs.size()));
  names_ = list_of(outputs, &Definition::Output::name);
  if (!outputs.empty()) {
    formulas_.emplace(model, list_of(outputs, &Definition::Output::formula), free);
  }
}

}  // namespace arcfold
