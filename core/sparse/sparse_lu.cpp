#include "core/sparse/sparse_lu.hpp"

#include <new>

#include <klu.h>

namespace arcfold {
namespace {

/// Whether a permutation is odd.
bool is_odd(std::vector<int> order) {
  bool odd = false;
  for (int i = 0; i < std::ssize(order); ++i) {
    for (; order[i] != i; odd = !odd) {
      std::swap(order[i], order[order[i]]);
    }
  }
  return odd;
}

}  // namespace

struct SparseLu::Klu {
  Klu() {
    klu_defaults(&common);
    common.tol = 0.1;  // The default keeps pivots a hundred times as small, which circuits can afford.
  }
  Klu(const Klu&) = delete;
  Klu& operator=(const Klu&) = delete;
  ~Klu() {
    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
  }

  void analyse(const SparseJacobian& jacobian) {
    const SparseMatrix& a = jacobian.bordered;
    if (jacobian.borders() > 0) {
      common.scale =
          1;  // A border's row is scaled by its sum, lest it be a pivot early and fill the factors.
    }
    n = static_cast<int>(a.cols());
    starts.assign(a.outerIndexPtr(), a.outerIndexPtr() + n + 1);
    rows.assign(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros());
    for_each_entry(a, [&](int i, int j, int k) {
      if (i == j && j < jacobian.states) {
        diagonal.push_back(k);
      }
    });
    symbolic = klu_analyze(n, starts.data(), rows.data(), &common);
    if (symbolic == nullptr) {
      throw std::bad_alloc();
    }
  }

  void fill(const SparseMatrix& a, const Complex& shift) {
    if ((shift.imag() != 0) != is_complex) {
      klu_free_numeric(&numeric, &common);
      is_complex = !is_complex;
    }
    const Index parts = is_complex ? 2 : 1;
    values.setZero(parts, a.nonZeros());
    values.row(0) = -entries_of(a).transpose();
    for (const int position : diagonal) {
      values(0, position) += shift.real();
      values(parts - 1, position) += shift.imag();
    }
  }

  /// The reciprocal of the growth of the entries in elimination.
  double stability() {
    (is_complex ? klu_z_rgrowth : klu_rgrowth)(starts.data(), rows.data(), values.data(), symbolic, numeric,
                                               &common);
    return common.rgrowth;
  }

  bool keep_pivots() {
    return numeric != nullptr &&
           (is_complex ? klu_z_refactor : klu_refactor)(starts.data(), rows.data(), values.data(), symbolic,
                                                        numeric, &common) != 0 &&
           common.status == KLU_OK && stability() > 1e-2 * first_stability;
  }

  bool choose_pivots() {
    klu_free_numeric(&numeric, &common);
    numeric = (is_complex ? klu_z_factor : klu_factor)(starts.data(), rows.data(), values.data(), symbolic,
                                                       &common);
    if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE) {
      throw std::bad_alloc();
    }
    first_stability = numeric != nullptr ? stability() : 0.0;
    return numeric != nullptr;
  }

  /// Solves for `count` real right-hand sides, one after the other in b.
  void solve_real(double* b, int count, bool adjoint) {
    (adjoint ? klu_tsolve : klu_solve)(symbolic, numeric, n, count, b, &common);
  }

  klu_common common{};
  klu_symbolic* symbolic = nullptr;
  klu_numeric* numeric = nullptr;
  int n = 0;
  std::vector<int> starts;
  std::vector<int> rows;
  std::vector<int> diagonal;  ///< Where the shift is added: not in the borders.
  Matrix values;  ///< A column for each entry: its real part, and its imaginary part if any has one.
  bool is_complex = false;
  double first_stability = 0.0;
};

SparseLu::SparseLu() : klu_(std::make_unique<Klu>()) {}
SparseLu::SparseLu(SparseLu&& other) noexcept = default;
SparseLu& SparseLu::operator=(SparseLu&& other) noexcept = default;
SparseLu::~SparseLu() = default;

