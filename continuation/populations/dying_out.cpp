#include "continuation/populations/dying_out.hpp"

#include <fmt/format.h>

namespace arcfold {
namespace {

/// A ratio of populations soon has no value in double precision once one of them is below this.
constexpr double least_size = 1e-250;

}  // namespace

DyingOut::DyingOut(const Problem& problem, const System& system, double until)
    : problem_(problem), rates_(system.plain()), until_(until) {
  const Vector& start = problem.starts().front();
  bounded_ = positions_where(problem.states(), [&](Index i) {
    return problem.lower()[i] == 0 && start[i] > 0 && system.plane(i) == Plane::crossed;
  });
  rooted_ = positions_where(problem.states(),
                            [&](Index i) { return start[i] > 0 && system.plane(i) == Plane::invariant; });
  if (system.inputs() > system.states() || problem.is_map()) {
    singular_.emplace();
  }
}

bool DyingOut::is_driven_through_zero(Index i) {
  constexpr Index samples = 32;
  const Populations populations(problem_);
  return falls_at_zero(rates_, i, list_of(positions_below(samples), [&](Index draw) {
                         Vector u = Vector::Constant(rates_.inputs(), until_ * std::abs(scatter(draw)));
                         u.head(problem_.states()) = populations.generic_point(draw);
                         return u;
                       }));
}

std::optional<SingularPoint> DyingOut::singular_point_at(const Vector& u) {
  if (!singular_) {
    Populations populations(problem_);
    singular_ = singular_points(populations, {});
  }
  const auto found = std::ranges::find_if(*singular_, [&](const SingularPoint& point) {
    const auto is_held = [this](Index i) { return std::ranges::count(held_, i) > 0; };
    return point.nearby.attracts == true && std::ranges::none_of(point.lost, is_held) &&
           u(point.lost).cwiseQuotient(problem_.typical()(point.lost)).norm() < 1e-6;
  });
  return found == singular_->end() ? std::nullopt : std::optional(*found);
}

void DyingOut::note(ExtinctionKind kind, const StateSet& lost, std::optional<double> time,
                    const Vector& point) {
  extinctions_.push_back({.kind = std::string(label(kind)),
                          .lost = list_of(lost, [this](Index i) { return problem_.name(i); }),
                          .state = point.size() > 0 ? problem_.state_values(point) : Values{},
                          .attracts = true,
                          .time = time});
  append(held_, lost);
}

/// A state whose rate at 0 can be positive has not died out there, so the equations are left to decide.
void DyingOut::release_recovering_states(const Vector& u) {
  std::erase_if(bounded_, [&](Index i) {
    const bool is_released = u[i] < 0 && !is_driven_through_zero(i);
    if (is_released) {
      notes_.push_back(fmt::format(
          "{} falls below its bound 0. It is not held there, since its rate at 0 is not always negative.",
          problem_.name(i)));
    }
    return is_released;
  });
}

void DyingOut::examine_iterate(double time, Vector& u) {
  release_recovering_states(u);
  std::erase_if(bounded_, [&](Index i) {
    if (u[i] < 0) {
      note(ExtinctionKind::through_zero, {i}, time);
    }
    return u[i] < 0;
  });
  u(held_).setZero();
}

std::optional<DyingOut::Loss> DyingOut::examine(Integrator& integrator, bool has_failed) {
  const Vector& u = integrator.state();
  std::erase_if(rooted_, [&](Index i) {
    if (u[i] == 0) {
      note(ExtinctionKind::finite_time, {i}, integrator.previous_time());
    }
    return u[i] == 0;
  });
  std::optional<Loss> first;
  release_recovering_states(u);
  for (const Index i : bounded_) {
    const auto time = u[i] < 0 ? integrator.locate([=](const Vector& x) { return x[i]; }) : Failure{};
    if (time && (!first || *time < first->time)) {
      first = {*time, integrator.state_at(*time), {i}};
    }
  }
  if (first) {
    first->u(first->lost).setZero();
    std::erase(bounded_, first->lost.front());
    note(ExtinctionKind::through_zero, first->lost, first->time);
    return first;
  }
  const bool underflows = (u.array() > 0 && u.array() < least_size).any();
  const auto point = has_failed || underflows ? singular_point_at(u) : std::nullopt;
  if (!point) {
    return std::nullopt;
  }
  note(ExtinctionKind::singular_point, point->lost,
       underflows ? std::nullopt : std::optional(integrator.time()), point->u);
  Loss loss{integrator.time(), u, point->lost};
  loss.u(loss.lost) = 1e-100 * problem_.typical()(loss.lost);
  return loss;
}

std::string DyingOut::hint(const Vector& u) {
  for (Index i = 0; i < problem_.states(); ++i) {
    if (problem_.starts().front()[i] > 0 && u[i] < 0 && is_driven_through_zero(i)) {
      return fmt::format(
          "; {} has fallen through zero before, and if it is a population, --nonnegative lets it die out "
          "there",
          problem_.name(i));
    }
  }
  return {};
}

std::vector<Extinction> DyingOut::finish(const Vector& u) && {
  const auto sizes = u.head(problem_.states()).cwiseQuotient(problem_.typical()).array();
  // An orbit may pass very close to a singular point and leave it again, unless that attracts all near it.
  constexpr double near = 1e-9;
  if (const auto point = (sizes > 0 && sizes < near).any() ? singular_point_at(u) : std::nullopt;
      point && (sizes(point->lost) < (point->nearby.attracts_all ? near : 1e-30)).all()) {
    note(ExtinctionKind::singular_point, point->lost, std::nullopt, point->u);
  }
  return std::move(extinctions_);
}

Model with_states_held(const Model& model, const StateSet& held) {
  Definition equations = model.definition();
  for (const Index i : held) {
    equations.states[i].rate = Graph::zero;
  }
  if (equations.callback) {
    equations.callback = [inner = equations.callback, held](std::span<const double> state,
                                                            std::span<const double> parameters,
                                                            std::span<double> rates) {
      inner(state, parameters, rates);
      std::ranges::for_each(held, [&](Index i) { rates[i] = 0.0; });
    };
    equations.callback_options.jacobian = nullptr;
  }
  return Model(std::move(equations)).with(model.parameters());
}

}  // namespace arcfold
