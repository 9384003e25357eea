#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "arcfold/model.hpp"

namespace arcfold {

/// A name that stands for a formula.
struct NamedFormula {
  std::string name;
  std::string text;
};

/// A fault in an expression. `what` gives the problem, with no place.
struct ExpressionError : std::invalid_argument {
  ExpressionError(const std::string& problem, std::optional<std::size_t> where)
      : std::invalid_argument(problem), definition(where) {}

  std::optional<std::size_t> definition;  ///< The one that is at fault, or none if the expression itself is.
};

/// One formula in the notation of an .ode file.
class ParsedFormula {
 public:
  /// The text may use `names` and `definitions`, but not the time. Only the definitions that it needs are
  /// read. Throws `ExpressionError`.
  ParsedFormula(const std::string& text, std::span<const std::string> names,
                std::span<const NamedFormula> definitions = {}, bool ignores_case = true);

  /// Those of the names that it uses, each with the value 1.
  [[nodiscard]] std::vector<Assignment> inputs() const { return model_.parameters(); }

  [[nodiscard]] double operator()(const std::vector<Assignment>& inputs) const;

  /// Its parameters are the inputs, and the rate of its only state is the formula.
  [[nodiscard]] const Model& model() const { return model_; }

 private:
  Model model_;
};

}  // namespace arcfold
