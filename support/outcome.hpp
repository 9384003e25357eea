#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>

namespace arcfold {

/// Why a numerical step can fail.
enum class Cause {
  not_finite,      ///< The equations have no finite value at a point that the method needs.
  singular,        ///< A linear system cannot be solved.
  diverged,        ///< An iteration does not converge.
  other_solution,  ///< It converges, but not to a solution of the kind that was sought.
  step_too_small,  ///< No step is short enough.
  inaccurate,      ///< The accuracy that was asked for cannot be reached.
  out_of_effort,   ///< The work allowed for it is used up.
  stopped,         ///< The user or the time limit has stopped the run.
};

/// A failed step. Callers branch on the cause, and pass the words on to the user.
struct Failure {
  Cause cause = Cause::diverged;
  std::string detail{};  ///< Said in place of the usual words for the cause, unless it is empty.

  /// A clause for a message, such as "Newton's method does not converge".
  [[nodiscard]] std::string reason() const;
};

/// The value of a numerical step, or why there is none. A step without a value returns `success`.
template <class T = std::monostate>
class [[nodiscard]] Outcome {
 public:
  Outcome(T value) : value_(std::move(value)) {}
  Outcome(Failure failure) : failure_(std::move(failure)) {}

  explicit operator bool() const { return value_.has_value(); }
  /// These need a value.
  ///@{
  T& operator*() { return *value_; }
  const T& operator*() const { return *value_; }
  T* operator->() { return &*value_; }
  const T* operator->() const { return &*value_; }
  ///@}
  /// This has a meaning only if there is no value.
  [[nodiscard]] const Failure& failure() const { return failure_; }

 private:
  std::optional<T> value_;
  Failure failure_;
};

inline constexpr std::monostate success;

}  // namespace arcfold
