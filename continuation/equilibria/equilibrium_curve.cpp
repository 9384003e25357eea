#include "continuation/equilibria/equilibrium_curve.hpp"

#include <fmt/core.h>

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "core/graph/execute.hpp"

namespace arcfold {
namespace {

bool has_unlisted_kinks(const Problem& problem) {
  return problem.is_callback() && !problem.system().is_smooth();
}

/// Stands in for the switches of a callback. It is a mean of the logarithms of the Jacobian's entries, so it
/// jumps at a kink. It stays far above zero, and so is no event itself.
double slope_signature(const Problem& problem, const Vector& u) {
  const Matrix a = Field<double>(problem.system().factored()).jacobian(u) * problem.scale(u).asDiagonal();
  double sum = 1e6;
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.cols(); ++j) {
      sum += (1.5 + scatter(i * a.cols() + j)) * std::asinh(10 * a(i, j) / (a.row(i).norm() + 1e-300));
    }
    sum += std::log(a.row(i).norm() + 1e-300);
  }
  return sum;
}

bool are_distinct_signatures(const Problem& problem, double a, double b) {
  return std::abs(a - b) > std::max(5e-3, 30 * problem.noise().of_slopes());
}

/// Whether the signature changes far more from u - offset to u + offset than over the like stretches beside
/// it.
bool has_jump_in_slopes(const Problem& problem, const Vector& u, Vector offset) {
  offset *= std::min(1.0, 3e-3 / offset.cwiseQuotient(problem.scale(u)).norm());
  const auto at = [&](double k) { return slope_signature(problem, u + k * offset); };
  const double before = at(-1);
  const double after = at(1);
  const double beside = std::max(std::abs(before - at(-3)), std::abs(at(3) - after));
  return are_distinct_signatures(problem, before, after) && std::abs(after - before) > 4 * beside;
}

}  // namespace

EquilibriumCurve::EquilibriumCurve(const Problem& problem, Face face)
    : BoundedCurve(problem),
      face_(std::move(face)),
      has_delays_(problem.system().lags() != nullptr),
      first_plane_(wave_test + (problem.options().diffusion.empty() ? 0 : 1)) {
  const Index n = problem.states();
  // Each sample keeps all its tests, so a large model watches its leading eigenvalues and nothing else.
  constexpr Index leading = 5000;
  planes_ = positions_where(problem.is_sparse() ? 0 : n,
                            [&](Index i) { return problem.system().plane(i) != Plane::crossed; });
  const Index dimension = problem.is_flow() ? std::ranges::count(face_, false) - problem.conservation().size()
                                            : Exponents::watched(problem);
  first_real_part_ = first_plane_ + std::ssize(planes_);
  first_kink_ = first_real_part_ + std::clamp<Index>(dimension, 0, leading);
  kinks_ = problem.is_sparse() ? 0 : std::ssize(problem.system().switches().outputs);
  kinks_ += has_unlisted_kinks(problem) ? 1 : 0;
}

std::unique_ptr<Curve> EquilibriumCurve::copy_for(const Problem& problem) const {
  return std::make_unique<EquilibriumCurve>(problem, face_);
}

std::pair<EquilibriumCurve::Test, Index> EquilibriumCurve::meaning(Index k) const {
  if (k >= first_kink_) {
    return {Test::kink, k - first_kink_};
  }
  if (k >= first_real_part_) {
    return {Test::real_part, k - first_real_part_};
  }
  if (k >= first_plane_) {
    return {Test::plane, planes_[k - first_plane_]};
  }
  if (k == wave_test) {
    return {Test::wave, 0};
  }
  return {k == fold_test ? Test::fold : Test::determinant, 0};
}

StepControl EquilibriumCurve::control() const {
  const long steps = problem().options().budget.points;
  if (!problem().is_sparse()) {
    return StepControl{.most_steps = steps}.allowing_for(problem().noise());
  }
  // A sparse solve leaves fewer digits. A path keeps every state and tangent, and may take a gigabyte each
  // way.
  return {.initial = 0.02,
          .min = 1e-8,
          .max = 0.04,
          .target_angle = 0.1,
          .tolerance = 1e-9,
          .match = 1e-6,
          .most_steps = std::min<long>(steps, std::max<long>(60'000'000 / problem().states(), 100))};
}

