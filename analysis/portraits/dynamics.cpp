#include "analysis/portraits/dynamics.hpp"

#include <map>

#include "continuation/problem/problem.hpp"
#include "continuation/reach/nonnegative.hpp"
#include "core/field/field.hpp"
#include "core/linear/singular_vectors.hpp"
#include "core/model/names.hpp"
#include "core/solvers/flow.hpp"

namespace arcfold::portraits {
namespace {

constexpr double tolerance = 1e-10;

Vector to_vector(const State& state) { return Eigen::Map<const Vector>(state.data(), std::ssize(state)); }

State to_state(const Vector& u) { return {u.begin(), u.end()}; }

Vector widths(const PlotBox& plot_box) {
  return Vector::NullaryExpr(std::ssize(plot_box.box), [&](Index i) { return plot_box.width(i); });
}

/// A problem pulls every orbit to the totals of its first start state. Here each must keep its own.
System unconstrained(const Model& model, std::vector<Assignment> set) {
  std::erase_if(set, [&](const Assignment& each) { return !has_parameter(model.definition(), each.name); });
  return {model.with(set), {}};
}

/// The integrator for all orbits that share a chart, a direction and scales.
struct Route {
  Route(const System& system, const Vector& start, const Vector& state_scales, bool backward)
      : transform(system, start),
        scales(transform.scales(state_scales)),
        flow(transform, scales, tolerance, backward) {}

  LogTransform transform;
  Vector scales;
  Flow flow;
};

}  // namespace

struct Dynamics::Engine {
  Engine(const Model& model, const Options& options)
      : problem(model, options, {}),
        system(unconstrained(model, options.set)),
        plain(system.plain()),
        factored(system.factored()) {}

  Problem problem;
  System system;
  Field<double> plain;
  Field<double> factored;
  std::map<std::vector<double>, Route> routes;
  Route* route = nullptr;
  State state;
  Vector rates;
};

Dynamics::Dynamics(const Model& model, const Options& options)
    : engine_(std::make_unique<Engine>(model, options)) {}

Dynamics::~Dynamics() = default;

bool Dynamics::conserves_totals() const { return engine_->problem.conservation().size() > 0; }

bool Dynamics::has_invariant_plane(std::size_t state) const {
  return engine_->system.plane(static_cast<Index>(state)) != Plane::crossed;
}

std::vector<bool> Dynamics::nonnegative_states() const {
  return arcfold::nonnegative_states(engine_->problem);
}

State Dynamics::rates(const State& state) {
  engine_->plain.rates(to_vector(state), engine_->rates);
  return to_state(engine_->rates);
}

State Dynamics::factored_rates(const State& state) {
  engine_->factored.rates(to_vector(state), engine_->rates);
  return to_state(engine_->rates);
}

Mode Dynamics::mode(const PlotBox& plot_box, const State& equilibrium, double eigenvalue) const {
  const Vector scales = widths(plot_box);
  const Index last = scales.size() - 1;
  Matrix shifted = Field<double>(engine_->problem.system().plain()).jacobian(to_vector(equilibrium));
  shifted = scales.cwiseInverse().asDiagonal() * shifted * scales.asDiagonal();
  shifted.diagonal().array() -= eigenvalue;
  const SingularVectors found = singular_vectors(shifted);
  const double sign = std::copysign(1.0, found.left.col(last).dot(found.right.col(last)));
  return {to_state(found.right.col(last).cwiseProduct(scales)),
          to_state(sign * found.left.col(last).cwiseQuotient(scales))};
}

void Dynamics::start(const PlotBox& plot_box, const State& state, bool backward) {
  std::vector<double> key{backward ? -1.0 : 1.0};
  for (std::size_t i = 0; i < state.size(); ++i) {
    const bool has_side = has_invariant_plane(i) && state[i] != 0;
    key.insert(key.end(), {plot_box.width(i), has_side ? std::copysign(1.0, state[i]) : 0.0});
  }
  const Vector u = to_vector(state);
  Route& route =
      engine_->routes.try_emplace(key, engine_->system, u, widths(plot_box), backward).first->second;
  route.flow.start(route.transform.coordinates(u));
  engine_->route = &route;
  engine_->state = state;
}

bool Dynamics::step() {
  Route& route = *engine_->route;
  if (!route.flow.step()) {
    return false;
  }
  for (Index i = 0; i < route.scales.size(); ++i) {
    engine_->state[i] = route.transform.state(i, route.flow.point()[i]);
  }
  return std::ranges::all_of(engine_->state, [](double value) { return std::isfinite(value); });
}

double Dynamics::time() const { return engine_->route->flow.time(); }
double Dynamics::previous_time() const { return engine_->route->flow.previous_time(); }
const State& Dynamics::state() const { return engine_->state; }

State Dynamics::state_at(double time) {
  Route& route = *engine_->route;
  return to_state(route.transform.state(route.flow.point_at(time)));
}

bool Dynamics::is_at_rest() {
  Route& route = *engine_->route;
  return route.flow.rates(route.flow.point()).cwiseQuotient(route.scales).norm() * time() < 100 * tolerance;
}

bool Dynamics::is_confined() const {
  for (Index i = 0; i < engine_->system.states(); ++i) {
    if (engine_->route->transform.is_pinned(i)) {
      return true;
    }
  }
  return false;
}

bool Dynamics::proceed() { return engine_->problem.monitor().proceed("portrait"); }

void Dynamics::close_result(Result& result) const {
  if (result.status != Status::interrupted) {
    arcfold::close_result(engine_->problem, result);
  }
}

}  // namespace arcfold::portraits
