// The families of cycles that begin where several pairs of eigenvalues cross together.

#include <fmt/core.h>

#include "continuation/cycles/births.hpp"
#include "normal_forms/hopf.hpp"

namespace arcfold {
namespace {

using ComplexMatrix = MatrixOf<Complex>;

/// An orthonormal basis of the nearly null space of a matrix, by inverse iteration.
ComplexMatrix null_space(ComplexMatrix matrix, Index dimension) {
  const Index n = matrix.rows();
  const Lu<Complex> lu(std::move(matrix));
  ComplexMatrix basis = scattered(n * dimension).reshaped(n, dimension).cast<Complex>();
  for (int round = 0; round < 3; ++round) {
    for (Index c = 0; c < dimension; ++c) {
      lu.solve_in_place(&basis(0, c));
      for (Index k = 0; k < 2 * c; ++k) {
        basis.col(c) -= basis.col(k % c).dot(basis.col(c)) * basis.col(k % c);
      }
      basis.col(c).normalize();
    }
  }
  return basis;
}

/// The amplitude equations of m pairs with the frequency omega.
class AmplitudeEquations {
 public:
  /// A solution z of N + delta L z = i nu z.
  struct Wave {
    ComplexVector z;
    double delta;
    double nu;
  };

  AmplitudeEquations(const Expansion<double>& field, double omega, Index m)
      : field_(field),
        omega_(omega),
        m_(m),
        drift_(equilibrium_slope(field, 0)),
        linear_(m, m),
        cubic_(m, m * m * m) {
    const ComplexMatrix shifted = field.shifted({1e-7 * omega, omega});
    const ComplexMatrix right = null_space(shifted, m);
    const ComplexMatrix left = null_space(shifted.adjoint(), m);
    const Lu<Complex> overlap(left.adjoint().lazyProduct(right));
    const auto project = [&](const ComplexVector& r) {
      return overlap.solve(left.adjoint().lazyProduct(field.scaled(r)));
    };
    q_ = list_of(positions_below(m), [&](Index a) { return field.unscaled(right.col(a)); });
    for (Index k = 0; k < m * m; ++k) {
      h20_.push_back(field.solve({0.0, 2 * omega}, field.form({q_[k / m], q_[k % m]})));
      h11_.push_back(field.solve(0.0, field.form({q_[k / m], q_[k % m].conjugate()})));
    }
    for (Index a = 0; a < m; ++a) {
      linear_.col(a) = project(field.form({q_[a], drift_}));
      for (Index k = 0; k < m * m; ++k) {
        const Index b = k / m;
        const ComplexVector last = q_[k % m].conjugate();
        cubic_.col(a * m * m + k) =
            project(field.form({q_[a], q_[b], last}) / 2 + field.form({q_[a], h11_[k]}) +
                    field.form({last, h20_[a * m + b]}) / 2);
      }
    }
  }

  /// The Levenberg-Marquardt method, since the phase of z is free, and a symmetry may leave more.
  [[nodiscard]] std::optional<Wave> wave_from(Index draw) const {
    const Index size = 2 * m_ + 2;
    Vector x = scattered(size, draw);
    x.head(2 * m_).normalize();
    x.tail(2) /= 4;
    Matrix jacobian(size - 1, size);
    for (int iteration = 0; iteration < 60; ++iteration) {
      const Vector value = residual(x);
      if (value.norm() < 1e-11) {
        return Wave{amplitudes(x), x[2 * m_] * cubic_.norm() / linear_.norm(), x[2 * m_ + 1] * cubic_.norm()};
      }
      for (Index c = 0; c < size; ++c) {
        jacobian.col(c) = (residual(x + 1e-7 * Vector::Unit(size, c)) - value) / 1e-7;
      }
      Matrix normal = jacobian.transpose().lazyProduct(jacobian);
      normal.diagonal().array() += value.squaredNorm() + 1e-13;
      x -= Lu<double>(normal).solve(jacobian.transpose().lazyProduct(value));
    }
    return std::nullopt;
  }

  /// Whether a symmetry may map one onto the other.
  [[nodiscard]] bool are_alike(const Wave& a, const Wave& b) const {
    // The length of z depends on the scales, which a symmetry need not respect. It does usually keep the
    // length in the model's own states.
    const auto per_amplitude = [this](const Wave& wave) {
      ComplexVector mode = ComplexVector::Zero(q_.front().size());
      for (Index k = 0; k < m_; ++k) {
        mode += wave.z[k] * q_[k];
      }
      return Complex(wave.delta * linear_.norm(), wave.nu) / mode.squaredNorm();
    };
    return std::abs(per_amplitude(a) / per_amplitude(b) - 1.0) < 1e-6;
  }