void EquilibriumCurve::weigh(const Sample& near, Vector& weights) {
  const Index n = problem().states();
  const double share = problem().is_sparse() ? 1 / std::sqrt(n) : 1.0;
  weights.resize(n + 1);
  for (Index i = 0; i <= n; ++i) {
    weights[i] = (i < n ? share : 1.0) / problem().scale(i, near.u[i]);
  }
}

Outcome<Linearisation*> EquilibriumCurve::linearise(const Sample& at, const Vector& normal,
                                                    const Vector& /*weights*/) {
  if (!algebra_) {
    algebra_ = problem().is_sparse() ? sparse_algebra(problem()) : dense_algebra(problem(), face_);
    if (!problem().is_bounded() && !problem().is_sparse() && problem().is_flow()) {
      fastest_ = 1e12 * std::max(typical_rate(problem(), problem().starts().front()),
                                 typical_rate(problem(), problem().typical()));
    }
  }
  if (const auto factorised = algebra_->factorise(at.u, normal); !factorised) {
    return factorised.failure();
  }
  return static_cast<Linearisation*>(this);
}

void EquilibriumCurve::release_memory() {
  if (problem().is_sparse()) {
    algebra_.reset();
  }
}

void EquilibriumCurve::evaluate(Sample& sample, Detail detail) {
  const Index n = problem().states();
  locate_in_region(sample);
  sample.tests.setZero(first_kink_ + kinks_);
  sample.noise.setZero(first_kink_ + kinks_);
  sample.tests[fold_test] = sample.tangent[n] / problem().scale(n, sample.u[n]);
  sample.noise[fold_test] = algebra_->tangent_noise();
  sample.tests[determinant_test] = algebra_->determinant();
  if (!problem().is_flow()) {
    evaluate_planes(sample, problem().is_map() ? 1.0 : 0.0);
  }
  if (detail == Detail::full || !(problem().is_sparse() || has_delays_)) {
    problem().is_flow() ? evaluate_stability(sample) : evaluate_exponents(sample);
  } else if (has_delays_) {
    sample.modes = {.is_known = false};
  }
  if (first_plane_ > wave_test) {
    sample.tests[wave_test] =
        (dispersion_ ? *dispersion_ : dispersion_.emplace(problem())).fastest(sample.u).growth;
    sample.noise[wave_test] = eigenvalue_noise(sample);
  }
  if (kinks_ > 0) {
    evaluate_switches(sample.u, sample.tests.tail(kinks_));
    // A branch that only crosses a kink keeps its tests there.
    if (sides_of_kink_disagree(sample.u) &&
        lies_on_kink(sample.u + 1e-6 * sample.tangent /
                                    sample.tangent.cwiseQuotient(problem().scale(sample.u)).norm())) {
      sample.modes = {.is_known = false};
      sample.tests[determinant_test] = undefined;
      sample.tests.segment(first_plane_, first_kink_ - first_plane_).setConstant(undefined);
    }
  }
}

bool EquilibriumCurve::sides_of_kink_disagree(const Vector& u) {
  if (problem().is_callback() || problem().is_sparse() || !lies_on_kink(u)) {
    return false;
  }
  const Vector offset = offset_across_kinks(u);
  const auto unstable_at = [&](const Vector& side) {
    const ModeCount modes = count_modes(spectrum_at(problem(), side), 0.0);
    return modes.is_known ? std::optional(modes.unstable) : std::nullopt;
  };
  // On a side of the box only the inner slope counts, and the formulas may give the outer one.
  const auto within_box = [&](const Vector& side) {
    return Vector(side.cwiseMax(problem().lower().cwiseMin(u)).cwiseMin(problem().upper().cwiseMax(u)));
  };
  const std::optional<Index> own = unstable_at(u);
  return unstable_at(within_box(u + offset)) != own || unstable_at(within_box(u - offset)) != own;
}

