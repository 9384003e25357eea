#pragma once

#include <string>
#include <vector>

#include "arcfold/sweep.hpp"

namespace arcfold::sweeping {

/// The part of a row that follows the parameter values. It starts with the status, `complete` and, unless
/// the analysis is a diagram, the regime. It ends with the reason of a failure.
struct OutcomeForm {
  SweepAnalysis analysis = SweepAnalysis::equilibria;
  int listed = 0;
  std::vector<std::string> states{};  ///< Those that get columns.
  std::string varied{};               ///< The parameter of a diagram.

  [[nodiscard]] std::vector<SweepColumn> columns() const;

  /// As CSV, without a line break.
  ///@{
  [[nodiscard]] std::string of(const Result& result, RegimeKind regime) const;
  [[nodiscard]] std::string of_failure(std::string_view reason) const;
  ///@}
};

/// What the summary counts of an outcome.
struct Gist {
  bool failed = false;
  bool complete = false;
  std::optional<RegimeKind> regime;
};

[[nodiscard]] Gist gist_of(std::string_view outcome);

}  // namespace arcfold::sweeping
