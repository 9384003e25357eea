#include "continuation/cycles/cycle_curve.hpp"

#include <fmt/format.h>

#include "continuation/cycles/normal_form.hpp"
#include "continuation/engine/corrector.hpp"
#include "continuation/trajectories/trajectory.hpp"

namespace arcfold {

std::vector<std::string> CycleCurve::column_names() const {
  auto names = list_of(positions_below(problem().parameters()),
                       [this](Index j) { return problem().name(problem().states() + j); });
  names.emplace_back("period");
  for (Index i = 0; i < problem().states(); ++i) {
    names.insert(names.end(), {problem().name(i) + "_min", problem().name(i) + "_max"});
  }
  names.emplace_back("multiplier");
  return names;
}

/// A step costs as much as some tens on equilibria. A family gets a share of the effort that is left, so that
/// an endless one does not starve the others.
StepControl CycleCurve::control() const {
  constexpr double match_with_kinks = 5e-4;  // Where they are not located, collocation has a low order.
  const Noise& noise = transform().program()->noise;  // Near an invariant plane it can be that much larger.
  return StepControl{.initial = 0.02,
                     .min = 1e-8,
                     .max = 0.05,
                     .target_angle = 0.12,
                     .tolerance = 1e-11,
                     .tracing_tolerance = 5e-8,
                     .stagnation = noise.of_double_root(1e-6),
                     .match = noise.of_double_root(has_full_order(problem()) ? tolerance::same_cycle_point
                                                                             : match_with_kinks),
                     .most_steps = std::max(problem().options().budget.points / 4, 1L),
                     .effort_share = 0.4}
      .allowing_for(problem().noise());
}

Vector CycleCurve::place_scale(const Vector& place) const {
  const Index k = problem().parameters();
  return Vector::NullaryExpr(place.size(), [&](Index c) {
    return c == k ? place[c] : problem().scale(c < k ? problem().states() + c : (c - k - 1) / 2, place[c]);
  });
}

Vector CycleCurve::centre(const Sample& sample) const {
  const Index n = problem().states();
  return Vector::NullaryExpr(problem().inputs(), [&](Index i) {
    return i < n ? sample.place.segment(minimum_column(i), 2).mean() : sample.place[i - n];
  });
}

Sample CycleCurve::point_orbit(const Vector& equilibrium, const Spectrum& eigenvalues, double period) const {
  const Index k = problem().parameters();
  const Index n = problem().states();
  Sample sample{.mesh = Eigen::Vector2d(0.0, 1.0), .place = Vector(k + 1 + 2 * n)};
  Vector head(k + 1);
  head << equilibrium.tail(k), std::log(period);
  sample.u = Mesh(sample.mesh, n, k).sample(head, [&](double, Vector& x) {
    x = transform().coordinates(equilibrium);
  });
  Spectrum multipliers = list_of(eigenvalues, [=](const Complex& z) { return multiplier_from(z * period); });
  if (!multipliers.empty()) {
    multipliers.erase(
        std::ranges::min_element(multipliers, {}, [](const Complex& z) { return std::abs(z - 1.0); }));
  }
  store_spectrum(multipliers, sample);
  sample.place << equilibrium.tail(k), period, equilibrium.head(n).transpose().replicate(2, 1).reshaped();
  sample.coefficients.setConstant(1, multipliers.empty() ? 1.0 : std::abs(multipliers.front()));
  sample.modes =
      count_multipliers(multipliers, problem().noise().of_double_root(1e3 * tolerance::critical_eigenvalue));
  return sample;
}

double CycleCurve::resonance(const std::vector<Complex>& logarithms, double target) {
  Complex product = 1.0;
  for (const Complex& logarithm : logarithms) {
    const Complex mu = multiplier_from(logarithm);
    product *= (mu - target) / (1 + std::abs(mu));
  }
  return product.real();
}

Outcome<> CycleCurve::condense(const Sample& at, const Vector& weights) {
  weights_ = &weights;
  last_step_ = 0.0;
  return collocation_.condense({at.mesh, at.u, weights});
}

Outcome<Linearisation*> CycleCurve::linearise_with(const Sample& at, const Vector& weights,
                                                   std::span<const Vector* const> borders) {
  Outcome<> linear = condense(at, weights);
  linear = linear ? collocation_.factorise({at.mesh, at.u, weights}, borders) : linear;
  if (!linear) {
    return linear.failure();
  }
  return static_cast<Linearisation*>(this);
}

Outcome<> CycleCurve::approach(Sample& sample, const Vector& normal, double reach) {
  Vector weights;
  Vector step;
  for (int iteration = 0; iteration < 30; ++iteration) {
    weigh(sample, weights);
    const auto linear = linearise(sample, normal, weights);
    if (!linear) {
      return linear.failure();
    }
    (*linear)->newton_step(step);
    const double length = step.cwiseProduct(weights).norm();
    sample.u +=
        std::min(1.0, std::min(reach, 0.3 * collocation_.amplitude(weighed(sample, weights))) / length) *
        step;
    if (length < problem().noise().of_double_root(1e-8)) {
      return success;
    }
  }
  return Failure{Cause::diverged};
}

void CycleCurve::newton_step(Vector& step) {
  collocation_.newton_step(step);
  last_step_ = step.cwiseProduct(weights()).norm();
}

Outcome<bool> CycleCurve::is_fold(const Sample& sample, double least) {
  if (problem().states() == 2 && !problem().is_forced()) {
    return true;
  }
  Vector weights;
  weigh(sample, weights);
  const WeighedOrbit cycle = weighed(sample, weights);
  Variations variations(collocation_);
  Outcome<> linear = collocation_.condense(cycle);
  linear = linear ? variations.linearise(cycle.u) : linear;
  const auto mode = linear ? variations.mode(1.0) : linear.failure();
  return mode ? Outcome(variations.drive(*mode) > problem().noise().of_double_root(least)) : mode.failure();
}

double CycleCurve::amplitude(const WeighedOrbit& orbit) {
  const double whole = collocation_.amplitude(orbit);
  return problem().states() > 2 ? std::min(whole, collocation_.asymmetry(orbit, 0.5)) : whole;
}

void CycleCurve::write_place(Sample& sample) {
  const Index k = problem().parameters();
  sample.amplitude = amplitude({sample.mesh, sample.u, weights()});
  const Mesh& mesh = collocation_.mesh(sample.mesh);
  sample.place.resize(k + 1 + 2 * problem().states());
  sample.place.head(k) = sample.u.head(k);
  set_period(sample, mesh.period(sample.u));
  const auto aligned =
      collocation_.crosses_kink() ? std::optional(collocation_.aligned(sample.mesh, sample.u)) : std::nullopt;
  for (Index i = 0; i < problem().states(); ++i) {
    std::tie(sample.place[minimum_column(i)], sample.place[minimum_column(i) + 1]) = state_range(
        problem(), transform(), aligned ? aligned->mesh : mesh, aligned ? aligned->u : sample.u, i);
  }
}

void CycleCurve::evaluate(Sample& sample, Detail /*detail*/) {
  const auto& logarithms = collocation_.log_multipliers(sample.u);
  // The multipliers are those before the last Newton step, which beside a Hopf point can decide their side.
  const auto is_close = [this](const Complex& z) { return std::abs(z.real()) < 1e3 * last_step_; };
  if (std::ranges::any_of(logarithms, is_close) &&
      collocation_.condense({sample.mesh, sample.u, weights()})) {
    collocation_.log_multipliers(sample.u);
  }

  const Index count = std::ssize(logarithms);
  write_place(sample);
  sample.tests.resize(first_modulus + count);
  sample.tests[fold_test] = resonance(logarithms, 1.0);
  sample.tests[flip_test] = resonance(logarithms, -1.0);
  // Errors in the orbit move the multipliers, as the trivial one shows. Near a Hopf point they all shrink
  // with the cycle, except those from the noise of a callback, which grow.
  const double blur =
      3 * problem().noise().of_slopes() + problem().noise().of_rates() / (sample.amplitude + 1e-300);
  const double noise = 1e-12 + 30 * last_step_ * std::min(1.0, 10 * sample.amplitude + 1e-2) +
                       10 * collocation_.trivial_error() + blur;
  sample.noise.setConstant(first_modulus + count, noise);
  sample.noise.head(first_modulus) *= std::pow(0.5, count);
  multipliers_.clear();
  for (Index j = 0; j < count; ++j) {
    sample.tests[first_modulus + j] = logarithms[j].real();
    multipliers_.push_back(multiplier_from(logarithms[j]));
    if (collocation_.has_lost(j)) {
      sample.tests[fold_test] = sample.tests[flip_test] = sample.tests[first_modulus + j] = undefined;
    }
  }
  store_spectrum(multipliers_, sample);
  sample.modes = collocation_.count_multipliers(std::min(noise, tolerance::critical_multiplier + blur));
  sample.modes.has_failed = !sample.modes.is_known;
  sample.coefficients.setConstant(1, count > 0 ? std::abs(multipliers_.front()) : 0.0);
  if (collocation_.has_lost(0)) {
    sample.coefficients[0] = undefined;
  }
  write_margins(sample);
  // A state that dies out no longer acts on its own growth, so a multiplier tends to 1. Without that it is
  // only rare, as a predator is whose capacity follows a prey that all but vanishes in each period.
  double nearest = infinity;
  for (const Complex& logarithm : logarithms) {
    nearest = std::min(nearest, std::abs(logarithm));
  }
  if (double& margin = sample.margins[extinction_margin]; nearest < infinity) {
    margin = std::max(margin, std::min(nearest / 0.05 - 1, 1.0));
  }
}

void CycleCurve::write_margins(Sample& sample) const {
  // A state whose largest value on the cycle is below this share of its usual size has died out.
  constexpr double extinct = 1e-8;
  const Index n = problem().states();
  Vector& margins = sample.margins;
  margins.setOnes(first_range + problem().parameters());
  for (Index j = 0; j < problem().parameters(); ++j) {
    margins[first_range + j] = problem().margin(n + j, sample.u[j]);
  }
  for (Index i = 0; i < n; ++i) {
    const double low = sample.place[minimum_column(i)];
    const double high = sample.place[minimum_column(i) + 1];
    const double size = std::max(-low, high);
    // A cycle can only seem to reach an invariant plane.
    const auto room = [&](double bound, double gap) {
      return bound == 0 && problem().can_pin(i) && gap + (high - low) / 2 >= 0
                 ? 1.0
                 : gap / problem().scale(i, size);
    };
    if (problem().turn(i) == 0 || high - low < 0.99 * problem().turn(i)) {
      margins[box_margin] =
          std::min({margins[box_margin], room(problem().lower()[i], low - problem().lower()[i]),
                    room(problem().upper()[i], problem().upper()[i] - high)});
    }
    margins[growth_margin] =
        std::min({margins[growth_margin], problem().room_to_grow(i, low), problem().room_to_grow(i, high)});
    if (transform().is_logarithmic(i)) {
      margins[extinction_margin] =
          std::min(margins[extinction_margin], size / (extinct * problem().typical()[i]) - 1);
      margins[depth_margin] =
          std::min(margins[depth_margin],
                   1 - collocation_.mesh().values(sample.u, i).minCoeff() / least_logarithm_on_cycle);
    }
  }
}

End CycleCurve::end_at_margin(Index k, Sample& sample) const {
  if (k == box_margin) {
    return {EndReason::box, "the cycle reaches a face of the box"};
  }
  if (k == growth_margin) {
    return {EndReason::unbounded, "the cycle has grown to a million times the usual size of a state"};
  }
  if (k == depth_margin) {
    return {EndReason::unbounded,
            fmt::format("a state falls to exp({}) in each period", least_logarithm_on_cycle)};
  }
  if (k == extinction_margin) {
    return End::at(PointType::cycle_branch_point,
                   "a state dies out, and the cycle joins one in its invariant plane");
  }
  const Index j = k - first_range;
  const Index i = problem().states() + j;
  sample.place[j] = problem().nearer_bound(i, sample.u[j]);
  return {EndReason::range, fmt::format("{} reaches {}", problem().name(i), sample.place[j])};
}

std::vector<CycleRange> CycleCurve::ranges(const Sample& sample) {
  return ranges_over(problem(), transform(), aligned(sample),
                     outputs_ ? *outputs_ : outputs_.emplace(problem()));
}

void CycleCurve::add_details(const Sample& sample, Branch& /*branch*/, Table& last_columns) {
  const std::vector<CycleRange> all = ranges(sample);
  std::size_t column = 0;
  const auto add = [&](const std::string& name, const char* suffix, double value) {
    if (column == last_columns.size()) {
      last_columns.push_back({name + suffix});
    }
    last_columns[column++].values.push_back(value + 0.0);  // The sum has no negative zero.
  };
  const Index n = problem().states();
  for (Index i = 0; i < n; ++i) {
    add(problem().name(i), "_mean", all[i].mean);
  }
  for (Index i = n; i < std::ssize(all); ++i) {
    const std::string& name = outputs_->names()[i - n];
    add(name, "_min", all[i].min);
    add(name, "_max", all[i].max);
    add(name, "_mean", all[i].mean);
  }
}

void CycleCurve::write_quantities(const Sample& sample, std::vector<double>& values) {
  values.assign(sample.u.data(), sample.u.data() + problem().parameters());
  values.push_back(std::exp(orbit(sample).orbit.u[problem().parameters()]));
  for (const auto& [low, high, mean] : ranges(sample)) {
    values.insert(values.end(), {low, high, mean});
  }
}

Outcome<SpecialPoint> CycleCurve::describe_sample(const Sample& sample, PointType type) {
  auto cycle = report_cycle(collocation_, orbit(sample).orbit);
  if (!cycle) {
    return cycle.failure();
  }
  return SpecialPoint{.type = type,
                      .parameters = problem().parameter_values(centre(sample)),
                      .coefficients = {{"period", period(sample)}},
                      .cycle = std::move(*cycle)};
}

Outcome<SpecialPointOnPath> CycleCurve::bifurcation_at(const PathPoint& where, PointType type,
                                                       double accuracy) {
  const Sample& sample = where.sample;
  auto report = describe_sample(sample, type);
  if (!report) {
    return report.failure();
  }
  if (std::optional<Cycle>& cycle = report->cycle; cycle && !is_connecting(type)) {
    const bool repels = count_multipliers(cycle->multipliers, tolerance::critical_multiplier).unstable > 0;
    cycle->stability = repels ? Stability::unstable : Stability::neutral;
    cycle->stable = false;
    add_normal_form(collocation_, orbit(sample).orbit, *report);
  }
  return SpecialPointOnPath{
      where,
      std::move(*report),
      {sample.place, place_scale(sample.place), problem().noise().of_double_root(accuracy),
       SpecialCycle{transform(), at_rest(sample)}}};
}

void CycleCurve::add_orbit(const Sample& sample, Branch& branch) {
  shorten_digits(branch.orbits.emplace_back(orbit_table(problem(), transform(), aligned(sample), 2e-3)));
}

std::optional<Vector> CycleRule::better_mesh(const Sample& from) {
  // A new mesh moves the orbit by its error, which very short steps would never get beyond.
  const bool is_due = ++steps_ % (curve_.goal().fixed_intervals > 0 ? 3 : 2) == 0 && distance_ > 1e-3;
  if (!is_due && !is_outgrowing_mesh()) {
    return std::nullopt;
  }
  distance_ = 0.0;
  Collocation::Assessment assessment =
      curve_.collocation().assess(curve_.weighed(from, weights_), curve_.goal());
  error_ = assessment.error;

  return std::move(assessment.better_breaks);
}

/// Through amplitude zero the curve would run back over itself, half a period out of phase.
double CycleRule::longest_step(const Sample& from) {
  constexpr double nudge = 1e-7;
  if (from.amplitude > 2 * curve_.control().max) {
    return infinity;
  }
  nudged_.mesh = from.mesh;
  nudged_.u = from.u + direction_ * nudge * from.tangent;
  const double now = curve_.amplitude(curve_.weighed(from, weights_));
  const double rate = (curve_.amplitude(curve_.weighed(nudged_, weights_)) - now) / nudge;
  return now * (rate < 0 ? 0.5 : 1.0) / std::abs(rate);
}

/// A sharp corner weighs little in the norm of a step, which may then carry it out of the fine part of the
/// mesh.
bool CycleRule::is_outgrowing_mesh() const {
  return curve_.goal().fixed_intervals == 0 && error_ > curve_.problem().noise().of_rates(1e-5);
}

/// The two halves of a burst differ greatly in time while they are still close on a moving mesh, so
/// `longest_step` does not foresee that they become one. The parameter turns there.
bool CycleRule::passes_half_period(const Sample& from, const Sample& to) {
  if (!(from.tangent[0] * to.tangent[0] < 0) || !curve_.moves(from) || curve_.problem().states() <= 2) {
    return false;
  }
  nudged_.mesh = from.mesh;
  nudged_.u = from.u + from.tangent[0] / (from.tangent[0] - to.tangent[0]) * (to.u - from.u);
  return curve_.amplitude(curve_.weighed(nudged_, weights_)) < 0.5 * std::max(from.amplitude, to.amplitude);
}

bool CycleRule::admits(const Sample& from, const Sample& to) {
  // An equilibrium solves the equations too, with any period, and a long step from a tiny cycle lands on it.
  if (!(to.amplitude > 0.1 * from.amplitude)) {
    return false;
  }
  if (passes_half_period(from, to)) {
    return false;
  }
  const auto error = [&] {
    return curve_.collocation().assess(curve_.weighed(to, weights_), curve_.goal()).error;
  };
  return !is_outgrowing_mesh() || (to.u - from.u).cwiseProduct(weights_).norm() < 2e-3 ||
         error() < curve_.problem().noise().of_rates(1e-4);
}

std::optional<End> CycleRule::end_after(const Sample& from, const Sample& to) {
  distance_ += (to.u - from.u).cwiseProduct(weights_).norm();
  unresolved_steps_ = error_ > curve_.problem().noise().of_rates(1e-4) && curve_.goal().fixed_intervals == 0
                          ? unresolved_steps_ + 1
                          : 0;
  if (unresolved_steps_ > 4) {
    return End{EndReason::stalled, "the mesh no longer resolves the cycle"};
  }
  const double least = std::max(least_amplitude_, 6 * curve_.problem().noise().of_double_root());
  if (from.amplitude > 4 * least || to.amplitude > least || to.amplitude > 0.9 * from.amplitude) {
    return std::nullopt;
  }
  const bool has_shrunk = curve_.collocation().amplitude(curve_.weighed(to, weights_)) < 3 * least;
  // The amplitude is a mean over time, so it also falls where a cycle of some size waits ever longer at a
  // saddle.
  const auto extents = to.place.tail(2 * curve_.problem().states()).reshaped(2, curve_.problem().states());
  const Vector scale = curve_.problem().scale(curve_.centre(to)).head(extents.cols());
  if (has_shrunk &&
      (extents.row(1) - extents.row(0)).transpose().cwiseQuotient(scale).maxCoeff() > 50 * least) {
    return End::at(PointType::infinite_period, "the period grows without bound");
  }
  return End::at(has_shrunk ? PointType::hopf : PointType::period_doubling);
}

}  // namespace arcfold
