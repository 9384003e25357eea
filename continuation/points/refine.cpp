#include "continuation/points/singularity.hpp"
#include "core/linear/precise_dense.hpp"
#include "normal_forms/bogdanov_takens.hpp"
#include "normal_forms/hopf.hpp"
#include "normal_forms/zero_eigenvalue.hpp"

namespace arcfold {
namespace {

/// Judges a Newton iteration by the sizes of its steps.
template <class T>
class Convergence {
 public:
  /// Steps below `blur` may be the noise of a callback.
  explicit Convergence(double blur) : blur_(blur) {}

  /// Whether to stop: the step is negligible, or it is small and rounding keeps it from shrinking.
  bool is_done(const T& step) {
    using std::sqrt;
    const T unit = std::numeric_limits<T>::epsilon();
    const bool done = step <= 4 * unit || ((step < 10 * sqrt(unit) || step < blur_) && !(step < last_ / 3));
    last_ = step;
    return done;
  }

  /// A step is shortened to this share of itself.
  [[nodiscard]] static T damping(const T& step) { return step > 0.25 ? T(0.25 / step) : T(1); }

 private:
  double blur_;
  T last_ = std::numeric_limits<T>::max();
};

/// The solutions of a defining system form a manifold with one dimension for each coefficient that is to
/// vanish. Newton's method for the coefficients runs within that manifold. Their derivatives are
/// differences, which slow the convergence a little and leave its limit exact.
template <class T>
class Refiner {
 public:
  Refiner(const Problem& problem, const Singularity& shape)
      : monitor_(problem.monitor()),
        shape_(shape),
        system_(problem, shape),
        field_(problem.system().plain()),
        weights_(shape.weights().cast<T>()),
        spare_(shape.z.size() - system_.equations()),
        borders_(MatrixOf<T>::Zero(spare_, shape.z.size())) {
    for (Index k = 0; k < spare_; ++k) {
      borders_.row(k).head(shape.scale.size()) = scattered(shape.scale.size(), k).cast<T>().transpose();
    }
  }

  Outcome<T> run(VectorOf<T>& z) {
    using std::cbrt;
    if (spare_ == 0) {
      return project(z);
    }
    const T h = cbrt(field_.noise()) / 10;
    Convergence<T> convergence(10 * field_.program()->noise.of_double_root());
    for (int iteration = 0; iteration < 40; ++iteration) {
      if (monitor_.is_overdue()) {
        return Failure{Cause::stopped};
      }
      if (!linearise(z)) {
        return Failure{Cause::singular};
      }
      align_borders();
      auto error = project(z);
      if (!error) {
        return error;
      }
      const MatrixOf<T> tangents = align_borders();
      const VectorOf<T> values = coefficients(z);
      MatrixOf<T> slopes(spare_, spare_);
      for (Index k = 0; k < spare_; ++k) {
        slopes.col(k) = (coefficients(z + h * tangents.col(k).cwiseQuotient(weights_)) - values) / h;
      }
      const VectorOf<T> step = tangents.lazyProduct(Lu<T>(slopes).solve(values));
      const T length = step.head(shape_.scale.size()).norm();
      if (!(length < std::numeric_limits<T>::max())) {
        return Failure{Cause::diverged};
      }
      z -= Convergence<T>::damping(4 * length) * step.cwiseQuotient(weights_);
      if (convergence.is_done(length)) {
        return T(length + *error);
      }
    }
    return Failure{Cause::diverged};
  }

 private:
  bool linearise(const VectorOf<T>& z) {
    system_.evaluate(z, residual_, jacobian_);
    lu_.matrix().resize(z.size(), z.size());
    lu_.matrix().topRows(system_.equations()) = jacobian_ * weights_.cwiseInverse().asDiagonal();
    lu_.matrix().bottomRows(spare_) = borders_;
    return lu_.factorise();
  }

