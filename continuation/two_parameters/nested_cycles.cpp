#include <algorithm>

#include "continuation/cycles/cycle_family.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/equilibria/listing.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"
#include "continuation/two_parameters/plane.hpp"
#include "normal_forms/hopf.hpp"

namespace arcfold {
namespace {

class Unfolding {
 public:
  Unfolding(const Problem& problem, const Singularity& focus)
      : problem_(problem),
        focus_(focus),
        rates_(problem.system().plain()),
        order_(problem.parameters()),
        omega_(focus.omega()) {}

  /// The point whose cycles the normal form puts at k equal steps up to this size, in scaled variables.
  std::optional<Vector> point_for(double size) {
    Vector u = focus_.u();
    const Expansion<double> field(rates_, u, focus_.scale);
    const double radius = size * radius_of_unit_size(problem_, focus_, field.mode({0.0, omega_}).q);
    Vector target = Vector::Unit(order_ + 1, 0) * focal_values(u)[order_];
    for (Index i = 1; i <= order_; ++i) {
      const double root = std::pow(radius * static_cast<double>(i) / static_cast<double>(order_), 2);
      for (Index j = i; j >= 0; --j) {
        target[j] = (j > 0 ? target[j - 1] : 0.0) - root * target[j];
      }
    }
    for (int iteration = 0; iteration < 20; ++iteration) {
      const Vector values = focal_values(u).head(order_);
      slopes_.resize(order_, order_);
      for (Index j = 0; j < order_; ++j) {
        const double h = problem_.noise().of_double_root(1e-6);
        Vector moved = u;
        moved[problem_.states() + j] += h * focus_.scale[problem_.states() + j];
        slopes_.col(j) = (focal_values(moved).head(order_) - values) / h;
      }
      const Vector step = Lu<double>(slopes_).solve(target.head(order_) - values);
      if (!(step.norm() < 1)) {
        return std::nullopt;
      }
      if (step.norm() < problem_.noise().of_slopes(1e-10)) {
        return u;
      }
      u.tail(order_) += std::min(1.0, 0.1 / step.norm()) * step.cwiseProduct(focus_.scale.tail(order_));
    }
    return std::nullopt;
  }

  /// The cycles at u, as the family from the nearest Hopf point winds to and fro across it. This is one of
  /// several attempts at an example, and no claim rests on it, so a step that fails only leaves too few
  /// cycles.
  [[nodiscard]] std::vector<Cycle> cycles_at(const Vector& u, double size) const {
    const Index n = problem_.states();
    Index free = 0;
    slopes_.row(0).cwiseAbs().maxCoeff(&free);
    Vector held = u.tail(order_);
    held[free] = undefined;
    const Problem line = problem_.slice(held);
    Vector start(n + 1);
    start << u.head(n), u[n + free];
    const auto hopf = refine(line, PointType::hopf, start, 0.1, omega_);
    if (!hopf) {
      return {};
    }
    const Birth birth = birth_at_hopf(line, *hopf, size / 50);
    CycleFamily curve(line, birth.guess.transform, {.tolerance = 1e-9});
    const auto first = curve.sample_at(birth.guess.orbit, birth.direction);
    if (!first) {
      return {};
    }
    StepControl control = curve.control();
    control.max = size / static_cast<double>(6 * order_);
    control.tracing_tolerance = control.tolerance;
    control.most_steps = 15 + 12 * order_;
    line.monitor().begin_budget(0.5);
    const Trace family = trace(curve, *first, control, End::at(PointType::hopf));
    const Problem fixed = problem_.slice(u.tail(order_));
    std::vector<Cycle> cycles;
    for (const PathPoint& crossing : find_crossings(curve, family.path, 0, start[n])) {
      if (auto cycle = confirm_cycle(fixed, with_free_parameters(curve.orbit(crossing.sample), fixed, {}))) {
        cycles.push_back(std::move(*cycle));
      }
    }
    return distinct_cycles(fixed, std::move(cycles));
  }

 private:
  /// Moves the state onto the equilibrium, and returns Re(lambda)/omega, l_1, ..., l_k there.
  Vector focal_values(Vector& u) {
    Vector f;
    for (int iteration = 0; iteration < 6; ++iteration) {
      rates_.rates(u, f);
      u.head(f.size()) += Expansion<double>(rates_, u, focus_.scale).solve(0.0, f.cast<Complex>()).real();
      problem_.snap_to_invariant_planes(u, 1e-14);
    }
    const Expansion<double> field(rates_, u, focus_.scale);
    const auto form = hopf_form(field, field.mode({0.0, omega_}), static_cast<int>(order_));
    return Vector::NullaryExpr(order_ + 1, [&](Index k) { return form.lyapunov(static_cast<int>(k)); });
  }

  const Problem& problem_;
  const Singularity& focus_;
  Field<double> rates_;
  Index order_;
  double omega_;
  Matrix slopes_;
};

}  // namespace

std::optional<Regime> nested_cycles(const Problem& problem, const Singularity& focus) {
  Unfolding unfolding(problem, focus);
  for (const double size : {0.3, 0.2, 0.13, 0.08, 0.05, 0.03, 0.015, 0.007}) {
    const auto u = problem.monitor().stopped() ? std::nullopt : unfolding.point_for(size);
    if (!u || !problem.contains(*u)) {
      continue;
    }
    auto cycles = unfolding.cycles_at(*u, size);
    if (std::ssize(cycles) < problem.parameters()) {
      continue;
    }
    cycles.resize(problem.parameters());
    Problem fixed = problem.slice(u->tail(problem.parameters()));
    Result listed;
    static_cast<void>(count_equilibria(fixed, listed));
    return Regime{.parameters = problem.parameter_values(*u),
                  .equilibria = std::move(listed.equilibria),
                  .cycles = std::move(cycles),
                  .complete = listed.complete};
  }
  return std::nullopt;
}

}  // namespace arcfold
