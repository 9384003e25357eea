#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"
#include "core/linear/dense.hpp"
#include "core/model/definition.hpp"

namespace arcfold {

/// States whose names differ only in a final index, such as u1, u2, ... or v_3_4.
struct StateArray {
  std::string stem;
  std::vector<Index> members;
};

/// Every state is in exactly one array, which may have no other member.
[[nodiscard]] std::vector<StateArray> state_arrays(const Definition& model);

/// The state of this name, or else the members of the array with this stem. Throws if there is neither.
[[nodiscard]] std::vector<Index> states_named(const Definition& model, const std::string& name);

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
