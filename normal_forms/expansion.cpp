#include "normal_forms/expansion.hpp"

#include <bit>

#include "core/linear/precise_dense.hpp"
#include "core/sparse/sparse_lu.hpp"
#include "core/sparse/sparsity.hpp"

namespace arcfold {

/// The shifted solves of `Expansion` for a sparse Jacobian A. The factors of the last shift are kept.
class SparseLinearPart {
 public:
  SparseLinearPart(const SharedProgram& program, const Vector& u) {
    SparseField field(program);
    field.linearise(u);
    a_ = field.jacobian();
    parameter_slopes_ = field.parameter_slopes();
    rounding_ = 4 * epsilon * Vector(a_.bordered.diagonal().head(a_.states)).lpNorm<Eigen::Infinity>();
  }

  [[nodiscard]] const Matrix& parameter_slopes() const { return parameter_slopes_; }

  [[nodiscard]] Mode<double> mode(const Expansion<double>& field, const Complex& guess) {
    const ComplexVector start = scattered(a_.cols()).cast<Complex>();
    Mode<double> mode{guess, field.unscaled(start), field.scaled(start)};
    for (int iteration = 0; iteration < 8; ++iteration) {
      const SparseLu& lu = *factors(mode.value);
      double moved = infinity;
      for (int pass = 0; pass < 6 && moved > 1e-13; ++pass) {
        const ComplexVector before = mode.q;
        lu.solve_in_place(mode.q);
        lu.solve_in_place(mode.p, true);
        mode.q.normalize();
        mode.p.normalize();
        moved = (before - mode.q.dot(before) * mode.q).norm();
      }
      mode.q *= unit_factor(mode.q);
      mode.p /= std::conj(project(mode.p, mode.q));
      // The stored entries of a fine grid's A are all rounded alike, by far more than the eigenvalue's own
      // error. The tape's derivative along q takes the differences first, and does not suffer from that.
      mode.value = project(mode.p, field.form({mode.q}));
      if (guess.imag() == 0) {
        mode.value = mode.value.real();
      }
      if (!(moved > 1e-11)) {
        break;
      }
    }
    return mode;
  }

  [[nodiscard]] std::function<ComplexVector(const ComplexVector&)> resolvent(const Complex& shift) {
    return [lu = factors(shift)](ComplexVector r) {
      lu->solve_in_place(r);
      return r;
    };
  }

  [[nodiscard]] ComplexVector solve(const Complex& shift, ComplexVector r, const ComplexVector& column,
                                    const ComplexVector& row) {
    BorderedSolver<Complex> bordered;
    bordered.prepare(*factors(shift), column, row, 0.0);
    Complex slack = 0.0;
    bordered.solve_in_place(r, slack);
    return r;
  }

 private:
  const std::shared_ptr<SparseLu>& factors(const Complex& shift) {
    if (!lu_ || std::abs(shift - shift_) > rounding_) {
      if (lu_.use_count() != 1) {
        lu_ = std::make_shared<SparseLu>();
      }
      lu_->factorise(a_, shift);
      shift_ = shift;
    }
    return lu_;
  }

  SparseJacobian a_;
  Matrix parameter_slopes_;
  double rounding_;  ///< The error that rounding A can put into an eigenvalue.
  std::shared_ptr<SparseLu> lu_;
  Complex shift_;
};

template <class T>
Expansion<T>::Expansion(Field<T>& field, const VectorOf<T>& u, const Vector& scale)
    : field_(&field), u_(u.head(field.inputs())), scale_(scale.cast<T>()) {
  if constexpr (std::is_same_v<T, double>) {
    if (is_sparse(*field.program())) {
      sparse_ = std::make_shared<SparseLinearPart>(field.program(), u_);
      parameter_slopes_ = sparse_->parameter_slopes();
      return;
    }
  }
  jacobian_ = field.jacobian(u);
  parameter_slopes_ = jacobian_.rightCols(field.inputs() - states());
}

/// By polarisation: D^k f (v_1, ..., v_k) is the mean over signs e_i, with e_1 = 1, of the product of the
/// signs times the Taylor coefficient of order k along e_1 v_1 + ... + e_k v_k.
template <class T>
VectorOf<T> Expansion<T>::real_form(std::vector<VectorOf<T>> vectors) const {
  const Index order = std::ssize(vectors);
  const unsigned patterns = 1U << static_cast<unsigned>(order - 1);
  VectorOf<T> sum = VectorOf<T>::Zero(states());
  T factor = T(1) / patterns;
  for (auto& v : vectors) {
    const T length = v.cwiseQuotient(scale_.head(v.size())).cwiseAbs().maxCoeff();
    if (length == 0) {
      return sum;
    }
    v /= length;
    factor *= length;
  }
  MatrixOf<T> path = MatrixOf<T>::Zero(u_.size(), order + 1);
  path.col(0) = u_;
  for (unsigned minus = 0; minus < patterns; ++minus) {
    path.col(1).setZero();
    for (Index i = 0; i < order; ++i) {
      path.col(1).head(vectors[i].size()) += T((((2 * minus) >> i) & 1U) != 0 ? -1 : 1) * vectors[i];
    }
    sum += T(std::popcount(minus) % 2 == 0 ? factor : -factor) * field_->series(path).col(order);
  }
  return sum;
}

template <class T>
auto Expansion<T>::form(const std::vector<Column>& vectors) const -> Column {
  Column sum = Column::Zero(states());
  for (unsigned imaginary = 0; imaginary < 1U << vectors.size(); ++imaginary) {
    std::vector<VectorOf<T>> parts;
    Scalar unit(1);
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const bool is_imaginary = ((imaginary >> i) & 1U) != 0;
      parts.push_back(is_imaginary ? VectorOf<T>(vectors[i].imag()) : VectorOf<T>(vectors[i].real()));
      unit *= is_imaginary ? Scalar(0, 1) : Scalar(1);
    }
    const VectorOf<T> term = real_form(std::move(parts));
    for (Index i = 0; i < states(); ++i) {
      sum[i] += unit * term[i];
    }
  }
  return sum;
}

