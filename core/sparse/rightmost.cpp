#include "core/sparse/rightmost.hpp"

#include <algorithm>
#include <vector>

#include <Eigen/Eigenvalues>

#include "core/sparse/sparsity.hpp"

namespace arcfold {
namespace {

/// s over the reach.
constexpr double pole = 1.5;

/// T = (2 theta - 1)^j theta, with theta = s/(s - lambda).
class Transformation {
 public:
  /// More factors need a smaller Krylov space, but more solves in all. They pay where a solve is cheap, as on
  /// a line.
  Transformation(const SparseLu& lu, double shift, const Matrix& locked)
      : lu_(lu), j_(lu.has_much_fill() ? 1 : 2), shift_(shift), locked_(locked) {}

  [[nodiscard]] Complex at(const Complex& theta) const {
    const Complex cayley = 2.0 * theta - 1.0;
    return (j_ == 1 ? cayley : cayley * cayley) * theta;
  }

  /// Below this |T| an eigenvalue is stable with room to spare.
  [[nodiscard]] double harmless() const { return 0.87 * std::abs(at(pole / Complex(pole, 1))); }

  /// Near 0, T changes by this multiple of itself over s.
  [[nodiscard]] double steepness() const { return 2 * j_ + 1; }

  /// Overwrites y with T y. It also gives s/(s - A) y, since T has no inverse function that would give the
  /// eigenvalues of A back.
  void apply(Vector& y, Eigen::Ref<Vector> resolved) {
    for (int factor = 0; factor < j_; ++factor) {
      solved_ = shift_ * y;
      lu_.solve_in_place(solved_);
      if (factor == 0) {
        resolved = solved_;
      }
      y = 2 * solved_ - y;
    }
    y *= shift_;
    lu_.solve_in_place(y);
    if (locked_.cols() > 0) {
      y.noalias() -= locked_ * Vector(locked_.transpose() * y);
    }
  }

 private:
  const SparseLu& lu_;
  int j_;
  double shift_;
  const Matrix& locked_;
  Vector solved_;
};

/// One run of Arnoldi's method on the damped Cayley transformation T of `RightmostSolver`.
class Krylov {
 public:
  /// An eigenvalue of A that has converged: a real one, or the upper of a pair.
  struct Pair {
    Complex value;
    ComplexVector coordinates;  ///< Of its vector, in the Krylov basis.
  };

  /// `lu` holds the factors of s - A. The search leaves out the invariant subspace with the orthonormal
  /// basis `locked`. Each `draw` starts from another vector. `resolved` has a column for each dimension that
  /// the space may have.
  Krylov(const SparseLu& lu, const RightmostEigenvalues& bounds, const Matrix& locked, Index draw,
         Arnoldi& arnoldi, Matrix& resolved)
      : reach_(bounds.reach),
        noise_(bounds.noise),
        capacity_(resolved.cols()),
        transformation_(lu, pole * reach_, locked),
        arnoldi_(arnoldi),
        resolved_(resolved),
        next_(random_vector(locked.rows(), draw)) {
    transformation_.apply(next_, resolved_.col(0));
    arnoldi_.start(next_, capacity_);
  }

  /// Grows the space, from the dimension `first` on, until the sign of every real part is settled. False if
  /// the capacity does not suffice.
  bool converge(Index first, bool thorough) {
    for (Index m = std::min(first, capacity_);; m = std::min(m + 1 + m / 4, capacity_)) {
      for (Index k = dimension(); k < m; ++k) {
        next_ = arnoldi_.newest();
        transformation_.apply(next_, resolved_.col(k));
        arnoldi_.extend(next_);
      }
      shortfall_ = assess(thorough);
      if (shortfall_ <= 1) {
        return true;
      }
      if (m == capacity_) {
        return false;
      }
    }
  }

  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }

  [[nodiscard]] ComplexVector vector(const Pair& pair) const {
    const auto basis = arnoldi_.basis();
    ComplexVector x(basis.rows());
    x.real() = basis * Vector(pair.coordinates.real());
    x.imag() = basis * Vector(pair.coordinates.imag());
    return x;
  }

