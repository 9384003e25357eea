#include "core/sparse/krylov.hpp"

#include <stdexcept>

#include <Spectra/LinAlg/Arnoldi.h>
#include <Spectra/LinAlg/UpperHessenbergEigen.h>

namespace arcfold {
namespace {

/// T = (2 theta - 1)^cayley theta^damping, with theta = s/(s - lambda).
struct Degrees {
  int cayley;
  int damping;

  /// More factors need a smaller Krylov space, but more solves in all. They pay where a solve is cheap, as on
  /// a line.
  static Degrees for_factors(const SparseLu& lu) {
    return lu.has_much_fill() ? Degrees{1, 1} : Degrees{2, 1};
  }

  [[nodiscard]] Complex transformed(const Complex& theta) const {
    Complex product = 1.0;
    for (int factor = 0; factor < cayley + damping; ++factor) {
      product *= factor < cayley ? 2.0 * theta - 1.0 : theta;
    }
    return product;
  }

  /// Below this |T| an eigenvalue is stable with room to spare.
  [[nodiscard]] double harmless() const {
    return 0.87 * std::abs(transformed(Krylov::pole / Complex(Krylov::pole, 1)));
  }

  /// Near 0, T changes by this multiple of itself over s.
  [[nodiscard]] double steepness() const { return 2 * cayley + damping; }
};

/// T in the form that Spectra asks for. It also keeps s/(s - A) v for each v that it is applied to, since T
/// has no inverse function that would give the eigenvalues of A back.
class Transformation {
 public:
  Transformation(const SparseLu& lu, double pole, const Matrix& locked, Index capacity)
      : lu_(lu),
        degrees_(Degrees::for_factors(lu)),
        pole_(pole),
        locked_(locked),
        images_(locked.rows(), capacity) {}

  [[nodiscard]] Index rows() const { return locked_.rows(); }
  [[nodiscard]] const Degrees& degrees() const { return degrees_; }
  [[nodiscard]] const Matrix& images() const { return images_; }

  /// The images of the calls from now on go to this column.
  void keep_image_in(Index column) { column_ = column; }

  void perform_op(const double* in, double* out) const {
    Eigen::Map<Vector> y(out, rows());
    y = Eigen::Map<const Vector>(in, rows());
    for (int factor = 0; factor < degrees_.cayley + degrees_.damping; ++factor) {
      solved_ = pole_ * y;
      lu_.solve_in_place(solved_);
      if (factor == 0) {
        images_.col(column_) = solved_;
      }
      if (factor < degrees_.cayley) {
        y = 2 * solved_ - y;
      } else {
        y = solved_;
      }
    }
    if (locked_.cols() > 0) {
      y -= locked_ * (locked_.transpose() * y);
    }
  }

 private:
  const SparseLu& lu_;
  Degrees degrees_;
  double pole_;
  const Matrix& locked_;
  Index column_ = 0;
  mutable Matrix images_;
  mutable Vector solved_;
};

}  // namespace

struct Krylov::Factorisation {
  using Operator = Spectra::ArnoldiOp<double, Transformation, Spectra::IdentityBOp>;

  Factorisation(const SparseLu& lu, double shift, const Matrix& locked, Index capacity)
      : transformation(lu, shift, locked, capacity),
        arnoldi(Operator(transformation, Spectra::IdentityBOp()), capacity) {}

  void grow(Index dimension) {
    for (Index k = arnoldi.subspace_dim(); k < dimension; ++k) {
      transformation.keep_image_in(k);
      arnoldi.factorize_from(k, k + 1, products);
    }
  }

