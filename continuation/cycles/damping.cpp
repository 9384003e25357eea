// The search for cycles around a focus, by a family in an added damping.

#include "continuation/cycles/cycle_bifurcation_curve.hpp"
#include "continuation/cycles/cycle_family.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/engine/corrector.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/points/describe.hpp"
#include "core/model/names.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {
namespace {

/// A pair of eigenvalues of an equilibrium.
struct Focus {
  Vector u;
  Mode<double> mode;
};

/// The problem with the damping as its last parameter. The others are held at those of the focus, or stay
/// free.
///
/// The term is -eps 2 Re(q p^H z) for the offset z. It acts within the plane of the pair alone, since a mode
/// that it moved to 0 would resonate with the mean of the cycle. A state with an invariant plane has the
/// offset u log(x / u), and its term gains the factor x / u, which keeps that plane.
Problem damped_problem(const Problem& problem, const Focus& focus, bool holds_parameters) {
  const Vector& u = focus.u;
  Definition equations = problem.equations_at(u);
  Graph& graph = equations.graph;
  const NodeId damping = graph.parameter(std::ssize(equations.parameters));
  equations.parameters.push_back({unused_name(equations, "damping")});
  const LogTransform transform(problem.system(), u);
  const auto free = positions_where(problem.states(), [&](Index i) { return !transform.is_pinned(i); });
  const auto times = [&](double factor, NodeId node) { return graph.mul(graph.constant(factor), node); };
  NodeId real = Graph::zero;
  NodeId imaginary = Graph::zero;
  for (const Index i : free) {
    const NodeId offset = transform.is_logarithmic(i)
                              ? times(u[i], graph.apply(Op::log, times(1 / u[i], graph.state(i))))
                              : graph.sub(graph.state(i), graph.constant(u[i]));
    real = graph.add(real, times(focus.mode.p[i].real(), offset));
    imaginary = graph.sub(imaginary, times(focus.mode.p[i].imag(), offset));
  }
  for (const Index i : free) {
    const Complex q = 2.0 * focus.mode.q[i] / (transform.is_logarithmic(i) ? u[i] : 1.0);
    const NodeId term = graph.mul(damping, graph.sub(times(q.real(), real), times(q.imag(), imaginary)));
    NodeId& rate = equations.states[i].rate;
    rate = graph.sub(rate, transform.is_logarithmic(i) ? graph.mul(graph.state(i), term) : term);
  }
  const double most = 5 * std::abs(focus.mode.value);
  return problem.with_equations(std::move(equations),
                                positions_below(holds_parameters ? problem.states() : problem.inputs()),
                                Interval(-most, most));
}

/// The cycle grows by a fixed share in each step, whatever the scales of the states. It ends well before an
/// orbit of infinite period would.
class GrowthRule final : public CycleRule {
 public:
  GrowthRule(CycleCurve& curve, int direction, const Vector& weights)
      : CycleRule(curve, direction, weights, 1e-6), curve_(curve) {}

  double longest_step(const Sample& from) override { return 0.3 * from.amplitude; }

  std::optional<End> end_after(const Sample& from, const Sample& to) override {
    least_period_ = std::min(least_period_, curve_.period(from));
    return curve_.period(to) > 8 * least_period_ ? End::at(PointType::infinite_period)
                                                 : CycleRule::end_after(from, to);
  }

 private:
  CycleCurve& curve_;
  double least_period_ = infinity;
};

/// A curve of the damped model. The observer is shown none of its rows.
template <class Base>
class Hidden : public Base {
 public:
  using Base::Base;
  [[nodiscard]] std::string_view kind() const override { return "simulation"; }
  void write_row(const Sample& /*sample*/, std::vector<double>& row) const override { row.clear(); }
};

class DampedFamily final : public Hidden<CycleFamily> {
 public:
  DampedFamily(const Problem& problem, const LogTransform& transform)
      : Hidden(problem, transform, {.tolerance = 1e-6, .most_for_growth = 200, .most_for_decay = 20}) {}

  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override {
    return std::make_unique<GrowthRule>(*this, direction, weights);
  }

  /// The damping of weak cycles is tiny. But no multiplier is needed, and the error of a point is the square
  /// of Newton's last step.
  [[nodiscard]] StepControl control() const override {
    StepControl control = CycleFamily::control();
    control.tracing_tolerance *= 100;
    control.max = 0.15;
    control.min = 1e-7;
    control.target_angle = 0.2;
    control.most_steps = 120;
    return control;
  }

