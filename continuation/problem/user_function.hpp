#pragma once

#include "continuation/problem/outputs.hpp"
#include "results/point_types.hpp"

namespace arcfold {

/// One of `Options::marks` or `Options::extrema`.
struct UserRequest : Level {
  PointType type = PointType::mark;
};

[[nodiscard]] std::vector<UserRequest> user_requests(const Options& options);

/// The names of the quantities that vary along a branch. On equilibria they are the entries of u and then the
/// outputs. On cycles they are the varied parameters, the period, and then the least value, the greatest and
/// the mean of each state and each output in turn.
[[nodiscard]] std::vector<std::string> quantity_names(const Problem& problem, Invariant invariant);

/// A formula or a function of the user, on one kind of branch. Each thread needs its own.
class UserFunction {
 public:
  /// Throws `std::invalid_argument` for a formula that cannot be read.
  UserFunction(const Problem& problem, Invariant invariant, const Level& request);

  /// False for a formula that uses a name of the other kind of branch.
  [[nodiscard]] bool is_defined() const { return function_ || formula_; }

  /// Its value for these values of `quantity_names`. It is NaN if a function asks for another name.
  [[nodiscard]] double operator()(std::span<const double> quantities);

  /// What such a function was told, if it has asked.
  [[nodiscard]] const std::string& complaint() const { return complaint_; }

 private:
  PointFunction function_;
  std::optional<Formulas> formula_;
  Values values_;                  ///< The quantities, and then the parameters that are held.
  std::vector<std::size_t> used_;  ///< The position in `values_` of each input of the formula.
  std::vector<double> inputs_;
  std::string complaint_;
};

/// Throws `std::invalid_argument` unless each of the user's formulas and functions has a meaning on some
/// branch.
void check_user_functions(const Problem& problem);

}  // namespace arcfold
