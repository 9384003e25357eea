#pragma once

#include <vector>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// Evaluates a program at points u = (states, free parameters). Each thread needs its own.
/// T is `double` or, for a recorded model, `Precise`. Only the first `inputs()` entries of u are read.
template <class T>
class Field {
 public:
  explicit Field(SharedProgram program);

  [[nodiscard]] Index states() const { return program_->states; }
  [[nodiscard]] Index inputs() const { return program_->inputs; }
  [[nodiscard]] const SharedProgram& program() const { return program_; }

  /// The relative error of the derivatives.
  [[nodiscard]] T noise() const {
    return program_->is_callback() ? T(program_->noise.slopes) : std::numeric_limits<T>::epsilon();
  }

  void rates(const VectorOf<T>& u, VectorOf<T>& f);

  /// f and its Jacobian J with respect to all of u.
  void linearise(const VectorOf<T>& u, VectorOf<T>& f, MatrixOf<T>& jacobian);
  [[nodiscard]] MatrixOf<T> jacobian(const VectorOf<T>& u);

  /// The derivative of J along v, which is also the Jacobian of J v. A short v is padded with zeros.
  ///@{
  void jacobian_slope(const VectorOf<T>& u, const VectorOf<T>& v, MatrixOf<T>& slope);
  [[nodiscard]] MatrixOf<T> jacobian_slope(const VectorOf<T>& u, const VectorOf<T>& v);
  ///@}

  /// The Taylor coefficients of f along the path whose coefficients are the columns of `path`.
  [[nodiscard]] MatrixOf<T> series(const MatrixOf<T>& path);

 private:
  void run(const VectorOf<T>& u, std::span<const Instruction> code, VectorOf<T>& f);
  /// Fills `series_` with the constants, and leaves its first columns to the caller.
  void prepare_series(Index terms);

  SharedProgram program_;
  std::vector<T> slots_;  ///< Those of the tape, or the workspace of a callback.
  MatrixOf<T> series_;    ///< A column of Taylor coefficients for each slot.
};

}  // namespace arcfold