  /// The cycle with the amplitudes `size` z, to the second order.
  [[nodiscard]] Birth birth(const Problem& problem, const Wave& wave, double size) const {
    const Index n = problem.states();
    ComplexVector first = ComplexVector::Zero(n);
    ComplexVector second = first;
    Vector centre = field_.point() + size * size * wave.delta * drift_.real();
    for (Index k = 0; k < m_ * m_; ++k) {
      first += k < m_ ? ComplexVector(size * wave.z[k] * q_[k]) : ComplexVector::Zero(n);
      second += size * size * wave.z[k / m_] * wave.z[k % m_] * h20_[k];
      centre.head(n) += size * size * (wave.z[k / m_] * std::conj(wave.z[k % m_]) * h11_[k]).real();
    }
    Vector origin = field_.point();
    problem.snap_to_invariant_planes(origin, tolerance::on_plane);
    const LogTransform transform(problem.system(), origin);
    const Mesh mesh(Vector::LinSpaced(33, 0.0, 1.0), n, 1);
    const Eigen::Vector2d head(centre[n], std::log(2 * pi / (omega_ + size * size * wave.nu)));
    const auto circle = [&](double factor) {
      return mesh.sample(head, [&](double phase, Vector& x) {
        const Complex turn = std::polar(factor, 2 * pi * phase);
        x = centre;
        x.head(n) += (2.0 * turn * first + turn * turn * second).real();
        x(positions_where(n, [&](Index i) { return transform.is_pinned(i); })).setZero();
        x = transform.coordinates(x);
      });
    };
    return {{transform, {mesh, circle(1.0)}}, circle(1.01) - circle(1.0)};
  }

 private:
  [[nodiscard]] ComplexVector amplitudes(const Vector& x) const {
    return ComplexVector::NullaryExpr(m_, [&](Index a) { return Complex(x[a], x[m_ + a]); });
  }

  /// x holds the real and the imaginary parts of z, and then delta and nu in units that make the terms alike.
  [[nodiscard]] Vector residual(const Vector& x) const {
    const ComplexVector z = amplitudes(x);
    const ComplexVector monomials = ComplexVector::NullaryExpr(
        cubic_.cols(), [&](Index k) { return z[k / (m_ * m_)] * z[k / m_ % m_] * std::conj(z[k % m_]); });
    const ComplexVector value = cubic_.lazyProduct(monomials) / cubic_.norm() +
                                x[2 * m_] / linear_.norm() * linear_.lazyProduct(z) -
                                Complex(0.0, x[2 * m_ + 1]) * z;
    return (Vector(2 * m_ + 1) << value.real(), value.imag(), z.squaredNorm() - 1).finished();
  }

  const Expansion<double>& field_;
  double omega_;
  Index m_;
  ComplexVector drift_;  ///< Of the equilibrium with the parameter.
  std::vector<ComplexVector> q_;
  std::vector<ComplexVector> h20_;
  std::vector<ComplexVector> h11_;
  ComplexMatrix linear_;
  ComplexMatrix cubic_;  ///< A column for each monomial z_a z_b conj(z_c).
};

}  // namespace

std::vector<std::vector<Birth>> births_at_multiple_hopf(const Problem& problem, const Vector& u,
                                                        const Spectrum& eigenvalues) {
  constexpr Index most_pairs = 6;
  constexpr std::size_t most_families = 12;
  const double near = problem.noise().of_double_root(1e-6);
  Spectrum critical = eigenvalues;
  std::erase_if(critical, [&](const Complex& z) { return !(std::abs(z.real()) < near * z.imag()); });
  Field<double> rates(problem.system().plain());
  const Expansion<double> field(rates, u, problem.scale(u));
  std::vector<std::vector<Birth>> families;
  for (const bool is_multiple = critical.size() > 1; is_multiple && !critical.empty();) {
    const double omega = critical.front().imag();
    const auto m = static_cast<Index>(
        std::erase_if(critical, [&](const Complex& z) { return std::abs(z.imag() / omega - 1) < near; }));
    if (m > most_pairs) {
      return {};
    }
    const AmplitudeEquations equations(field, omega, m);
    std::vector<AmplitudeEquations::Wave> waves;
    for (Index draw = 0; draw < 40 * m * m && waves.size() < most_families; ++draw) {
      const auto wave = equations.wave_from(draw);
      if (wave &&
          std::ranges::none_of(waves, [&](const auto& known) { return equations.are_alike(known, *wave); })) {
        waves.push_back(*wave);
        families.push_back(list_of(std::array{3e-3, 1e-2, 5e-4},
                                   [&](double size) { return equations.birth(problem, *wave, size); }));
      }
    }
    if (waves.size() == most_families) {
      problem.doubt(
          DoubtCode::family_not_started,
          fmt::format("only {} of the families that begin at the multiple Hopf point at {} were started",
                      most_families, problem.describe(u)),
          u);
    }
  }
  return families;
}

}  // namespace arcfold
