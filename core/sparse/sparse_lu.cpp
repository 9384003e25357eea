#include "core/sparse/sparse_lu.hpp"

#include <new>
#include <optional>

#include <klu.h>

#include "core/sparse/multifrontal.hpp"
#include "core/sparse/near_band.hpp"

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

/// The entries of L and U for each row, from which on the factors count as far larger than a band.
constexpr double much_fill = 16;

/// KLU's real factors of a matrix in one block, in a form that is quicker to solve with.
class NearBandFactors {
 public:
  void assign(klu_symbolic& symbolic, klu_numeric& numeric, klu_common& common) {
    const int n = numeric.n;
    Columns l(n, numeric.lnz);
    Columns u(n, numeric.unz);
    row_order_.resize(n);
    column_order_.resize(n);
    row_factors_.resize(n);
    klu_extract(&numeric, &symbolic, l.starts.data(), l.rows.data(), l.values.data(), u.starts.data(),
                u.rows.data(), u.values.data(), nullptr, nullptr, nullptr, row_order_.data(),
                column_order_.data(), row_factors_.data(), nullptr, &common);
    row_factors_ = row_factors_.cwiseInverse();
    const Vector pivots = Eigen::Map<const Vector>(static_cast<const double*>(numeric.Udiag), n);
    lower_.assign(l.matrix(), Vector::Ones(n), false);
    upper_.assign(u.matrix(), pivots, true);
    column_factors_ = pivots.cwiseInverse();
    x_.resize(n);
  }

  void solve_in_place(double* b) {
    for (Index i = 0; i < x_.size(); ++i) {
      x_[i] = row_factors_[i] * b[row_order_[i]];
    }
    lower_.solve_in_place(x_);
    upper_.solve_in_place(x_);
    for (Index i = 0; i < x_.size(); ++i) {
      b[column_order_[i]] = column_factors_[i] * x_[i];
    }
  }

 private:
  struct Columns {
    Columns(Index n, Index entries) : starts(n + 1), rows(entries), values(entries) {}

    [[nodiscard]] Eigen::Map<const SparseMatrix> matrix() const {
      const Index n = starts.size() - 1;
      return {n, n, rows.size(), starts.data(), rows.data(), values.data()};
    }

    Eigen::VectorXi starts;
    Eigen::VectorXi rows;
    Vector values;
  };

  NearBandTriangle lower_;
  NearBandTriangle upper_;
  Eigen::VectorXi row_order_;
  Eigen::VectorXi column_order_;
  Vector row_factors_;
  Vector column_factors_;
  Vector x_;
};

}  // namespace

struct SparseLu::Klu {
  /// What holds the present factors. KLU holds those that `near_band` does, too.
  enum class Holder : std::uint8_t { none, klu, near_band, fronts };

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

  /// Tries the multifrontal method, where it pays. It needs the same order for rows and columns.
  bool factorise_in_fronts(const SparseMatrix& a) {
    const std::span<const int> order(symbolic->Q, n);
    if (is_complex || symbolic->nblocks > 1 || symbolic->lnz + symbolic->unz < much_fill * n ||
        !std::ranges::equal(order, std::span(symbolic->P, n))) {
      return false;
    }
    if (!fronts) {
      fronts.emplace(a, order);
    }
    Vector row_sizes = Vector::Zero(n);
    for_each_entry(a, [&](int i, int /*j*/, int k) { row_sizes[i] += std::abs(values(k)); });
    return fronts->factorise(values.data(), row_sizes);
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

  Holder factorise(const SparseMatrix& a, const Complex& shift) {
    fill(a, shift);
    if (!std::isfinite(values.sum())) {
      return Holder::none;
    }
    if (factorise_in_fronts(a)) {
      return Holder::fronts;
    }
    if (keep_pivots() || choose_pivots()) {
      return Holder::klu;
    }
    const double largest = values.cwiseAbs().maxCoeff();
    for (const int position : diagonal) {
      double& entry = values(0, position);
      entry += 4 * epsilon * (entry == 0 ? largest : std::abs(entry));
    }
    return choose_pivots() ? Holder::klu : Holder::none;
  }

  /// Numbers whose product is the determinant.
  [[nodiscard]] ComplexVector signed_pivots() const {
    if (holder == Holder::fronts) {
      return fronts->pivots();
    }
    const auto* const parts = static_cast<const double*>(numeric->Udiag);
    ComplexVector pivots = ComplexVector::NullaryExpr(n, [&](Index i) {
      return numeric->Rs[i] * (is_complex ? Complex(parts[2 * i], parts[2 * i + 1]) : parts[i]);
    });
    pivots[0] *=
        is_odd({numeric->Pnum, numeric->Pnum + n}) == is_odd({symbolic->Q, symbolic->Q + n}) ? 1 : -1;
    return pivots;
  }

  /// Solves for `count` real right-hand sides, one after the other in b.
  void solve_real(double* b, int count, bool adjoint) {
    if (holder == Holder::fronts || (holder == Holder::near_band && !adjoint)) {
      for (Index side = 0; side < count; ++side) {
        holder == Holder::fronts ? fronts->solve_in_place(b + side * n, adjoint)
                                 : near_band.solve_in_place(b + side * n);
      }
    } else {
      (adjoint ? klu_tsolve : klu_solve)(symbolic, numeric, n, count, b, &common);
    }
  }

  Holder holder = Holder::none;
  std::optional<MultifrontalLu> fronts;
  NearBandFactors near_band;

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
  k.holder = k.factorise(a.bordered, shift);
  k.values.resize(0, 0);
  return k.holder != Klu::Holder::none;
}

void SparseLu::prepare_many_solves() {
  Klu& k = *klu_;
  if (k.holder == Klu::Holder::klu && !k.is_complex && k.symbolic->nblocks == 1 && !has_much_fill()) {
    k.near_band.assign(*k.symbolic, *k.numeric, k.common);
    k.holder = Klu::Holder::near_band;
  }
}

Complex SparseLu::log_determinant() const {
  const Klu& k = *klu_;
  if (k.holder == Klu::Holder::none) {
    return undefined;
  }
  Complex product = 1.0;
  Complex sum = 0.0;
  for (const Complex& pivot : k.signed_pivots()) {
    product *= pivot;
    if (const double size = std::abs(product.real()) + std::abs(product.imag());
        size < 1e-100 || size > 1e100) {
      sum += std::log(size);
      product /= size;
    }
  }
  return sum + std::log(product);
}

bool SparseLu::has_much_fill() const {
  const Klu& k = *klu_;
  return k.holder == Klu::Holder::fronts ||
         (k.holder == Klu::Holder::klu &&
          static_cast<double>(k.numeric->lnz) + k.numeric->unz >= much_fill * k.n);
}

void SparseLu::solve_in_place(Vector& b, bool adjoint) const {
  if (klu_->holder == Klu::Holder::none || klu_->is_complex) {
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
  if (k.holder == Klu::Holder::none) {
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
