#include "continuation/equilibria/equilibrium_curve.hpp"

#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/branch_point.hpp"
#include "continuation/points/refine.hpp"
#include "core/graph/execute.hpp"

namespace arcfold {
namespace {

constexpr Index first_plane = 2;

}  // namespace

EquilibriumCurve::EquilibriumCurve(const Problem& problem, const Face& face, double first_step)
    : BoundedCurve(problem),
      first_step_(first_step),
      field_(problem, face),
      columns_(field_.free()),
      switch_slots_(prepare_slots<double>(problem.system().switches())) {
  columns_.push_back(problem.states());
  for (Index i = 0; i < problem.states(); ++i) {
    if (problem.system().plane(i) != Plane::crossed) {
      planes_.push_back(i);
    }
  }
  first_real_part_ = first_plane + std::ssize(planes_);
  first_kink_ =
      first_real_part_ + std::max<Index>(std::ssize(field_.free()) - problem.conservation().size(), 0);
  if (!problem.is_bounded()) {
    fastest_ = 1e12 * std::max(typical_rate(problem, problem.starts().front()),
                               typical_rate(problem, problem.typical()));
  }
  column_scale_.resize(std::ssize(columns_));
  right_.resize(std::ssize(columns_));
}

std::pair<EquilibriumCurve::Test, Index> EquilibriumCurve::meaning(Index k) const {
  if (k >= first_kink_) {
    return {Test::kink, k - first_kink_};
  }
  if (k >= first_real_part_) {
    return {Test::real_part, k - first_real_part_};
  }
  if (k >= first_plane) {
    return {Test::plane, planes_[k - first_plane]};
  }
  return {k == 0 ? Test::fold : Test::crossing, 0};
}

std::vector<std::string> EquilibriumCurve::column_names() const {
  auto names = place_names();
  names.emplace_back("unstable");
  return names;
}

void EquilibriumCurve::weigh(const Vector& u, Vector& weights) {
  weights.resize(u.size());
  for (Index i = 0; i < u.size(); ++i) {
    weights[i] = 1 / problem().scale(i, u[i]);
  }
}

bool EquilibriumCurve::linearise(const Vector& u, const Vector& normal) {
  const Index m = std::ssize(field_.free());
  field_.linearise(u);
  Matrix& bordered = lu_.matrix();
  bordered.resize(m + 1, m + 1);
  for (Index c = 0; c <= m; ++c) {
    const Index j = columns_[c];
    column_scale_[c] = problem().scale(j, u[j]);
    for (Index r = 0; r < m; ++r) {
      bordered(r, c) = field_.slope(columns_[r], j) * column_scale_[c];
    }
    bordered(m, c) = normal[j] * column_scale_[c];
  }
  // Where the rate of a pinned state has no value, there is no equilibrium either.
  double sum = 0.0;
  for (Index i = 0; i < problem().states(); ++i) {
    sum += field_.residual(i);
  }
  return lu_.factorise() && std::isfinite(sum);
}

void EquilibriumCurve::solve(Vector& solution) {
  lu_.solve_in_place(right_.data());
  solution.setZero(problem().inputs());
  for (Index c = 0; c < right_.size(); ++c) {
    solution[columns_[c]] = right_[c] * column_scale_[c];
  }
}

void EquilibriumCurve::newton_step(Vector& step) {
  const Index m = right_.size() - 1;
  for (Index r = 0; r < m; ++r) {
    right_[r] = -field_.residual(columns_[r]);
  }
  right_[m] = 0.0;
  solve(step);
}

void EquilibriumCurve::tangent(Vector& tangent) {
  right_.setUnit(right_.size() - 1);
  solve(tangent);
}

double EquilibriumCurve::determinant() {
  double product = 1.0;
  int exponent = 0;
  for (Index i = 0; i < right_.size(); ++i) {
    product *= lu_.determinant_factor(i);
    if (int part = 0; std::abs(product) < 1e-100 || std::abs(product) > 1e100) {
      product = std::frexp(product, &part);
      exponent += part;
    }
  }
  if (!first_exponent_) {
    first_exponent_ = exponent;
  }
  return lu_.is_regular() ? std::ldexp(product, std::clamp(exponent - *first_exponent_, -500, 500)) : 0.0;
}

void EquilibriumCurve::examine_planes(Sample& sample, double rate) {
  Index k = first_plane;
  for (const Index i : planes_) {
    if (face()[i]) {
      double sensitivity = rate;
      if (problem().system().plane(i) == Plane::factored) {
        for (Index c = 0; c < right_.size(); ++c) {
          sensitivity += std::abs(field_.slope(i, columns_[c])) * column_scale_[c];
        }
      }
      sample.tests[k] = field_.growth(i);
      sample.noise[k] = std::isfinite(sensitivity) ? 1e3 * field_.noise() * sensitivity : 0.0;
      spectrum_.emplace_back(sample.tests[k]);
      sample.row[problem().inputs()] += sample.tests[k] > sample.noise[k] ? 1 : 0;
    } else {
      sample.tests[k] = sample.u[i] / problem().scale(i, 0.0);
      sample.noise[k] = 1e-13;
    }
    ++k;
  }
}

void EquilibriumCurve::examine(Sample& sample) {
  const Index n = problem().states();
  const Tape& switches = problem().system().switches();
  sample.row.resize(n + 2);
  sample.tests.resize(first_kink_ + std::ssize(switches.outputs));
  sample.noise.setZero(sample.tests.size());
  write_place(sample.u, sample.row);
  write_margins(sample);
  sample.tests[0] = sample.tangent[n] / column_scale_[right_.size() - 1];
  sample.noise[0] = 1e4 * field_.noise();
  sample.tests[1] = determinant();

  const double rate = field_.spectrum(sample.u, spectrum_);
  sample.margins[n + 1] = std::min(sample.margins[n + 1], 1 - rate / fastest_);
  const double noise = 500 * field_.noise() * rate;
  double& unstable = sample.row[n + 1] = 0.0;
  for (Index k = first_real_part_; k < first_kink_; ++k) {
    sample.tests[k] = spectrum_[k - first_real_part_].real();
    sample.noise[k] = noise;
    unstable += sample.tests[k] > noise ? 1 : 0;
  }
  examine_planes(sample, rate);
  if (!planes_.empty()) {
    sort_by_real_part(spectrum_);
  }
  if (!spectrum_.empty() && std::isnan(spectrum_.back().real())) {
    unstable = undefined;
  }
  store_spectrum(spectrum_, sample);

  if (!switches.outputs.empty()) {
    evaluate_switches(sample.u, sample.tests.tail(std::ssize(switches.outputs)));
  }
}

Index EquilibriumCurve::count_neutral(const Sample& sample) const {
  Index count = 0;
  for (Index k = first_plane; k < first_kink_; ++k) {
    const bool is_real_part = k >= first_real_part_ || face()[planes_[k - first_plane]];
    count += is_real_part && std::abs(sample.tests[k]) <= sample.noise[k] ? 1 : 0;
  }
  return count;
}

void EquilibriumCurve::evaluate_switches(const Vector& u, Eigen::Ref<Vector> values) {
  const Tape& switches = problem().system().switches();
  std::copy_n(u.data(), u.size(), switch_slots_.begin());
  execute(switches.head(), switch_slots_.data());
  for (Index k = 0; k < values.size(); ++k) {
    values[k] = switch_slots_[switches.outputs[k]];
  }
}

bool EquilibriumCurve::lies_on_kink(const Vector& u) {
  if (problem().system().kinks().empty()) {
    return false;
  }
  Vector offset = Vector::Zero(u.size());
  for (const Index i : field_.free()) {
    offset[i] = 1e-9 * scatter(i) * problem().scale(i, u[i]);
  }
  Vector before(problem().system().kinks().size());
  Vector after(before.size());
  evaluate_switches(u - offset, before);
  evaluate_switches(u + offset, after);
  return (before.array().sign() * after.array().sign() < 0).any();
}

bool EquilibriumCurve::has_kink_between(const Sample& a, const Sample& b) const {
  for (Index k = first_kink_; k < a.tests.size(); ++k) {
    if ((a.tests[k] > 0) != (b.tests[k] > 0)) {
      return true;
    }
  }
  return false;
}

bool EquilibriumCurve::is_asymptotic(const Vector& u) const {
  const Index n = problem().states();
  if (problem().is_bounded() || u[n] == 0 || std::abs(u[n]) > 1e-18 * problem().scale(n, 0.0)) {
    return false;
  }
  // Along a branch that merely lies at 0, the equations are not this sensitive to the parameter.
  const Matrix jacobian =
      Field<double>(problem().system().factored()).jacobian(u) * problem().scale(u).asDiagonal();
  return jacobian.col(n).norm() > 1e12 * jacobian.leftCols(n).norm();
}

std::optional<BranchEnd> EquilibriumCurve::ends_at(const Sample& /*from*/, const Sample& to) {
  if (!is_asymptotic(to.u)) {
    return std::nullopt;
  }
  return BranchEnd{"unbounded",
                   "a state grows without bound as " + problem().name(problem().states()) + " tends to 0"};
}

bool EquilibriumCurve::is_solution(const Vector& u) {
  if (problem().system().plain()->is_callback()) {
    return true;
  }
  Box box(u.begin(), u.end());
  for (const Index j : columns_) {
    box[j] = box[j] + Interval(-1e-13, 1e-13) * problem().scale(j, u[j]);
  }
  Enclosure& rates = enclosure_ ? *enclosure_ : enclosure_.emplace(problem().system().factored());
  rates.evaluate(box);
  return std::ranges::all_of(field_.free(), [&](Index i) { return rates.rate(i).contains(0.0); });
}

bool EquilibriumCurve::admits(const Sample& from, const Sample& to) {
  // Just beyond a corner Newton's method hops from side to side in steps that pass for rounding.
  if (first_kink_ < to.tests.size() && problem().distance(from.u, to.u) < 1e-4) {
    Vector step;
    if (!linearise(to.u, to.tangent.cwiseQuotient(problem().scale(to.u).cwiseAbs2()))) {
      return false;
    }
    newton_step(step);
    if (!(problem().distance(to.u, to.u + step) < 1e-11)) {
      return false;
    }
  }
  // The determinant also changes sign when a step jumps the neck between two branches that nearly cross.
  if (!(from.tests[1] * to.tests[1] < 0) || has_kink_between(from, to)) {
    return true;
  }
  const double step = problem().distance(from.u, to.u);
  const double share = from.tests[1] / (from.tests[1] - to.tests[1]);
  const auto guess =
      estimate_singularity(problem(), PointType::branch_point, from.u + share * (to.u - from.u), face());
  const auto crossing = refine(problem(), guess, 2 * step);
  return crossing ? is_true_crossing(problem(), *crossing) : step < 1e-4;
}

}  // namespace arcfold
