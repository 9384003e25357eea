#pragma once

#include <optional>
#include <vector>

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Decides what is unreachable: whatever is negative in one of the problem's `nonnegative_states`. Those are
/// worked out only once something negative is met. It borrows the problem, and each thread needs its own.
class Reachability {
 public:
  explicit Reachability(const Problem& problem);

  /// For a point whose first entries are the states.
  [[nodiscard]] bool excludes(const Vector& u);
  [[nodiscard]] bool excludes(const SpecialPoint& point);

  /// For each row of a branch that has columns for all states, 1 if it is unreachable and otherwise 0.
  [[nodiscard]] std::vector<double> excluded_rows(const Branch& branch);

  /// Marks all that is unreachable, moves such branches to the end, and says so in `Result::search`. Call it
  /// once, on the finished result.
  void mark(Result& result);

 private:
  [[nodiscard]] bool excludes(Index i, double value, double accuracy);
  [[nodiscard]] bool excludes(const Values& state);
  [[nodiscard]] const std::vector<bool>& nonnegative();
  void mark(std::vector<Equilibrium>& equilibria, std::vector<Cycle>& cycles);

  const Problem& problem_;
  double least_size_;  ///< Below which no state's rounding errors are taken to be measured.
  std::optional<std::vector<bool>> nonnegative_;
  bool has_excluded_ = false;
};

/// For each state, whether no orbit from the start's side can make it negative, at any value of the varied
/// parameters.
///
/// These are the largest set of states that start at 0 or above, and whose rates are not negative at 0 while
/// the others of the set are not negative (Nagumo's condition). A state with a negative lower bound in the
/// box is never among them, and neither is an angle or a state of a callback. A start of exactly 0 counts as
/// the positive side, as it does for a population, unless the equations make the negative side a mirror image
/// of that.
[[nodiscard]] std::vector<bool> nonnegative_states(const Problem& problem);

}  // namespace arcfold
