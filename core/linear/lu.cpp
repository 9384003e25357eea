#include "core/linear/lu.hpp"

#include <Eigen/LU>

#include "core/linear/precise_dense.hpp"

namespace arcfold {
namespace {

template <class T>
T size_of(const T& x) {
  using std::abs;
  return abs(x);
}

template <class T>
T size_of(const std::complex<T>& z) {
  return size_of(z.real()) + size_of(z.imag());
}

/// Eigen's blocked elimination, with its permutation restated as successive swaps.
void eliminate_blocked(Matrix& factors, std::vector<Index>& swaps) {
  const Eigen::PartialPivLU<Eigen::Ref<Matrix>> lu(factors);
  Eigen::VectorXi destination = lu.permutationP().indices();
  for (Index k = 0; k < factors.rows(); ++k) {
    swaps[k] = std::find(destination.begin() + k, destination.end(), k) - destination.begin();
    std::swap(destination[k], destination[swaps[k]]);
  }
}

}  // namespace

template <class Scalar>
bool Lu<Scalar>::factorise() {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  const Index n = factors_.rows();
  row_scale_.resize(n);
  swaps_.resize(n);
  for (Index i = 0; i < n; ++i) {
    Real largest = 0;
    for (Index j = 0; j < n; ++j) {
      largest = std::max<Real>(largest, size_of(factors_(i, j)));
    }
    row_scale_[i] = largest > std::numeric_limits<Real>::min() ? Real(1 / largest) : Real(1);
    for (Index j = 0; j < n; ++j) {
      factors_(i, j) *= row_scale_[i];
    }
  }
  regular_ = true;
  eliminate();
  for (Index k = 0; k < n; ++k) {
    const Real pivot = size_of(factors_(k, k));
    regular_ = regular_ && pivot > 0 && pivot < std::numeric_limits<Real>::max();
    if (pivot == 0) {
      factors_(k, k) = std::numeric_limits<Real>::epsilon();
    }
  }
  return regular_;
}

template <class Scalar>
void Lu<Scalar>::eliminate() {
  const Index n = factors_.rows();
  if constexpr (std::is_same_v<Scalar, double>) {
    if (n > 24) {
      eliminate_blocked(factors_, swaps_);
      return;
    }
  }
  for (Index k = 0; k < n; ++k) {
    Scalar* column = &factors_(0, k);
    Index pivot = k;
    for (Index i = k + 1; i < n; ++i) {
      pivot = size_of(column[i]) > size_of(column[pivot]) ? i : pivot;
    }
    swaps_[k] = pivot;
    for (Index j = 0; pivot != k && j < n; ++j) {
      std::swap(factors_(k, j), factors_(pivot, j));
    }
    if (size_of(column[k]) == 0) {
      continue;
    }
    const Scalar inverse = Scalar(1) / column[k];
    for (Index i = k + 1; i < n; ++i) {
      column[i] *= inverse;
    }
    for (Index j = k + 1; j < n; ++j) {
      Scalar* target = &factors_(0, j);
      const Scalar factor = target[k];
      for (Index i = size_of(factor) == 0 ? n : k + 1; i < n; ++i) {
        target[i] -= factor * column[i];
      }
    }
  }
}

template <class Scalar>
void Lu<Scalar>::solve_in_place(Scalar* b) const {
  const Index n = factors_.rows();
  for (Index i = 0; i < n; ++i) {
    b[i] *= row_scale_[i];
  }
  for (Index k = 0; k < n; ++k) {
    std::swap(b[k], b[swaps_[k]]);
  }
  for (Index k = 0; k < n; ++k) {
    const Scalar known = b[k];
    for (Index i = k + 1; i < n; ++i) {
      b[i] -= known * factors_(i, k);
    }
  }
  for (Index k = n - 1; k >= 0; --k) {
    const Scalar known = b[k] / factors_(k, k);
    b[k] = known;
    for (Index i = 0; i < k; ++i) {
      b[i] -= known * factors_(i, k);
    }
  }
}

template class Lu<double>;
template class Lu<Complex>;
template class Lu<Precise>;
template class Lu<std::complex<Precise>>;

}  // namespace arcfold
