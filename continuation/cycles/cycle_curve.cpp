#include "continuation/cycles/cycle_curve.hpp"

#include <fmt/core.h>

namespace arcfold {
namespace {

/// A state whose largest value on the cycle is below this share of its usual size has died out.
constexpr double extinct = 1e-8;

}  // namespace

std::vector<std::string> CycleCurve::column_names() const {
  std::vector<std::string> names;
  for (Index j = problem().states(); j < problem().inputs(); ++j) {
    names.push_back(problem().name(j));
  }
  names.emplace_back("period");
  for (Index i = 0; i < problem().states(); ++i) {
    names.insert(names.end(), {problem().name(i) + "_min", problem().name(i) + "_max"});
  }
  names.insert(names.end(), {"multiplier", "unstable"});
  return names;
}

StepControl CycleCurve::control() const {
  return {.initial = 0.02,
          .min = 1e-6,
          .max = longest_step_,
          .turn = 0.12,
          .tolerance = precise_ ? 1e-11 : 5e-8,
          .stagnation = 1e-6,
          .match = 1e-5};
}

void CycleCurve::weigh(const Vector& u, Vector& weights) {
  collocation_.rescale(u);
  weights = collocation_.weights();
}

Vector CycleCurve::place_scale(const Vector& row) const {
  const Index k = problem().parameters();
  return Vector::NullaryExpr(k + 1 + 2 * problem().states(), [&](Index c) {
    return c == k ? row[c] : problem().scale(c < k ? problem().states() + c : (c - k - 1) / 2, row[c]);
  });
}

std::optional<Sample> CycleCurve::start(const Orbit& orbit, const Vector& direction, double reach) {
  collocation_.set_mesh(orbit.mesh.breaks());
  auto sample = sample_near(*this, orbit.u, direction, reach);
  for (int round = 0; sample && round < 4 && collocation_.adapt(sample->u, goal_); ++round) {
    express(*sample);
    sample = sample_near(*this, sample->u, sample->tangent, reach);
  }
  return sample;
}

Orbit CycleCurve::orbit(const Sample& sample) const {
  return {Mesh(sample.frame, problem().states(), problem().parameters()), sample.u};
}

Cycle CycleCurve::report(const Sample& sample) {
  enter(sample, false);
  collocation_.rescale(sample.u);
  collocation_.condense(sample.u);
  return collocation_.report(sample.u);
}

Sample CycleCurve::point_orbit(const Vector& equilibrium, const Spectrum& eigenvalues, double period) const {
  const Index k = problem().parameters();
  const Index n = problem().states();
  Sample sample{.frame = Eigen::Vector2d(0.0, 1.0), .row = Vector(k + 2 * n + 3)};
  Vector head(k + 1);
  head << equilibrium.tail(k), std::log(period);
  sample.u = Mesh(sample.frame, n, k).sample(head, [&](double, Vector& x) {
    x = collocation_.transform().coordinates(equilibrium);
  });
  Spectrum multipliers;
  for (const Complex& value : eigenvalues) {
    multipliers.push_back(multiplier_from(value * period));
  }
  if (!multipliers.empty()) {
    multipliers.erase(
        std::ranges::min_element(multipliers, {}, [](const Complex& z) { return std::abs(z - 1.0); }));
  }
  store_spectrum(multipliers, sample);
  const auto unstable =
      std::ranges::count_if(multipliers, [](const Complex& z) { return std::abs(z) > 1 + 1e-7; });
  sample.row << equilibrium.tail(k), period, equilibrium.head(n).transpose().replicate(2, 1).reshaped(),
      multipliers.empty() ? 1.0 : std::abs(multipliers.front()), static_cast<double>(unstable);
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

void CycleCurve::examine(Sample& sample) {
  const Index k = problem().parameters();
  const Index n = problem().states();
  const auto& logarithms = collocation_.log_multipliers(sample.u);
  const Index count = std::ssize(logarithms);
  sample.frame = collocation_.mesh().breaks();
  sample.tests.resize(2 + count);
  sample.tests[fold_test] = resonance(logarithms, 1.0);
  sample.tests[flip_test] = resonance(logarithms, -1.0);
  // Errors in the orbit move the multipliers, as the trivial one shows. Near a Hopf point all shrinks with
  // the cycle.
  const double noise =
      1e-12 + 30 * last_step_ * std::min(1.0, 10 * last_size_ + 1e-2) + 10 * collocation_.trivial_error();
  sample.noise.setConstant(2 + count, noise);
  sample.noise.head(2) *= std::pow(0.5, count);
  multipliers_.clear();
  for (Index j = 0; j < count; ++j) {
    sample.tests[2 + j] = logarithms[j].real();
    multipliers_.push_back(multiplier_from(logarithms[j]));
  }
  store_spectrum(multipliers_, sample);

  sample.row.resize(k + 2 * n + 3);
  sample.row.head(k) = sample.u.head(k);
  sample.row[k] = collocation_.mesh().period(sample.u);
  for (Index i = 0; i < n; ++i) {
    std::tie(sample.row[k + 1 + 2 * i], sample.row[k + 2 + 2 * i]) = collocation_.extrema(sample.u, i);
  }
  sample.row[k + 2 * n + 1] = count > 0 ? std::abs(multipliers_.front()) : 0.0;
  sample.row[k + 2 * n + 2] =
      static_cast<double>((sample.tests.tail(count).array() > std::min(noise, 1e-3)).count());
  write_margins(sample);
}

/// The parameters' ranges, then the box, growth without bound, and extinction.
void CycleCurve::write_margins(Sample& sample) const {
  const Index k = problem().parameters();
  const Index n = problem().states();
  sample.margins.setOnes(k + 3);
  for (Index j = 0; j < k; ++j) {
    sample.margins[j] = problem().margin(n + j, sample.u[j]);
  }
  for (Index i = 0; i < n; ++i) {
    const double low = sample.row[k + 1 + 2 * i];
    const double high = sample.row[k + 2 + 2 * i];
    const double size = std::max(-low, high);
    // A cycle can only seem to reach an invariant plane.
    const auto room = [&](double bound, double gap) {
      return bound == 0 && problem().can_pin(i) && gap + (high - low) / 2 >= 0
                 ? 1.0
                 : gap / problem().scale(i, size);
    };
    sample.margins[k] = std::min({sample.margins[k], room(problem().lower()[i], low - problem().lower()[i]),
                                  room(problem().upper()[i], problem().upper()[i] - high)});
    sample.margins[k + 1] =
        std::min({sample.margins[k + 1], problem().room_to_grow(i, low), problem().room_to_grow(i, high)});
    if (collocation_.transform().is_logarithmic(i)) {
      sample.margins[k + 2] = std::min(sample.margins[k + 2], size / (extinct * problem().typical()[i]) - 1);
    }
  }
}

BranchEnd CycleCurve::reach_margin(Index k, Sample& sample) const {
  const Index parameters = problem().parameters();
  if (k == parameters) {
    return {"box", "the cycle reaches a face of the box"};
  }
  if (k == parameters + 1) {
    return {"unbounded", "the cycle has grown to a million times the usual size of a state"};
  }
  if (k == parameters + 2) {
    return {"BPC", "a state dies out, and the cycle joins one in its invariant plane"};
  }
  const Index i = problem().states() + k;
  sample.row[k] = problem().nearer_bound(i, sample.u[k]);
  return {"range", fmt::format("{} reaches {}", problem().name(i), sample.row[k])};
}

void CycleCurve::enter(const Sample& sample, bool adapt) {
  collocation_.set_mesh(sample.frame);
  if (adapt && ++steps_on_mesh_ % (goal_.fixed_intervals > 0 ? 3 : 2) == 0) {
    collocation_.adapt(sample.u, goal_);
  }
}

void CycleCurve::express(Sample& sample) {
  const Mesh& mesh = collocation_.mesh();
  if (sample.frame.size() == mesh.breaks().size() && sample.frame == mesh.breaks()) {
    return;
  }
  const Mesh old(sample.frame, mesh.states(), mesh.parameters());
  mesh.adopt(old, std::array{&sample.u, &sample.tangent});
  sample.frame = mesh.breaks();
}

double CycleCurve::size(const Vector& u) {
  const double amplitude = collocation_.amplitude(u);
  return problem().states() > 2 ? std::min(amplitude, collocation_.asymmetry(u, 0.5)) : amplitude;
}

/// Through size zero the curve would run back over itself, half a period out of phase.
double CycleCurve::step_limit(const Sample& sample, int direction) {
  constexpr double nudge = 1e-7;
  last_size_ = size(sample.u);
  if (last_size_ > 2 * control().max) {
    return infinity;
  }
  nudged_ = sample.u + direction * nudge * sample.tangent;
  const double rate = (size(nudged_) - last_size_) / nudge;
  return last_size_ * (rate < 0 ? 0.5 : 1.0) / std::abs(rate);
}

std::optional<BranchEnd> CycleCurve::ends_at(const Sample& /*from*/, const Sample& to) {
  unresolved_steps_ = collocation_.error() > 1e-4 && goal_.fixed_intervals == 0 ? unresolved_steps_ + 1 : 0;
  if (unresolved_steps_ > 4) {
    return BranchEnd{"stalled", "the mesh no longer resolves the cycle"};
  }
  if (last_size_ > 4 * least_size()) {
    return std::nullopt;
  }
  const double now = size(to.u);
  if (now > least_size() || now > 0.9 * last_size_) {
    return std::nullopt;
  }
  return collocation_.amplitude(to.u) < 3 * least_size() ? BranchEnd{"H"} : BranchEnd{"PD"};
}

}  // namespace arcfold