 private:
  void evaluate(Sample& sample, Detail /*detail*/) override {
    write_place(sample);
    write_margins(sample);
  }
};

/// From a fold of the damped family, follows the curve of folds for as long as |damping| falls. If that
/// reaches 0, the model itself has a fold of cycles there.
void add_fold(const Problem& problem, const Focus& focus, Interval nearby, const TransformedOrbit& dip,
              CycleSearch& search) {
  const Index n = problem.states();
  const double damping = dip.orbit.u[0];
  Problem plane = damped_problem(problem, focus, false);
  plane.set_bounds(n, nearby.lo, nearby.hi);
  const TransformedOrbit guess = with_free_parameters(dip, plane, Eigen::Vector2d(focus.u[n], damping));
  Hidden<CycleBifurcationCurve> curve(plane, guess.transform, PointType::cycle_fold);
  auto start = curve.sample_at(guess.orbit, Vector::Unit(guess.orbit.u.size(), 0));
  if (!start) {
    return;
  }
  start->tangent *= start->tangent[1] * damping > 0 ? -1.0 : 1.0;
  StepControl control = curve.control();
  control.initial = control.max = 0.15;
  control.target_angle = 0.2;
  control.min = 1e-4;
  control.most_steps = 40;
  control.tracing_tolerance *= 100;
  Trace folds;
  folds.path.push(*start);
  const Stepping step = step_along(curve, *start, control, 1);
  const auto is_falling = [&](const Sample& last) {
    return last.u[1] * damping > 0 && last.tangent[1] * damping < 0;
  };
  while (!step(folds) && is_falling(folds.path.end(1).sample)) {
  }
  for (const PathPoint& fold : find_crossings(curve, folds.path, 1, 0.0, 1e-4)) {
    search.folds.push_back(with_free_parameters(curve.orbit(fold.sample), problem, fold.sample.u.head(1)));
  }
}

/// The family in the damping from one pair of eigenvalues. Where it cannot be started or followed, it only
/// finds less, like any start of a search.
void search_pair(const Problem& problem, const Vector& u, const Complex& eigenvalue,
                 std::optional<Interval> nearby, CycleSearch& search) {
  const Index n = problem.states();
  Field<double> rates(problem.system().plain());
  const Focus focus{u, Expansion<double>(rates, u, problem.scale(u)).mode(eigenvalue)};
  if (!focus.mode.p.allFinite() || !focus.mode.q.allFinite()) {
    return;
  }
  const Problem line = damped_problem(problem, focus, true);
  Vector at_hopf(n + 1);
  at_hopf << u.head(n), eigenvalue.real();
  const auto hopf = estimate_singularity(line, PointType::hopf, at_hopf,
                                         line.snap_to_invariant_planes(at_hopf, 0.0), eigenvalue.imag());
  const auto starts = hopf ? start_at_hopf(line, *hopf, {1e-3, 1e-4, 1e-2},
                                           [&](const LogTransform& transform) {
                                             return std::make_shared<DampedFamily>(line, transform);
                                           })
                           : hopf.failure();
  if (!starts) {
    return;
  }
  auto& family = dynamic_cast<CycleCurve&>(*starts->front().curve);
  const Path path = trace(family, starts->front().sample, family.control(), End{}).path;
  const auto damping = [&](Index i) {
    return path.view(std::clamp<Index>(i, 0, path.size() - 1), &Sample::u)[0];
  };
  const auto add_cycle = [&](const TransformedOrbit& cycle) {
    search.guesses.push_back(with_free_parameters(cycle, problem, u.tail(problem.parameters())));
  };

  // Around a centre the damping is 0 for every size, and its zeros are those of its errors.
  const double noise = family.control().tolerance * std::abs(eigenvalue);
  if (std::ranges::all_of(positions_below(15), [&](Index i) { return std::abs(damping(i)) < 100 * noise; })) {
    return;
  }
  if (std::abs(eigenvalue.real()) > noise && eigenvalue.real() * damping(0) < 0) {
    // The cycle is smaller than the first. The damping changes there with the square of the size.
    TransformedOrbit small = family.orbit(path[0]);
    small.orbit.u -=
        (1 - std::sqrt(eigenvalue.real() / (eigenvalue.real() - damping(0)))) * growth_of(small.orbit);
    add_cycle(small);
  }
  for (const PathPoint& zero : find_crossings(family, path, 0, 0.0, 1e-3)) {
    const auto i = static_cast<Index>(zero.position);
    if (std::min(std::max(std::abs(damping(i - 1)), std::abs(damping(i))),
                 std::max(std::abs(damping(i + 1)), std::abs(damping(i + 2)))) > noise) {
      add_cycle(family.orbit(zero.sample));
    }
  }
  for (Index i = 1; nearby && i + 1 < path.size(); ++i) {
    const double side = std::copysign(1.0, damping(i));
    if (side * damping(i) + 1e3 * noise < std::min(side * damping(i - 1), side * damping(i + 1))) {
      // The damping is tiny beside its range, so Newton's method would not find the fold from a sample.
      const auto slope = [](const Sample& sample) { return sample.tangent[0]; };
      const Index k = slope(path[i - 1]) * slope(path[i]) < 0 ? i - 1 : i;
      const PathPoint dip =
          Segment(family, path, k).near_zero_of(slope, {0.0, 1.0, slope(path[k]), slope(path[k + 1])}, 1e-3);
      add_fold(problem, focus, *nearby, family.orbit(dip.sample), search);
    }
  }
}

}  // namespace

void search_by_damping(const Problem& problem, const Vector& u, std::optional<Interval> nearby,
                       CycleSearch& search) {
  constexpr std::size_t most_pairs = 4;
  Spectrum pairs = problem.is_callback() ? Spectrum{} : spectrum_at(problem, u);
  // A pair that is multiple has no one family. One that hardly turns is mostly the rounding of two real
  // values.
  const auto is_unfit = [all = pairs](const Complex& z) {
    return !(z.imag() > 0.02 * std::abs(z.real())) || std::ranges::count_if(all, [&](const Complex& other) {
                                                        return std::abs(other - z) < 1e-6 * std::abs(z);
                                                      }) > 1;
  };
  std::erase_if(pairs, is_unfit);
  for (const Complex& eigenvalue : std::span(pairs).first(std::min(pairs.size(), most_pairs))) {
    if (problem.monitor().has_budget() && !problem.monitor().stopped()) {
      search_pair(problem, u, eigenvalue, nearby, search);
    }
  }
}

}  // namespace arcfold