void EquilibriumCurve::evaluate_stability(Sample& sample) {
  const Eigenvalues& found = algebra_->eigenvalues(sample.u);
  spectrum_ = found.values;
  sample.rate = found.rate;
  sample.margins[growth_margin] = std::min(sample.margins[growth_margin], 1 - found.rate / fastest_);
  sample.modes = count_modes(spectrum_, found.noise);
  sample.modes.unstable += found.unlisted;
  sample.modes.is_known = sample.modes.is_known && !found.has_failed;
  sample.modes.has_failed = found.has_failed;
  // The test of an eigenvalue that is not listed has the right sign, and keeps the order of the tests.
  const double left = spectrum_.empty() ? -found.rate : std::min(spectrum_.back().real(), -found.rate);
  const double right =
      spectrum_.empty() || spectrum_.front().real() <= found.noise ? found.rate : spectrum_.front().real();
  for (Index k = first_real_part_, j = -found.unlisted; k < first_kink_; ++k, ++j) {
    if (j < 0) {
      sample.tests[k] = right * static_cast<double>(1 - j);
    } else {
      sample.tests[k] = j < std::ssize(spectrum_) ? spectrum_[j].real() : left;
    }
    sample.tests[k] = found.has_failed ? undefined : sample.tests[k];
    sample.noise[k] = found.noise;
  }
  evaluate_planes(sample, found.rate);
  for (Index k = first_plane_; k < first_real_part_; ++k) {
    if (face_[planes_[k - first_plane_]]) {
      spectrum_.emplace_back(sample.tests[k]);
      sample.modes.add(sample.tests[k], sample.noise[k]);
    }
  }
  if (!planes_.empty()) {
    sort_by_real_part(spectrum_);
  }
  store_spectrum(spectrum_, sample);
}

void EquilibriumCurve::evaluate_planes(Sample& sample, double rate) {
  Index k = first_plane_;
  for (const Index i : planes_) {
    const Growth growth =
        face_[i] ? algebra_->growth(i, rate) : Growth{sample.u[i] / problem().scale(i, 0.0), 1e-13};
    sample.tests[k] = growth.rate;
    sample.noise[k++] = growth.noise;
  }
}

void EquilibriumCurve::evaluate_exponents(Sample& sample) {
  // Each step along a periodic orbit magnifies the errors of its points, by up to its multiplier in all.
  constexpr double largest_multiplier = 1e8;
  const Eigenvalues found = (exponents_ ? *exponents_ : exponents_.emplace(problem())).at(sample.u);
  sample.rate = found.rate;
  sample.modes = count_modes(found.values, found.noise);
  sample.modes.is_known = sample.modes.is_known && !found.has_failed;
  sample.modes.has_failed = found.has_failed;
  write_real_parts(found, sample.tests.segment(first_real_part_, first_kink_ - first_real_part_));
  sample.noise.segment(first_real_part_, first_kink_ - first_real_part_).setConstant(found.noise);
  store_spectrum(found.values, sample);
  if (problem().iterations() > 1 && !found.values.empty()) {
    sample.margins[growth_margin] = std::min(sample.margins[growth_margin],
                                             1 - found.values.front().real() / std::log(largest_multiplier));
    const double nearest =
        std::abs(std::ranges::min(found.values, {}, [](const Complex& z) { return std::abs(z); }));
    // At a kink the multipliers jump, and never come near 1.
    if (double& halving = sample.margins[sample.margins.size() - 1]; kinks_ == 0) {
      halving = std::max(halving, nearest / (100 * OrbitRows::least_separation) - 1);
    }
  }
}

double EquilibriumCurve::eigenvalue_noise(const Sample& sample) const {
  return first_kink_ > first_real_part_ ? sample.noise[first_real_part_] : 0.0;
}

/// An iteration finds only the eigenvalues next to the axis accurately, and none can cross before them.
bool EquilibriumCurve::may_dip(Index test, const Path::View& tests) const {
  if (!is_costly(test)) {
    return true;
  }
  if (tests[test] < 0) {
    return test == first_real_part_ || tests[test - 1] > 0;
  }
  const Index next = test + 1 < first_kink_ && tests[test + 1] == tests[test] ? test + 2 : test + 1;
  return next >= first_kink_ || tests[next] < 0;
}

