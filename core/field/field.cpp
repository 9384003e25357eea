#include "core/field/field.hpp"

#include "core/field/callback_field.hpp"
#include "core/graph/execute.hpp"
#include "core/graph/series.hpp"
#include "core/linear/precise_dense.hpp"

namespace arcfold {

template <class T>
Field<T>::Field(SharedProgram program)
    : program_(std::move(program)),
      slots_(program_->is_callback() ? std::vector<T>() : prepare_slots<T>(program_->tape)) {}

template <class T>
void Field<T>::run(const VectorOf<T>& u, std::span<const Instruction> code, VectorOf<T>& f) {
  f.resize(states());
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      CallbackField(*program_, slots_).rates(u.data(), f.data());
      return;
    }
  }
  std::copy_n(u.data(), inputs(), slots_.begin());
  execute(code, slots_.data());
  for (Index i = 0; i < states(); ++i) {
    f[i] = slots_[program_->tape.outputs[i]];
  }
}

template <class T>
void Field<T>::rates(const VectorOf<T>& u, VectorOf<T>& f) {
  run(u, program_->tape.head(), f);
}

template <class T>
void Field<T>::linearise(const VectorOf<T>& u, VectorOf<T>& f, MatrixOf<T>& jacobian) {
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      f.resize(states());
      jacobian.resize(states(), inputs());
      CallbackField(*program_, slots_).linearise(u.data(), f.data(), jacobian.data());
      return;
    }
  }
  run(u, program_->tape.body, f);
  jacobian.setZero(states(), inputs());
  const Slot* slot = program_->tape.outputs.data();
  Index output = states();
  for (const Partial& entry : program_->entries) {
    jacobian(entry.row, entry.column) = slots_[slot[output++]];
  }
}

template <class T>
MatrixOf<T> Field<T>::jacobian(const VectorOf<T>& u) {
  VectorOf<T> f;
  MatrixOf<T> result;
  linearise(u, f, result);
  return result;
}

template <class T>
MatrixOf<T> Field<T>::run_series(const MatrixOf<T>& path, std::span<const Instruction> code) const {
  MatrixOf<T> slots = MatrixOf<T>::Zero(path.cols(), std::ssize(slots_));
  std::copy_n(slots_.begin(), slots.cols(), slots.row(0).begin());
  slots.leftCols(inputs()) = path.transpose();
  execute_series(code, slots.data(), path.cols());
  return slots;
}

template <class T>
MatrixOf<T> Field<T>::jacobian_slope(const VectorOf<T>& u, const VectorOf<T>& v) {
  MatrixOf<T> path = MatrixOf<T>::Zero(inputs(), 2);
  path.col(0) = u.head(inputs());
  path.col(1).head(v.size()) = v;
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      return CallbackField(*program_, slots_).jacobian_slope(path.col(0), path.col(1));
    }
  }
  const MatrixOf<T> slots = run_series(path, program_->tape.body);
  MatrixOf<T> slope = MatrixOf<T>::Zero(states(), inputs());
  Index output = states();
  for (const Partial& entry : program_->entries) {
    slope(entry.row, entry.column) = slots(1, program_->tape.outputs[output++]);
  }
  return slope;
}

template <class T>
MatrixOf<T> Field<T>::series(const MatrixOf<T>& path) {
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      return CallbackField(*program_, slots_).series(path);
    }
  }
  const MatrixOf<T> slots = run_series(path, program_->tape.head());
  MatrixOf<T> f(states(), path.cols());
  for (Index i = 0; i < states(); ++i) {
    f.row(i) = slots.col(program_->tape.outputs[i]).transpose();
  }
  return f;
}

template class Field<double>;
template class Field<Precise>;

}  // namespace arcfold