  [[nodiscard]] Index dimension() const { return arnoldi_.dimension(); }

  /// Whether a smaller space would probably have done.
  [[nodiscard]] bool had_room_to_spare() const { return shortfall_ < 0.03; }

  /// False if even the slowest mode decays so fast, beside the reach, that T all but removes it.
  [[nodiscard]] bool sees_slow_modes() const { return largest_ > 0.2; }

 private:
  /// Extracts the pairs. Returns the largest ratio of an error to its tolerance.
  double assess(bool thorough) {
    const Index m = dimension();
    const Matrix hessenberg = arnoldi_.hessenberg().topRows(m);
    pairs_.clear();
    if (!hessenberg.allFinite()) {
      return infinity;
    }
    const Eigen::EigenSolver<Matrix> ritz(hessenberg);
    if (ritz.info() != Eigen::Success) {
      return infinity;
    }
    const ComplexVector& values = ritz.eigenvalues();
    const MatrixOf<Complex> vectors = ritz.eigenvectors();
    const Vector residuals = arnoldi_.hessenberg()(m, m - 1) * vectors.row(m - 1).cwiseAbs2().cwiseSqrt();
    // The entries of an earlier assessment still hold.
    const Index old = resolvent_.rows();
    resolvent_.conservativeResize(m, m);
    resolvent_.rightCols(m - old).noalias() =
        arnoldi_.basis().transpose() * resolved_.middleCols(old, m - old);
    resolvent_.bottomLeftCorner(m - old, old).noalias() =
        arnoldi_.basis().rightCols(m - old).transpose() * resolved_.leftCols(old);
    largest_ = std::sqrt(values.cwiseAbs2().maxCoeff());

    // A random vector holds about 1/sqrt(n) of each eigenvector.
    const double usual_share = 1 / std::sqrt(static_cast<double>(next_.size()));
    double shortfall = hidden_share(values, residuals) / (1e-5 * usual_share);
    const double s = pole * reach_;
    const double harmless = transformation_.harmless();
    for (Index i = 0; i < m; ++i) {
      const double size = std::abs(values[i]);
      if (values[i].imag() < 0 || size + residuals[i] < 0.02) {
        continue;
      }
      const Complex theta = vectors.col(i).dot(resolvent_.lazyProduct(vectors.col(i)));
      const Complex value = s - s / theta;
      const double error = (residuals[i] + std::abs(transformation_.at(theta) - values[i])) / size * s /
                           transformation_.steepness();
      const double tight = noise_ * std::max(largest_, 1.0);
      const bool is_stable = value.real() < -10 * noise_;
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

  /// An eigenvalue z of T that the Ritz values have missed can have at most the share
  /// (product of the subdiagonal) / |product of (z - Ritz value)| in the start vector. This is the greatest
  /// such share for z on the image of the imaginary axis. Beside an eigenvalue that has been found, only a
  /// copy of it can hide.
  [[nodiscard]] double hidden_share(const ComplexVector& ritz_values, const Vector& residuals) const {
    constexpr int probes = 24;
    const Index m = ritz_values.size();
    double greatest = 0.0;
    for (int probe = 0; probe <= probes; ++probe) {
      const Complex z = transformation_.at(pole / Complex(pole, -static_cast<double>(probe) / probes));
      double share = 1.0;
      for (Index i = 0; i < m; ++i) {
        const double gap =
            std::max(std::sqrt(std::norm(z - ritz_values[i])), residuals[i] < 1e-7 ? 0.05 : 0.0);
        share *= arnoldi_.hessenberg()(i + 1, i) / gap;
      }
      greatest = std::max(greatest, share);
    }
    return greatest;
  }

  double reach_;
  double noise_;
  Index capacity_;
  Transformation transformation_;
  Arnoldi& arnoldi_;
  Matrix& resolved_;  ///< s/(s - A) times the basis,
  Matrix resolvent_;  ///< and that in the coordinates of the basis.
  Vector next_;
  std::vector<Pair> pairs_;
  double shortfall_ = infinity;
  double largest_ = 0.0;
};

/// Appends the part of v that is new to the orthonormal columns of `basis`. False if there is none.
bool extend_basis(Matrix& basis, Vector v) {
  v.normalize();
  for (int pass = 0; pass < 2; ++pass) {
    v -= basis * (basis.transpose() * v);
  }
  if (!(v.norm() > 1e-5)) {
    return false;
  }
  basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
  basis.rightCols(1) = v.normalized();
  return true;
}

/// The largest Krylov space: small beside the matrix, and within about 300 MB. Where a factorisation is
/// cheap, counting the eigenvalues costs less than a large space does.
Index capacity_for(Index n, bool has_much_fill) {
  return std::clamp<Index>(std::min<Index>(n / 3, 20'000'000 / n), 50, has_much_fill ? 300 : 100);
}

}  // namespace

/// One Krylov space holds one copy of a multiple eigenvalue, and symmetric domains are full of those. So
/// the unstable ones are locked, and the search starts again from another vector until it finds no more.
void RightmostSolver::iterate(bool thorough) {
  const Index n = sector_.balanced().cols();
  const Index capacity = capacity_for(n, lu_.has_much_fill());
  resolved_.resize(n, capacity);
  lu_.prepare_many_solves();
  Matrix locked(n, 0);
  constexpr Index most_rounds = 10;
  for (Index round = 0; round < most_rounds && locked.cols() < capacity; ++round) {
    Krylov krylov(lu_, found_, locked, round, arnoldi_, resolved_);
    const bool has_converged =
        krylov.converge(thorough ? std::max<Index>(dimension_, 32) : dimension_, thorough);
    if (round == 0) {
      has_lost_scale_ = !krylov.sees_slow_modes();
      dimension_ = krylov.had_room_to_spare() ? std::max<Index>(krylov.dimension() - 1, 10)
                                              : std::min(krylov.dimension(), capacity / 2);
    }
    if (!has_converged) {
      return;
    }
    std::vector<Complex> stable;
    const Index known = locked.cols();
    for (const Krylov::Pair& pair : krylov.pairs()) {
      const bool is_stable = pair.value.real() < -10 * found_.noise;
      if (!is_stable) {
        const ComplexVector x = krylov.vector(pair);
        const bool is_new = extend_basis(locked, x.real());
        if (!(pair.value.imag() > 0 ? extend_basis(locked, x.imag()) || is_new : is_new)) {
          continue;
        }
      }
      auto& list = is_stable ? stable : found_.values;
      list.push_back(pair.value);
      if (pair.value.imag() > 0) {
        list.push_back(std::conj(pair.value));
      }
    }
    if (locked.cols() == known) {
      found_.values.insert(found_.values.end(), stable.begin(), stable.end());
      found_.is_certain = true;
      return;
    }
  }
}

const RightmostEigenvalues& RightmostSolver::compute(const SparseJacobian& a, bool thorough) {
  found_ = {};
  if (!a.is_finite()) {
    return found_;
  }
  sector_.fit(a, has_lost_scale_);
  found_.reach = sector_.reach();
  found_.noise = 4 * epsilon * sector_.norm() + 1e-9 * found_.reach;
  if (!is_crowded_ && lu_.factorise(sector_.balanced(), pole * found_.reach)) {
    iterate(thorough);
  }
  if (!found_.is_certain) {
    is_crowded_ = true;
    found_ = count_eigenvalues(sector_.balanced(), sector_.norm(), found_.reach, thorough);
  }
  if (!found_.is_certain && a.cols() <= most_states::dense) {
    found_ = {eigenvalues(sector_.balanced().dense()), 0, found_.reach, 500 * epsilon * sector_.norm()};
    found_.is_certain = std::isfinite(found_.values.front().real());
  }
  sort_by_real_part(found_.values);
  return found_;
}

}  // namespace arcfold
