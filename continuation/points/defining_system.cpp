#include "continuation/points/singularity.hpp"
#include "core/linear/precise_dense.hpp"

namespace arcfold {

template <class T>
DefiningSystem<T>::DefiningSystem(const Problem& problem, const Singularity& singularity)
    : shape_(singularity),
      field_(singularity.invader >= 0 ? problem.system().factored() : problem.system().plain()),
      scale_(singularity.scale.cast<T>()),
      reference_(singularity.z.cast<T>()) {
  // Each condition takes up one parameter. Moore's system has one for each parameter, but all after the
  // first repeat the others where the branch point persists, so they give way.
  const Index conditions = std::max<Index>(std::ssize(shape_.blocks), 1) + (shape_.has_double_zero() ? 1 : 0);
  equations_ = shape_.z.size() - problem.parameters() + conditions;
}

template <class T>
MatrixOf<T> DefiningSystem<T>::masked(MatrixOf<T> matrix) const {
  for (Index i = 0; i < field_.states(); ++i) {
    if (shape_.face[i]) {
      matrix.row(i).setZero();
      matrix.col(i).setZero();
    }
  }
  return matrix;
}

template <class T>
void DefiningSystem<T>::evaluate(const VectorOf<T>& z, VectorOf<T>& residual, MatrixOf<T>& jacobian) {
  const Index n = field_.states();
  const Index inputs = field_.inputs();
  residual.setZero(equations_);
  jacobian.setZero(equations_, z.size());
  field_.linearise(z, f_, jacobian_);
  row_ = n;
  if (shape_.invader >= 0) {
    residual[row_] = f_[shape_.invader];
    for (Index j = 0; j < inputs; ++j) {
      jacobian(row_, j) = j < n && shape_.face[j] ? T(0) : jacobian_(shape_.invader, j);
    }
  }
  jacobian_ = masked(jacobian_);
  for (Index i = 0; i < n; ++i) {
    jacobian.row(i).head(inputs) = jacobian_.row(i) / T(shape_.row_size[i]);
    residual[i] = shape_.face[i] ? z[i] : T(f_[i] / shape_.row_size[i]);
    if (shape_.face[i]) {
      jacobian(i, i) = 1;
    }
  }
  for (Index block = 0; block < std::ssize(shape_.blocks); ++block) {
    add_block(block, z, residual, jacobian);
  }
  if (shape_.has_unfolding()) {
    add_unfolding(z, residual, jacobian);
  }
}

template <class T>
void DefiningSystem<T>::add_block(Index block, const VectorOf<T>& z, VectorOf<T>& residual,
                                  MatrixOf<T>& jacobian) {
  const Index n = field_.states();
  const Index d = shape_.blocks[block];
  const auto v_at = [&](Index column) { return shape_.offset(block) + column * n; };
  const auto m_at = [&](Index r, Index c) { return v_at(d) + c * d + r; };
  const VectorOf<T> per_scale = (scale_.head(n) * T(shape_.rate)).cwiseInverse();
  MatrixOf<T> a = per_scale.asDiagonal() * jacobian_.leftCols(n) * scale_.head(n).asDiagonal();
  for (Index i = 0; i < n; ++i) {
    a(i, i) = shape_.face[i] ? T(1) : a(i, i);
  }

  for (Index c = 0; c < d; ++c, row_ += n) {  // A V - V M = 0
    const VectorOf<T> v = z.segment(v_at(c), n);
    residual.segment(row_, n) = a.lazyProduct(v);
    jacobian.block(row_, 0, n, field_.inputs()) =
        per_scale.asDiagonal() * masked(field_.jacobian_slope(z, v.cwiseProduct(scale_.head(n))));
    jacobian.block(row_, v_at(c), n, n) = a;
    for (Index r = 0; r < d; ++r) {
      residual.segment(row_, n) -= z[m_at(r, c)] * z.segment(v_at(r), n);
      jacobian.block(row_, v_at(r), n, n).diagonal().array() -= z[m_at(r, c)];
      jacobian.col(m_at(r, c)).segment(row_, n) = -z.segment(v_at(r), n);
    }
  }
  for (Index entry = 0; entry < d * d; ++entry, ++row_) {  // R^T V = I
    const auto r = reference_.segment(v_at(entry % d), n);
    residual[row_] = r.dot(z.segment(v_at(entry / d), n)) - (entry % d == entry / d ? 1 : 0);
    jacobian.row(row_).segment(v_at(entry / d), n) = r.transpose();
  }
  for (Index r = 0; r < d; ++r) {  // trace M = 0
    residual[row_] += z[m_at(r, r)];
    jacobian(row_, m_at(r, r)) = 1;
  }
  ++row_;
  if (shape_.has_double_zero()) {
    const Index m = m_at(0, 0);
    residual[row_] = z[m] * z[m + 3] - z[m + 1] * z[m + 2];
    jacobian.row(row_++).segment(m, 4) << z[m + 3], -z[m + 2], -z[m + 1], z[m];
  }
}

template <class T>
void DefiningSystem<T>::add_unfolding(const VectorOf<T>& z, VectorOf<T>& residual, MatrixOf<T>& jacobian) {
  const Index n = field_.states();
  const Index inputs = field_.inputs();
  const Index mu = inputs + n;
  const VectorOf<T> psi = z.segment(inputs, n);
  const VectorOf<T> weighted = psi.cwiseQuotient(shape_.row_size.cast<T>());
  residual.head(n) += z[mu] * psi;
  jacobian.block(0, inputs, n, n).diagonal().setConstant(z[mu]);
  jacobian.col(mu).head(n) = psi;
  for (Index j = 0; j <= n; ++j, ++row_) {
    if (j < n && shape_.face[j]) {
      residual[row_] = psi[j];
      jacobian(row_, inputs + j) = 1;
      continue;
    }
    const VectorOf<T> along = VectorOf<T>::Unit(inputs, j) * scale_[j];
    residual[row_] = weighted.dot(jacobian_.col(j)) * scale_[j];
    jacobian.row(row_).head(inputs) =
        weighted.transpose().lazyProduct(masked(field_.jacobian_slope(z, along)));
    jacobian.row(row_).segment(inputs, n) = jacobian.col(j).head(n).transpose() * scale_[j];
  }
  residual[row_] = (psi.dot(psi) - 1) / 2;
  jacobian.row(row_).segment(inputs, n) = psi.transpose();
}

template class DefiningSystem<double>;
template class DefiningSystem<Precise>;

}  // namespace arcfold
