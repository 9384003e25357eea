#include "proofs/numbers/interval_matrix.hpp"

#include <Eigen/Eigenvalues>

#include "core/linear/lu.hpp"
#include "proofs/numbers/wide.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// The real matrix [[Re, -Im], [Im, Re]], which multiplies as the complex one does.
Matrix as_real(const Eigen::MatrixXcd& z) {
  Matrix real(2 * z.rows(), 2 * z.cols());
  real << z.real(), -z.imag(), z.imag(), z.real();
  return real;
}

Interval modulus(const Interval& real, const Interval& imaginary) {
  return image_under(Op::sqrt, powi(real, 2) + powi(imaginary, 2));
}

}  // namespace

IntervalMatrix::IntervalMatrix(const Matrix& exact) : IntervalMatrix(exact.rows(), exact.cols()) {
  for (Index i = 0; i < rows_; ++i) {
    for (Index j = 0; j < columns_; ++j) {
      (*this)(i, j) = std::isfinite(exact(i, j)) ? exact(i, j) : Interval::entire();
    }
  }
}

IntervalMatrix IntervalMatrix::block(Index row, Index column, Index rows, Index columns) const {
  IntervalMatrix part(rows, columns);
  for (Index i = 0; i < rows; ++i) {
    std::copy_n(&(*this)(row + i, column), columns, &part(i, 0));
  }
  return part;
}

Matrix IntervalMatrix::middle() const {
  return Matrix::NullaryExpr(rows_, columns_, [&](Index i, Index j) { return (*this)(i, j).mid(); });
}

Matrix IntervalMatrix::magnitude() const {
  return Matrix::NullaryExpr(rows_, columns_, [&](Index i, Index j) {
    return (*this)(i, j).is_empty() ? infinity : (*this)(i, j).magnitude();
  });
}

double IntervalMatrix::norm() const {
  double largest = 0.0;
  for (const Interval& sum : *this* Box(columns_, plus_minus(1.0))) {
    largest = sum.is_empty() ? infinity : std::max(largest, sum.magnitude());
  }
  return largest;
}

IntervalMatrix operator+(IntervalMatrix a, const IntervalMatrix& b) {
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.columns(); ++j) {
      a(i, j) = a(i, j) + b(i, j);
    }
  }
  return a;
}

IntervalMatrix operator-(IntervalMatrix a, const IntervalMatrix& b) {
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.columns(); ++j) {
      a(i, j) = a(i, j) - b(i, j);
    }
  }
  return a;
}

IntervalMatrix operator*(const IntervalMatrix& a, const IntervalMatrix& b) {
  IntervalMatrix product(a.rows(), b.columns());
  for (Index k = 0; k < b.rows(); ++k) {
    for (Index j = 0; j < b.columns(); ++j) {
      // Most entries of a large Jacobian are exactly zero.
      for (Index i = 0; i < a.rows() && (b(k, j).lo != 0 || b(k, j).hi != 0); ++i) {
        product(i, j) = product(i, j) + a(i, k) * b(k, j);
      }
    }
  }
  return product;
}

Box operator*(const IntervalMatrix& a, const Box& x) {
  Box product(a.rows());
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index k = 0; k < a.columns(); ++k) {
      product[i] = product[i] + a(i, k) * x[k];
    }
  }
  return product;
}

Matrix approximate_inverse(const Matrix& a) {
  const Lu<double> lu(a);
  Matrix inverse = Matrix::Identity(a.rows(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) {
    lu.solve_in_place(inverse.col(j).data());
  }
  return inverse;
}

std::optional<IntervalMatrix> enclose_inverse(const Matrix& a, const Matrix& approximation) {
  // With E = I - Y A, the inverse is Y + (E + E^2 + ...) Y.
  const Index n = a.rows();
  IntervalMatrix inverse(approximation);
  const double defect = (IntervalMatrix(Matrix::Identity(n, n)) - inverse * IntervalMatrix(a)).norm();
  if (!(defect < 0.5)) {
    return std::nullopt;
  }
  const Interval error = plus_minus(2 * defect) * inverse.norm();
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      inverse(i, j) = inverse(i, j) + error;
    }
  }
  return inverse;
}

Interval spectral_radius(const IntervalMatrix& a) {
  const Index n = a.rows();
  if (!a.middle().allFinite()) {
    return {0.0, infinity};
  }
  const Eigen::EigenSolver<Matrix> solver(a.middle());
  const Matrix basis = solver.info() == Eigen::Success ? as_real(solver.eigenvectors()) : Matrix();
  const auto inverse = basis.size() > 0 ? enclose_inverse(basis, approximate_inverse(basis)) : std::nullopt;
  if (!inverse) {
    return {0.0, a.norm()};
  }
  IntervalMatrix doubled(2 * n, 2 * n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      doubled(i, j) = doubled(n + i, n + j) = a(i, j);
    }
  }
  const IntervalMatrix similar = *inverse * (doubled * IntervalMatrix(basis));

  // By Gershgorin's theorem the eigenvalues lie in these rings about 0, and every connected group of rings
  // holds at least one.
  Box rings(n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      const Interval entry = modulus(similar(i, j), similar(n + i, j));
      rings[i] = rings[i] + (i == j ? entry : plus_minus(entry.hi));
    }
  }
  if (!is_bounded(rings)) {
    return {0.0, a.norm()};
  }
  std::ranges::sort(rings, std::ranges::greater{}, &Interval::hi);
  Interval outermost = rings.front();
  for (const Interval& ring : rings) {
    outermost.lo = ring.hi >= outermost.lo ? std::min(ring.lo, outermost.lo) : outermost.lo;
  }
  return {std::max(outermost.lo, 0.0), outermost.hi};
}

Box exactly(const Vector& x) { return {x.begin(), x.end()}; }

Vector middle(const Box& box) {
  return Vector::NullaryExpr(std::ssize(box), [&](Index i) { return box[i].mid(); });
}

Box hull(Box a, const Box& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i] = hull(a[i], b[i]);
  }
  return a;
}

bool is_bounded(const Box& box) { return std::ranges::all_of(box, &Interval::is_bounded); }

bool meet(const Box& a, const Box& b) {
  return std::ranges::equal(
      a, b, [](const Interval& x, const Interval& y) { return !(x.hi < y.lo || y.hi < x.lo); });
}

bool lies_in(const Box& inner, const Box& outer) {
  return std::ranges::equal(
      inner, outer, [](const Interval& x, const Interval& y) { return y.lo <= x.lo && x.hi <= y.hi; });
}

}  // namespace arcfold::proofs
