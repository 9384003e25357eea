#include "continuation/collocation/interval_chain.hpp"

#include <Eigen/Jacobi>

namespace arcfold {

IntervalChain::IntervalChain(Matrix steps, Index extras)
    : steps_(std::move(steps)), n_(steps_.rows()), extras_(extras) {
  constexpr double most_growth = 1e5;
  Matrix segment;
  Matrix product(n_, n_ + extras_);
  for (Index j = 0; j < count();) {
    starts_.push_back(j);
    segment.setIdentity(n_, n_ + extras_);
    for (double growth = 1.0; growth < most_growth && j < count(); ++j) {
      product.noalias() = step(j).leftCols(n_).lazyProduct(segment);
      product.rightCols(extras_) += step(j).rightCols(extras_);
      segment.swap(product);
      growth *= std::max(1.0, step(j).leftCols(n_).cwiseAbs().rowwise().sum().maxCoeff());
    }
    append(segment);
  }
  starts_.push_back(count());
}

void IntervalChain::append(const Matrix& segment) {
  const Index n = n_;
  if (relation_.size() == 0) {
    relation_.resize(n, 2 * n + extras_);
    relation_ << segment.leftCols(n), -Matrix::Identity(n, n), segment.rightCols(extras_);
    return;
  }
  Matrix work(2 * n, 3 * n + extras_);
  work << relation_.middleCols(n, n), relation_.leftCols(n), Matrix::Zero(n, n), relation_.rightCols(extras_),
      segment.leftCols(n), Matrix::Zero(n, n), -Matrix::Identity(n, n), segment.rightCols(extras_);
  for (Index c = 0; c < n; ++c) {
    for (Index r = c + 1; r < 2 * n; ++r) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(work(c, c), work(r, c));
      work.applyOnTheLeft(c, r, rotation.adjoint());
    }
  }
  eliminated_.emplace_back(work.topRows(n));
  relation_ = work.bottomRightCorner(n, 2 * n + extras_);
}

Matrix IntervalChain::solution(const Vector& ends) const {
  Matrix y(n_, count() + 1);
  y.col(0) = ends.head(n_);
  y.col(count()) = ends.segment(n_, n_);
  Vector known = ends;
  for (Index s = std::ssize(eliminated_); s > 0; --s) {
    const Matrix& rows = eliminated_[s - 1];
    known.segment(n_, n_) = rows.leftCols(n_).triangularView<Eigen::Upper>().solve(
        Vector(-rows.rightCols(known.size()).lazyProduct(known)));
    y.col(starts_[s]) = known.segment(n_, n_);
  }
  Vector from(n_ + extras_);
  from.tail(extras_) = ends.tail(extras_);
  for (std::size_t s = 1; s < starts_.size(); ++s) {
    for (Index j = starts_[s - 1]; j + 1 < starts_[s]; ++j) {
      from.head(n_) = y.col(j);
      y.col(j + 1).noalias() = step(j).lazyProduct(from);
    }
  }
  return y;
}

}  // namespace arcfold