bool SparseLu::factorise(const SparseJacobian& a, const Complex& shift) {
  Klu& k = *klu_;
  if (k.symbolic == nullptr) {
    k.analyse(a);
  }
  k.fill(a.bordered, shift);
  if (!std::isfinite(k.values.sum())) {
    klu_free_numeric(&k.numeric, &k.common);
    return false;
  }
  if (k.keep_pivots() || k.choose_pivots()) {
    return true;
  }
  const double largest = k.values.cwiseAbs().maxCoeff();
  for (const int position : k.diagonal) {
    double& entry = k.values(0, position);
    entry += 4 * epsilon * (entry == 0 ? largest : std::abs(entry));
  }
  return k.choose_pivots();
}

Complex SparseLu::log_determinant() const {
  const Klu& k = *klu_;
  if (k.numeric == nullptr) {
    return undefined;
  }
  const bool changes_sign =
      is_odd({k.numeric->Pnum, k.numeric->Pnum + k.n}) != is_odd({k.symbolic->Q, k.symbolic->Q + k.n});
  const auto* const pivots = static_cast<const double*>(k.numeric->Udiag);
  Complex product = changes_sign ? -1.0 : 1.0;
  Complex sum = 0.0;
  for (Index i = 0; i < k.n; ++i) {
    product *= k.numeric->Rs[i] * (k.is_complex ? Complex(pivots[2 * i], pivots[2 * i + 1]) : pivots[i]);
    if (const double size = std::abs(product.real()) + std::abs(product.imag());
        size < 1e-100 || size > 1e100) {
      sum += std::log(size);
      product /= size;
    }
  }
  return sum + std::log(product);
}

bool SparseLu::has_much_fill() const {
  const klu_numeric* numeric = klu_->numeric;
  return numeric != nullptr && static_cast<double>(numeric->lnz) + numeric->unz >= 16.0 * klu_->n;
}

void SparseLu::solve_in_place(Vector& b, bool adjoint) const {
  if (klu_->numeric == nullptr || klu_->is_complex) {
    b.setConstant(undefined);
    return;
  }
  const Index states = b.size();
  b.conservativeResizeLike(Vector::Zero(klu_->n));
  klu_->solve_real(b.data(), 1, adjoint);
  b.conservativeResize(states);
}

void SparseLu::solve_in_place(ComplexVector& b, bool adjoint) const {
  Klu& k = *klu_;
  const Index states = b.size();
  b.conservativeResizeLike(ComplexVector::Zero(std::max<Index>(k.n, states)));
  auto* parts = reinterpret_cast<double*>(b.data());
  if (k.numeric == nullptr) {
    b.setConstant(undefined);
  } else if (!k.is_complex) {
    Matrix both(k.n, 2);
    both << b.real(), b.imag();
    k.solve_real(both.data(), 2, adjoint);
    b.real() = both.col(0);
    b.imag() = both.col(1);
  } else if (adjoint) {
    klu_z_tsolve(k.symbolic, k.numeric, k.n, 1, parts, 1, &k.common);
  } else {
    klu_z_solve(k.symbolic, k.numeric, k.n, 1, parts, &k.common);
  }
  b.conservativeResize(states);
}

template <class Scalar>
bool BorderedSolver<Scalar>::prepare(const SparseLu& lu, Column column, Column row, const Scalar& corner) {
  lu_ = &lu;
  right_ = column_ = std::move(column);
  left_ = row_ = std::move(row);
  corner_ = corner;
  lu.solve_in_place(right_);
  lu.solve_in_place(left_, true);
  right_pivot_ = corner - row_.dot(right_);
  left_pivot_ = corner - left_.dot(column_);
  const double product = std::abs(right_pivot_ * left_pivot_);
  return product > 0 && product < infinity;
}

template <class Scalar>
void BorderedSolver<Scalar>::solve_in_place(Column& x, Scalar& y) const {
  const Scalar first = (y - left_.dot(x)) / left_pivot_;
  x -= first * column_;
  lu_->solve_in_place(x);
  const Scalar second = (y - corner_ * first - row_.dot(x)) / right_pivot_;
  x -= second * right_;
  y = first + second;
}

template class BorderedSolver<double>;
template class BorderedSolver<Complex>;

}  // namespace arcfold
