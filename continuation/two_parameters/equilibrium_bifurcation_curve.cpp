#include "continuation/two_parameters/equilibrium_bifurcation_curve.hpp"

#include <algorithm>

#include "continuation/points/describe.hpp"
#include "normal_forms/hopf.hpp"

namespace arcfold {
namespace {

/// The tests: the coefficient that vanishes at CP or GH; omega^2; then the other eigenvalues' real parts.
constexpr Index coefficient_test = 0;
constexpr Index frequency_test = 1;
constexpr Index first_real_part = 2;

/// The eigenvectors follow from the point, so they count for little in the length of a step.
constexpr double auxiliary_weight = 0.02;

/// A factor that changes sign with each real eigenvalue, which cancels the pole that a coefficient has there.
double pole_remover(const std::vector<Complex>& others, double rate) {
  Complex product = 1.0;
  for (const Complex& value : others) {
    product *= value / (std::abs(value) + rate);
  }
  return product.real();
}

}  // namespace

EquilibriumBifurcationCurve::EquilibriumBifurcationCurve(const Problem& problem, const Singularity& shape)
    : BoundedCurve(problem),
      shape_(shape),
      system_(problem, shape),
      rates_(problem.system().plain()),
      face_field_(problem, shape.face),
      reference_(shape.z),
      column_scale_(shape.weights().cwiseInverse()) {}

double EquilibriumBifurcationCurve::omega(const Sample& sample) const {
  return shape_.type == PointType::hopf ? std::sqrt(std::max(shape_.determinant(sample.u, 0), 0.0)) : 0.0;
}

PointType EquilibriumBifurcationCurve::meaning(Index k, const Sample& sample) const {
  const bool is_fold = shape_.type == PointType::fold;
  if (k == coefficient_test) {
    return is_fold ? PointType::cusp : PointType::generalised_hopf;
  }
  if (k == frequency_test) {
    return PointType::bogdanov_takens;
  }
  const bool is_pair =
      (sample.tests.tail(sample.tests.size() - first_real_part).array() == sample.tests[k]).count() > 1;
  if (is_fold) {
    return is_pair ? PointType::zero_hopf : PointType::bogdanov_takens;
  }
  return is_pair ? PointType::double_hopf : PointType::zero_hopf;
}

std::vector<std::string> EquilibriumBifurcationCurve::column_names() const {
  auto names = place_names();
  if (shape_.type == PointType::hopf) {
    names.insert(names.end(), {"omega", "l1", "l2"});
  }
  names.emplace_back("unstable");
  return names;
}

void EquilibriumBifurcationCurve::weigh(const Vector& u, Vector& weights) {
  weights.setConstant(u.size(), auxiliary_weight);
  weights.head(problem().inputs()) = problem().scale(u).cwiseInverse();
}

bool EquilibriumBifurcationCurve::linearise(const Vector& u, const Vector& normal) {
  system_.evaluate(u, residual_, jacobian_);
  lu_.matrix().resize(u.size(), u.size());
  lu_.matrix() << jacobian_, normal.transpose();
  lu_.matrix().array().rowwise() *= column_scale_.transpose().array();
  return lu_.factorise() && residual_.allFinite();
}

void EquilibriumBifurcationCurve::newton_step(Vector& step) {
  step.resize(column_scale_.size());
  step << -residual_, 0.0;
  step = lu_.solve(step).cwiseProduct(column_scale_);
}

void EquilibriumBifurcationCurve::tangent(Vector& tangent) {
  tangent =
      lu_.solve(Vector::Unit(column_scale_.size(), column_scale_.size() - 1)).cwiseProduct(column_scale_);
}

std::vector<Complex> EquilibriumBifurcationCurve::other_eigenvalues(const Sample& sample,
                                                                    std::vector<Complex> all) const {
  const auto nearest = [&](const Complex& target) {
    return std::ranges::min_element(all, {}, [&](const Complex& z) { return std::norm(z - target); });
  };
  if (shape_.type == PointType::hopf) {
    for (const double side : {1.0, -1.0}) {
      if (!all.empty()) {
        all.erase(nearest({0.0, side * omega(sample)}));
      }
    }
  } else if (shape_.invader < 0 && !all.empty()) {
    // Near a double zero both eigenvalues are ill conditioned, but their sum is not.
    const Complex zero = *nearest(0.0);
    all.erase(nearest(0.0));
    if (const auto partner = nearest(0.0);
        partner != all.end() && (partner->imag() == 0 || *partner == std::conj(zero))) {
      *partner += zero;
    }
  }
  sort_by_real_part(all);
  return all;
}

void EquilibriumBifurcationCurve::examine_fold(Sample& sample, const std::vector<Complex>& others) {
  const Index n = problem().states();
  // With the curve's own null vector, whose direction is continuous along it.
  const Expansion<double> field(rates_, sample.u, shape_.scale);
  const ComplexVector v = field.unscaled(sample.u.segment(shape_.offset(0), n).cast<Complex>());
  const auto mode = field.mode(0.0);
  const double orientation = std::copysign(1.0, project(mode.p, v).real());
  const ComplexVector curvature = field.scaled(field.form({v, v}));
  const ComplexVector w = field.unscaled(mode.p).normalized();
  sample.tests[coefficient_test] =
      orientation * project(w, curvature).real() * std::copysign(1.0, pole_remover(others, 0.0));
  sample.noise[coefficient_test] = 1e4 * rates_.noise() * (curvature.norm() + shape_.rate);
}

void EquilibriumBifurcationCurve::examine_hopf(Sample& sample, const std::vector<Complex>& others) {
  const Index first = problem().inputs();
  sample.tests[frequency_test] = sample.margins.tail(1)[0] =
      shape_.determinant(sample.u, 0) / (1e-4 * shape_.rate * shape_.rate);
  sample.noise[frequency_test] = 1e-11;
  sample.row.segment(first, 3) << omega(sample), undefined, undefined;
  if (sample.tests[frequency_test] > 1e-8) {
    const Expansion<double> field(rates_, sample.u, shape_.scale);
    const auto form = hopf_form(field, field.mode({0.0, omega(sample)}), 2);
    sample.row.segment(first + 1, 2) << form.lyapunov(1), form.lyapunov(2);
    // l1 grows like omega^-3 toward a Bogdanov-Takens point.
    const double factor = pole_remover(others, omega(sample)) * std::pow(omega(sample), 2);
    sample.tests[coefficient_test] = form.c[1].real() * factor;
    sample.noise[coefficient_test] = 1e3 * rates_.noise() * form.term_size[1] * std::abs(factor);
  }
}

void EquilibriumBifurcationCurve::examine(Sample& sample) {
  for (Index i = 0; i < problem().states(); ++i) {
    sample.u[i] = shape_.face[i] ? 0.0 : sample.u[i];
  }
  face_field_.linearise(sample.u);
  std::vector<Complex> spectrum;
  const double size = face_field_.spectrum(sample.u, spectrum);
  auto others = other_eigenvalues(sample, spectrum);
  sample.row.resize(problem().inputs() + (shape_.type == PointType::hopf ? 4 : 1));
  write_place(sample.u, sample.row);
  write_margins(sample);
  sample.margins.conservativeResize(sample.margins.size() + 1);
  // A branch point that no symmetry or invariance protects falls apart as the second parameter moves.
  sample.margins.tail(1)[0] = shape_.has_unfolding() ? 1e-10 - std::abs(sample.u.tail(1)[0]) : 1.0;
  sample.tests.setConstant(first_real_part + std::ssize(others), undefined);
  sample.noise.setConstant(sample.tests.size(), 1e4 * rates_.noise() * size);
  if (shape_.type != PointType::branch_point) {
    for (Index k = 0; k < std::ssize(others); ++k) {
      sample.tests[first_real_part + k] = others[k].real();
    }
    shape_.type == PointType::fold ? examine_fold(sample, others) : examine_hopf(sample, others);
  }
  for (Index i = 0; i < problem().states(); ++i) {
    if (shape_.face[i]) {
      spectrum.emplace_back(face_field_.growth(i));
    }
    if (shape_.face[i] && i != shape_.invader) {
      others.push_back(spectrum.back());
    }
  }
  sample.row.tail(1)[0] = static_cast<double>(count_unstable(others, 1e-3 * shape_.rate));
  sort_by_real_part(spectrum);
  store_spectrum(spectrum, sample);
}

BranchEnd EquilibriumBifurcationCurve::reach_margin(Index k, Sample& sample) const {
  if (k + 1 < sample.margins.size()) {
    return BoundedCurve::reach_margin(k, sample);
  }
  return shape_.type == PointType::hopf ? BranchEnd{"BT"}
                                        : BranchEnd{"unfolds", "the branch point does not persist"};
}

void EquilibriumBifurcationCurve::enter(const Sample& sample, bool /*adapt*/) {
  reference_ = rebase(shape_, sample.u);
  system_.set_reference(reference_);
}

void EquilibriumBifurcationCurve::express(Sample& sample) {
  const Index auxiliary = sample.u.size() - problem().inputs();
  const double h = 1e-6 / sample.tangent.cwiseQuotient(column_scale_).norm();
  const Vector change = rebase(shape_, sample.u + h * sample.tangent, reference_) -
                        rebase(shape_, sample.u - h * sample.tangent, reference_);
  sample.tangent.tail(auxiliary) = change.tail(auxiliary) / (2 * h);
  sample.u = rebase(shape_, sample.u, reference_);
}

/// l1 has no value beyond a Bogdanov-Takens point, so a zero just before one needs short steps to be seen.
double EquilibriumBifurcationCurve::step_limit(const Sample& sample, int direction) {
  if (shape_.type != PointType::hopf) {
    return infinity;
  }
  constexpr double h = 1e-6;
  const double square = shape_.determinant(sample.u, 0);
  const double rate = (shape_.determinant(Vector(sample.u + direction * h * sample.tangent), 0) - square) / h;
  return std::max(std::abs(square / rate) * (rate < 0 ? 0.7 : 2.0), 1e-4);
}

}  // namespace arcfold