  Outcome<T> project(VectorOf<T>& z) {
    Convergence<T> convergence(field_.program()->noise.of_double_root());
    for (int iteration = 0; iteration < 50; ++iteration) {
      if (!linearise(z)) {
        return Failure{Cause::singular};
      }
      VectorOf<T> step = VectorOf<T>::Zero(z.size());
      step.head(system_.equations()) = residual_;
      lu_.solve_in_place(step.data());
      T length = step.norm();
      z -= Convergence<T>::damping(step.head(shape_.scale.size()).norm()) * step.cwiseQuotient(weights_);
      if (convergence.is_done(length)) {
        return length;
      }
    }
    return Failure{Cause::diverged};
  }

  /// The manifold's tangents, orthonormal in scaled u. They become the borders.
  MatrixOf<T> align_borders() {
    const Index inputs = shape_.scale.size();
    MatrixOf<T> tangents(weights_.size(), spare_);
    for (Index k = 0; k < spare_; ++k) {
      VectorOf<T> t = lu_.solve(VectorOf<T>::Unit(weights_.size(), system_.equations() + k));
      for (Index j = 0; j < k; ++j) {
        t -= t.head(inputs).dot(tangents.col(j).head(inputs)) * tangents.col(j);
      }
      tangents.col(k) = t / t.head(inputs).norm();
    }
    borders_.leftCols(inputs) = tangents.topRows(inputs).transpose();
    return tangents;
  }

  VectorOf<T> coefficients(const VectorOf<T>& z) {
    using std::sqrt;
    const Expansion<T> field(field_, z, shape_.scale);
    VectorOf<T> values = VectorOf<T>::Zero(spare_);
    if (shape_.type == PointType::cusp) {
      values[0] = zero_eigenvalue_form(field).a;
    } else if (shape_.has_double_zero()) {
      const auto form = bogdanov_takens_form(field);
      values[0] = shape_.b_vanishes ? form.b[2] : form.a[2];
    } else {
      const auto form =
          hopf_form(field, field.mode({T(0), sqrt(shape_.determinant(z, 0))}), static_cast<int>(spare_));
      for (int k = 0; k < spare_; ++k) {
        values[k] = form.lyapunov(k + 1);
      }
    }
    return values;
  }

  const Monitor& monitor_;
  const Singularity& shape_;
  DefiningSystem<T> system_;
  Field<T> field_;
  VectorOf<T> weights_;
  Index spare_;
  MatrixOf<T> borders_;
  VectorOf<T> residual_;
  MatrixOf<T> jacobian_;
  Lu<T> lu_;
};

}  // namespace

template <class T>
Outcome<T> converge(const Problem& problem, const Singularity& singularity, VectorOf<T>& z) {
  return Refiner<T>(problem, singularity).run(z);
}

template Outcome<double> converge(const Problem&, const Singularity&, Vector&);
template Outcome<Precise> converge(const Problem&, const Singularity&, VectorOf<Precise>&);

Outcome<Singularity> refine(const Problem& problem, Outcome<Singularity> estimate, double reach) {
  if (!estimate) {
    return estimate;
  }
  Vector z = estimate->z;
  const auto last_step = converge(problem, *estimate, z);
  if (!last_step) {
    return last_step.failure();
  }
  if (!(problem.distance(estimate->z, z) <= std::max(reach, 10 * problem.noise().of_slopes()))) {
    return Failure{Cause::other_solution};
  }
  estimate->z = rebase(*estimate, z);
  estimate->last_step = *last_step;
  for (Index block = 0; block < std::ssize(estimate->blocks); ++block) {
    if (estimate->blocks[block] == 2 && !estimate->has_double_zero() &&
        !(estimate->determinant(z, block) > 0)) {
      return Failure{Cause::other_solution, "it is a neutral saddle"};
    }
  }
  // Rounding dust where symmetry puts an exact zero.
  for (Index i = 0; i < problem.inputs(); ++i) {
    estimate->z[i] = std::abs(z[i]) < 1e-16 * estimate->scale[i] ? 0.0 : z[i];
  }
  return estimate;
}

Outcome<Singularity> refine(const Problem& problem, PointType type, Vector u, double reach, double omega) {
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  return refine(problem, estimate_singularity(problem, type, u, face, omega), reach);
}

}  // namespace arcfold