/// On a fine grid thousands of eigenvalues can cross, one after the other, and each takes several spectra to
/// locate. Those are taken first that cross where the branch is least unstable.
void EquilibriumCurve::limit_crossings(const Path& path) {
  const double effort = problem().options().budget.effort;
  Index least = problem().states();
  for (Index i = 0; i < path.size(); ++i) {
    least = path.modes(i).is_known ? std::min(least, path.modes(i).unstable) : least;
  }
  most_crossing_ = least + static_cast<Index>(std::clamp(250 * effort, 12.0, 1e6));
  for (Index i = 0; i < path.size(); ++i) {
    if (const Sample sample = path.modes(i).unstable > most_crossing_ ? path[i] : Sample{};
        sample.u.size() > 0 && sample.is_inside() && !reachability().excludes(sample.u)) {
      problem().doubt(
          DoubtCode::point_missed,
          fmt::format("where a branch has over {} unstable eigenvalues, as at {}, they are counted "
                      "but their crossings are not located",
                      most_crossing_, problem().describe(sample.u.tail(1))),
          {}, {}, fmt::format("--effort {}", 4 * effort));
      return;
    }
  }
}

bool EquilibriumCurve::is_worth_locating(Index test, const Path& path, Index i) const {
  constexpr Index leading = 12;
  const Index rank = test - first_real_part_;
  if (!problem().is_sparse() || !is_costly(test) || rank < leading) {
    return true;
  }
  const Index unstable_end = path.modes(i).unstable > path.modes(i + 1).unstable ? i : i + 1;
  return rank < most_crossing_ && !reachability().excludes(Vector(path.view(unstable_end, &Sample::u)));
}

void EquilibriumCurve::evaluate_switches(const Vector& u, Eigen::Ref<Vector> values) {
  if (problem().is_callback()) {
    values[0] = slope_signature(problem(), u);
    return;
  }
  const Tape& switches = problem().system().switches();
  if (switch_slots_.empty()) {
    switch_slots_ = prepare_slots<double>(switches);
  }
  std::copy_n(u.data(), u.size(), switch_slots_.begin());
  execute(switches.head(), switch_slots_.data());
  for (Index k = 0; k < values.size(); ++k) {
    values[k] = switch_slots_[switches.outputs[k]];
  }
}

Index EquilibriumCurve::nearest_kink(const Sample& sample) const {
  Index nearest = 0;
  sample.tests.tail(kinks_).cwiseAbs().minCoeff(&nearest);
  return nearest;
}

Vector EquilibriumCurve::offset_across_kinks(const Vector& u) const {
  Vector offset = Vector::Zero(u.size());
  for (const Index i : problem().is_callback() ? free_states(face_) : positions_below(problem().states())) {
    offset[i] = 1e-9 * scatter(i) * problem().scale(i, u[i]);
  }
  return offset;
}

bool EquilibriumCurve::lies_on_kink(const Vector& u) {
  if (kinks_ == 0) {
    return false;
  }
  Vector offset = offset_across_kinks(u);
  if (problem().is_callback()) {
    offset[problem().states()] = 3e-10 * problem().scale(problem().states(), u[problem().states()]);
    return has_jump_in_slopes(problem(), u, offset * (1e11 * problem().noise().of_slopes(1e-8)));
  }
  Vector before(kinks_);
  Vector after(kinks_);
  evaluate_switches(u - offset, before);
  evaluate_switches(u + offset, after);
  return (before.array().sign() * after.array().sign() < 0).any();
}

bool EquilibriumCurve::has_kink_between(const Vector& tests, const Vector& other_tests) const {
  if (kinks_ > 0 && problem().is_callback()) {
    return are_distinct_signatures(problem(), tests.tail(1)[0], other_tests.tail(1)[0]);
  }
  return kinks_ > 0 && ((tests.tail(kinks_).array() > 0) != (other_tests.tail(kinks_).array() > 0)).any();
}