  Transformation transformation;
  Spectra::Arnoldi<double, Operator> arnoldi;
  Index products = 0;
};

Krylov::Krylov(const SparseLu& lu, const Scales& scales, const Matrix& locked, Index capacity, Index draw)
    : scales_(scales),
      capacity_(capacity),
      factorisation_(std::make_unique<Factorisation>(lu, pole * scales.reach, locked, capacity)) {
  const Vector start = Spectra::SimpleRandom<double>(12345 + 6789 * draw).random_vec(locked.rows());
  Eigen::Map<const Vector> view(start.data(), start.size());
  factorisation_->arnoldi.init(view, factorisation_->products);
}

Krylov::~Krylov() = default;

Index Krylov::dimension() const { return factorisation_->arnoldi.subspace_dim(); }

ComplexVector Krylov::vector(const Pair& pair) const {
  const auto basis = factorisation_->arnoldi.matrix_V().leftCols(pair.coordinates.size());
  ComplexVector x(basis.rows());
  x.real() = basis * Vector(pair.coordinates.real());
  x.imag() = basis * Vector(pair.coordinates.imag());
  return x;
}

/// An eigenvalue z of T that the Ritz values have missed can have at most the share
/// (product of the subdiagonal) / |product of (z - Ritz value)| in the start vector. This is the greatest
/// such share for z on the image of the imaginary axis. Beside an eigenvalue that has been found, only a
/// copy of it can hide.
double Krylov::hidden_share(const ComplexVector& ritz_values, const Vector& residuals) const {
  constexpr int probes = 24;
  const auto& arnoldi = factorisation_->arnoldi;
  const Index m = ritz_values.size();
  double greatest = 0.0;
  for (int probe = 0; probe <= probes; ++probe) {
    const Complex z = factorisation_->transformation.degrees().transformed(
        pole / Complex(pole, -static_cast<double>(probe) / probes));
    double share = 1.0;
    for (Index i = 0; i < m; ++i) {
      const double gap = std::max(std::sqrt(std::norm(z - ritz_values[i])), residuals[i] < 1e-7 ? 0.05 : 0.0);
      share *= (i + 1 < m ? std::abs(arnoldi.matrix_H()(i + 1, i)) : arnoldi.f_norm()) / gap;
    }
    greatest = std::max(greatest, share);
  }
  return greatest;
}

double Krylov::assess(bool thorough) {
  const auto& arnoldi = factorisation_->arnoldi;
  const Index m = dimension();
  const Matrix hessenberg = arnoldi.matrix_H().topLeftCorner(m, m);
  pairs_.clear();
  if (!hessenberg.allFinite()) {
    return infinity;
  }
  Spectra::UpperHessenbergEigen<double> ritz;
  try {
    ritz.compute(hessenberg);
  } catch (const std::runtime_error&) {
    return infinity;
  }
  const ComplexVector& values = ritz.eigenvalues();
  const MatrixOf<Complex> vectors = ritz.eigenvectors();
  const Vector residuals = arnoldi.f_norm() * vectors.row(m - 1).cwiseAbs2().cwiseSqrt();
  const Matrix resolvent =
      arnoldi.matrix_V().leftCols(m).transpose() * factorisation_->transformation.images().leftCols(m);
  largest_ = std::sqrt(values.cwiseAbs2().maxCoeff());

  // A random vector holds about 1/sqrt(n) of each eigenvector.
  const double usual_share = 1 / std::sqrt(static_cast<double>(arnoldi.matrix_V().rows()));
  double shortfall = hidden_share(values, residuals) / (1e-5 * usual_share);
  const double s = pole * scales_.reach;
  const Degrees& degrees = factorisation_->transformation.degrees();
  const double harmless = degrees.harmless();
  for (Index i = 0; i < m; ++i) {
    const double size = std::abs(values[i]);
    if (values[i].imag() < 0 || size + residuals[i] < 0.02) {
      continue;
    }
    const Complex theta = vectors.col(i).dot(resolvent.lazyProduct(vectors.col(i)));
    const Complex value = s - s / theta;
    const double error =
        (residuals[i] + std::abs(degrees.transformed(theta) - values[i])) / size * s / degrees.steepness();
    const double tight = scales_.noise * std::max(largest_, 1.0);
    const bool is_stable = value.real() < -10 * scales_.noise;
    const double tolerance = std::max(is_stable && !thorough ? -1e-2 * value.real() : 0.0, tight);
    const bool matters = size + residuals[i] >= harmless || size > 0.999 * largest_;
    if (matters) {
      shortfall = std::max(shortfall, std::fmin(error / tolerance, infinity));  // NaN counts as infinite.
    }
    if (error <= (matters ? tolerance : std::max(1e-3 * tolerance, tight))) {
      pairs_.push_back({{value.real(), std::abs(value.imag())}, vectors.col(i)});
    }
  }
  return shortfall;
}

bool Krylov::converge(Index first, bool thorough) {
  for (Index m = std::min(first, capacity_);; m = std::min(m + 1 + m / 4, capacity_)) {
    factorisation_->grow(m);
    shortfall_ = assess(thorough);
    if (shortfall_ <= 1) {
      return true;
    }
    if (m == capacity_) {
      return thorough && assess(false) <= 1;
    }
  }
}

}  // namespace arcfold
