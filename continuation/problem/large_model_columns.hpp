#pragma once

#include "arcfold/result.hpp"
#include "continuation/problem/arrays.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// The states that one name in `Options::show` stands for.
[[nodiscard]] std::vector<Index> states_to_show(const Definition& model, const std::string& name);

/// The few numbers that stand for the state of a large model in a table: the root mean square of all states
/// and of each array, and then chosen states.
class LargeModelColumns {
 public:
  /// `show` is `Options::show`.
  LargeModelColumns(const Definition& model, const std::vector<std::string>& show);

  [[nodiscard]] const std::vector<StateArray>& arrays() const { return arrays_; }
  [[nodiscard]] const std::vector<std::string>& norm_names() const { return norm_names_; }
  [[nodiscard]] const std::vector<Index>& shown() const { return shown_; }

  [[nodiscard]] Vector norms(const Vector& u) const;

 private:
  Index states_;
  std::vector<StateArray> arrays_;
  std::vector<std::size_t> measured_;  ///< The arrays that have a norm.
  std::vector<std::string> norm_names_;
  std::vector<Index> shown_;
};

}  // namespace arcfold
