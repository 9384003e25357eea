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
  const Index shared = std::ssize(program_->shared);
  jacobian.setZero(states() + shared, inputs() + shared);
  const Slot* slot = program_->tape.outputs.data();
  Index output = states();
  for (const Partial& entry : program_->entries) {
    jacobian(entry.row, entry.column) = slots_[slot[output++]];
  }
  if (shared > 0) {
    jacobian = MatrixOf<T>(
        jacobian.topLeftCorner(states(), inputs()) +
        jacobian.topRightCorner(states(), shared).lazyProduct(jacobian.bottomLeftCorner(shared, inputs())));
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
void Field<T>::prepare_series(Index terms) {
  if (series_.rows() != terms) {
    series_.setZero(terms, std::ssize(slots_));
    std::ranges::copy(slots_, series_.row(0).begin());
  }
}

template <class T>
void Field<T>::jacobian_slope(const VectorOf<T>& u, const VectorOf<T>& v, MatrixOf<T>& slope) {
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      Vector padded = Vector::Zero(inputs());
      padded.head(v.size()) = v;
      slope = CallbackField(*program_, slots_).jacobian_slope(u.head(inputs()), padded);
      return;
    }
  }
  prepare_series(2);
  for (Index i = 0; i < inputs(); ++i) {
    series_(0, i) = u[i];
    series_(1, i) = i < v.size() ? v[i] : T(0);
  }
  execute_series(std::span(program_->tape.body), series_.data(), 2);
  slope.setZero(states(), inputs());
  Index output = states();
  for (const Partial& entry : program_->entries) {
    slope(entry.row, entry.column) = series_(1, program_->tape.outputs[output++]);
  }
}

template <class T>
MatrixOf<T> Field<T>::jacobian_slope(const VectorOf<T>& u, const VectorOf<T>& v) {
  MatrixOf<T> slope;
  jacobian_slope(u, v, slope);
  return slope;
}

template <class T>
MatrixOf<T> Field<T>::series(const MatrixOf<T>& path) {
  if constexpr (std::is_same_v<T, double>) {
    if (program_->is_callback()) {
      return CallbackField(*program_, slots_).series(path);
    }
  }
  prepare_series(path.cols());
  series_.leftCols(inputs()) = path.transpose();
  execute_series(program_->tape.head(), series_.data(), path.cols());
  MatrixOf<T> f(states(), path.cols());
  for (Index i = 0; i < states(); ++i) {
    f.row(i) = series_.col(program_->tape.outputs[i]).transpose();
  }
  return f;
}

template class Field<double>;
template class Field<Precise>;

}  // namespace arcfold