template <class T>
auto Expansion<T>::shifted(const Scalar& shift) const -> MatrixOf<Scalar> {
  const MatrixOf<T> formed = sparse_ ? field_->jacobian(u_) : MatrixOf<T>();
  const MatrixOf<T>& a = sparse_ ? formed : jacobian_;
  MatrixOf<Scalar> matrix(states(), states());
  for (Index j = 0; j < states(); ++j) {
    for (Index i = 0; i < states(); ++i) {
      matrix(i, j) = T(-a(i, j) * scale_[j] / scale_[i]);
    }
    matrix(j, j) += shift;
  }
  return matrix;
}

template <class T>
Mode<T> Expansion<T>::mode(const Scalar& guess) const {
  using std::abs;
  if constexpr (std::is_same_v<T, double>) {
    if (sparse_) {
      return sparse_->mode(*this, guess);
    }
  }
  const auto size = [](const Scalar& z) { return T(abs(z.real()) + abs(z.imag())); };
  Mode<T> mode{guess, scattered(states()).template cast<T>().template cast<Scalar>(), {}};
  mode.p = mode.q;
  T last = std::numeric_limits<T>::max();
  for (int iteration = 0; iteration < 12; ++iteration) {
    const MatrixOf<Scalar> matrix = shifted(mode.value);
    const Lu<Scalar> right(matrix);
    const Lu<Scalar> left(matrix.adjoint());
    for (int pass = 0; pass < 2; ++pass) {
      mode.q = right.solve(mode.q);
      mode.p = left.solve(mode.p);
      mode.q *= unit_factor(mode.q);
      mode.p *= unit_factor(mode.p);
    }
    const Scalar change = project<T>(mode.p, matrix.lazyProduct(mode.q)) / project(mode.p, mode.q);
    mode.value -= change;
    // An eigenvalue that is exactly zero would be chased until the vectors overflow.
    const T unit = std::numeric_limits<T>::epsilon();
    const T negligible = unit * (size(mode.value) + unit * matrix.real().cwiseAbs().maxCoeff());
    if (size(change) <= negligible || !(size(change) < last / 100)) {
      break;
    }
    last = size(change);
  }
  mode.q = unscaled(mode.q);
  mode.q *= unit_factor(mode.q);
  mode.p = scaled(mode.p);
  mode.p /= std::conj(project(mode.p, mode.q));
  return mode;
}

template <class T>
auto Expansion<T>::resolvent(const Scalar& shift) const -> std::function<Column(const Column&)> {
  if constexpr (std::is_same_v<T, double>) {
    if (sparse_) {
      return sparse_->resolvent(shift);
    }
  }
  return [this, lu = Lu<Scalar>(shifted(shift))](const Column& r) { return unscaled(lu.solve(scaled(r))); };
}

template <class T>
auto Expansion<T>::solve(const Scalar& shift, const Column& r, const Column& column, const Column& row) const
    -> Column {
  if constexpr (std::is_same_v<T, double>) {
    if (sparse_) {
      return sparse_->solve(shift, r, column, row);
    }
  }
  const Index n = states();
  MatrixOf<Scalar> bordered = MatrixOf<Scalar>::Zero(n + 1, n + 1);
  bordered.topLeftCorner(n, n) = shifted(shift);
  const T rate = bordered.real().cwiseAbs().maxCoeff();
  const Column border = scaled(column);
  bordered.col(n).head(n) = border * Scalar(unit_factor(border) * (rate > 0 ? rate : T(1)));
  bordered.row(n).head(n) = unscaled(row).adjoint();
  Column right = Column::Zero(n + 1);
  right.head(n) = scaled(r);
  return unscaled(Lu<Scalar>(std::move(bordered)).solve(right).head(n));
}

template class Expansion<double>;
template class Expansion<Precise>;

}  // namespace arcfold
