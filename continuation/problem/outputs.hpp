#pragma once

#include "continuation/problem/problem.hpp"
#include "core/model/formulas.hpp"

namespace arcfold {

/// The model's extra outputs, as functions of u. Each thread needs its own.
class Outputs {
 public:
  /// The first `most` of them, with these parameters as the last entries of u.
  Outputs(const Model& model, std::span<const Index> free, std::size_t most);
  /// An array of outputs would make the table of a large model large again, so that has the first 20.
  explicit Outputs(const Problem& problem)
      : Outputs(problem.model(), problem.system().plain()->free, problem.is_sparse() ? 20 : SIZE_MAX) {}

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::vector<double> operator()(const Vector& u) {
    return formulas_ ? (*formulas_)({u.data(), inputs_}) : std::vector<double>{};
  }

 private:
  std::size_t inputs_;  ///< Further entries of u are not read.
  std::vector<std::string> names_;
  std::optional<Formulas> formulas_;
};

/// Gives the equilibria and the special points of a result their `outputs`.
void add_outputs(const Problem& problem, Result& result);

}  // namespace arcfold
