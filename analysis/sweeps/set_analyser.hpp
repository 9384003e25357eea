#pragma once

#include <optional>

#include "analysis/sweeps/outcome.hpp"
#include "analysis/sweeps/sets.hpp"
#include "analysis/sweeps/stop_signal.hpp"
#include "continuation/problem/problem.hpp"

namespace arcfold::sweeps {

/// Runs the analysis of a sweep for one set at a time. Any number of threads may share it.
class SetAnalyser {
 public:
  /// Checks all that does not depend on the values of `parameters`. Throws `std::invalid_argument`.
  SetAnalyser(Model model, const SweepPlan& plan, const Options& options, std::vector<std::string> parameters,
              StopSignal& stop_signal);

  [[nodiscard]] const OutcomeForm& form() const { return form_; }
  [[nodiscard]] const std::vector<std::string>& parameters() const { return parameters_; }

  /// All that outcomes depend on, besides the sets.
  [[nodiscard]] std::vector<SweepSetting> settings() const;

  /// Those of the model, which outcomes do not repeat.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The set's outcome, in the form of `form`. Empty if a stop cut it short.
  [[nodiscard]] std::optional<std::string> outcome(const ParameterSet& set) const;

 private:
  [[nodiscard]] std::optional<std::string> analyse(const std::vector<Assignment>& values) const;
  [[nodiscard]] Result run_whole_analysis(const std::vector<Assignment>& values) const;

  Model model_;
  std::vector<std::string> parameters_;
  Options options_;
  Problem base_;  ///< At values that are not special, so that most sets share its structure.
  OutcomeForm form_;
  std::vector<std::string> warnings_;
};

}  // namespace arcfold::sweeps