bool EquilibriumCurve::is_asymptotic(const Vector& u) const {
  const Index n = problem().states();
  if (u[n] == 0 || std::abs(u[n]) > 1e-18 * problem().scale(n, 0.0) || problem().is_bounded() ||
      problem().is_sparse()) {
    return false;
  }
  // Along a branch that merely lies at 0, the equations are not this sensitive to the parameter.
  const Matrix jacobian =
      Field<double>(problem().system().factored()).jacobian(u) * problem().scale(u).asDiagonal();
  return jacobian.col(n).norm() > 1e12 * jacobian.leftCols(n).norm();
}

bool EquilibriumCurve::is_solution(const Vector& u) {
  if (problem().is_callback() || problem().is_sparse()) {
    return true;
  }
  Box box(u.begin(), u.end());
  for (Index j = 0; j < u.size(); ++j) {
    const bool is_pinned = j < problem().states() && face_[j];
    box[j] = is_pinned ? box[j] : box[j] + Interval(-1e-13, 1e-13) * problem().scale(j, u[j]);
  }
  Enclosure& rates = enclosure_ ? *enclosure_ : enclosure_.emplace(problem().system().factored());
  rates.evaluate(box);
  return std::ranges::all_of(free_states(face_), [&](Index i) { return rates.rate(i).contains(0.0); });
}

Vector EquilibriumCurve::errors_at(const Vector& u) {
  return (errors_ ? *errors_ : errors_.emplace(problem())).at(face_, u);
}

bool EquilibriumCurve::is_comparable(const Curve& other) const {
  const auto* const equilibria = dynamic_cast<const EquilibriumCurve*>(&other);
  return equilibria != nullptr && equilibria->face_ == face_;
}

/// A path cuts the corner at a kink, so it would not be seen to pass through a point there.
bool EquilibriumCurve::is_beside_corner(const Path& path, const Vector& u) const {
  for (Index i = 0; i < path.size() && kinks_ > 0; ++i) {
    const auto tests_at = [&](Index j) { return Vector(path.view(j, &Sample::tests)); };
    if (problem().distance(path.view(i, &Sample::u), u) < 3e-5 &&
        (i == 0 || i + 1 == path.size() || has_kink_between(tests_at(i - 1), tests_at(i + 1)))) {
      return true;
    }
  }
  return false;
}

/// Branches can run closer together than the tracer's scales show. So a point of a path that is near another
/// is moved along it to the plane through the other normal to its tangent, and compared there within the
/// errors.
bool EquilibriumCurve::is_same_equilibrium(Sample near, const Sample& point) {
  Corrector corrector(*this, point);
  near.u += near.tangent *
            (corrector.inner(point.u - near.u, point.tangent) / corrector.inner(near.tangent, point.tangent));
  if (!corrector.correct(near, point.tangent, control().match) ||
      corrector.distance(near.u, point.u) < 100 * epsilon) {
    return true;
  }
  const Index n = problem().states();
  const Vector error = errors_at(near.u) + errors_at(point.u) +
                       (point.tangent * ((near.u[n] - point.u[n]) / point.tangent[n])).cwiseAbs() / 100;
  return !((near.u - point.u).array().abs() > 1e3 * error.array()).head(n).any();
}

Match EquilibriumCurve::match(const Path& path, const Sample& point) {
  if (orbit_rows() != nullptr) {
    return Curve::match(path, point);
  }
  if (problem().is_sparse()) {
    // Sparse factors are large, and they would make the answer depend on the questions before.
    const Match found = Curve::match(path, point);
    algebra_.reset();
    return found;
  }
  if (is_beside_corner(path, point.u)) {
    return Match::traced;
  }
  Index before = 0;
  if (!passes_through(*this, path, point.place, [&](const PathPoint& found) {
        before = static_cast<Index>(found.position);
        return is_same_equilibrium(found.sample, point);
      })) {
    return Match::none;
  }
  const auto differs = [&](Index i) {
    return path.modes(i).is_known && path.modes(i).unstable != point.modes.unstable;
  };
  const bool is_skipped = path.size() > 1 && point.modes.is_known && point.modes.neutral == 0 &&
                          differs(before) && differs(before + 1);
  return is_skipped ? Match::stepped_over : Match::traced;
}

}  // namespace arcfold
