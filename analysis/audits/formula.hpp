#pragma once

#include <string>
#include <vector>

#include "analysis/audits/toml_tree.hpp"
#include "arcfold/result.hpp"
#include "models/expression.hpp"

namespace arcfold::audits {

/// A number with an estimate of its absolute error.
struct Estimate {
  double value = 0.0;
  double error = 0.0;
};

/// A printed formula, in the notation of an .ode file.
class Formula {
 public:
  /// Reads the text of `source`. It may use `names`, and the members of the table `definitions` if that is
  /// not null. Throws `std::invalid_argument` with the place of a fault.
  Formula(const Node& source, const std::vector<std::string>& names, const Node* definitions);

  /// `scope` has a value for each name. The error is what rounding in those values may cause.
  [[nodiscard]] Estimate operator()(const Values& scope) const;

 private:
  Expression expression_;
};

}  // namespace arcfold::audits
