#include "continuation/collocation/collocation.hpp"

namespace arcfold {

Collocation::Collocation(const Problem& problem, const LogTransform& transform,
                         std::shared_ptr<const BoundaryConditions> conditions)
    : problem_(problem),
      transform_(transform),
      conditions_(conditions ? std::move(conditions) : std::make_shared<Periodic>(problem)),
      condensed_(transform.program()),
      crossings_(problem, transform),
      // A conservation law's artificial multiplier is tiny, and is recognised by its value.
      floquet_(transform.program(), problem.conservation().size() > 0),
      adaptation_(transform, conditions_->is_periodic()),
      scales_(problem.inputs()) {}

const Mesh& Collocation::mesh(const Vector& breaks) {
  if (!std::ranges::equal(breaks, breaks_)) {
    breaks_ = breaks;
    mesh_ = Mesh(breaks, problem_.states(), problem_.parameters());
  }
  return mesh_;
}

void Collocation::weigh(const Vector& breaks, const Vector& u, Vector& weights) {
  const Index n = problem_.states();
  const Mesh& on = mesh(breaks);
  weights.resize(u.size());
  for (Index i = 0; i < n; ++i) {
    const double low = on.values(u, i).minCoeff();
    const double high = on.values(u, i).maxCoeff();
    const double scale =
        transform_.is_logarithmic(i) ? 2 + (high - low) / 2 : problem_.scale(i, std::max(-low, high));
    on.values(weights, i) = on.values(on.root_weights(), i) * (1 / scale);
  }
  for (Index j = 0; j < problem_.parameters(); ++j) {
    weights[j] = 1 / problem_.scale(n + j, u[j]);
  }
  weights[on.parameters()] = 0.5;
}

/// Takes up the orbit's mesh, and the scales that its weights were made from.
void Collocation::use(const WeighedOrbit& orbit) {
  const Mesh& on = mesh(orbit.breaks);
  for (Index i = 0; i < on.states(); ++i) {
    scales_[i] = on.root_weights()[on.index(0, 1, i)] / orbit.weights[on.index(0, 1, i)];
  }
  for (Index j = 0; j < on.parameters(); ++j) {
    scales_[on.states() + j] = 1 / orbit.weights[j];
  }
}

void Collocation::charge(double linearisations) const {
  const auto operations = static_cast<double>(transform_.program()->tape.body.size());
  problem_.monitor().spend(linearisations * static_cast<double>(mesh_.intervals()) *
                           (250 + 4 * operations + condensed_.work_per_interval()));
}

Outcome<> Collocation::condense(const WeighedOrbit& orbit) {
  if (problem_.monitor().stopped() && problem_.monitor().is_overdue()) {
    return Failure{Cause::stopped};
  }
  use(orbit);
  charge(1.0);
  if (!condensed_.linearise(mesh_, orbit.u)) {
    return Failure{Cause::not_finite};
  }
  crossings_.find(mesh_, orbit.u, conditions_->is_periodic());
  crossings_.replace_maps(mesh_, orbit.u, condensed_);
  return success;
}

Outcome<> Collocation::linearise(const WeighedOrbit& orbit, std::span<const Vector* const> borders) {
  const Outcome<> condensed = condense(orbit);
  return condensed ? factorise(orbit, borders) : condensed;
}

Outcome<> Collocation::factorise(const WeighedOrbit& orbit, std::span<const Vector* const> borders) {
  kernel_.resize(0);
  phase_ = condensed_.rates().cwiseProduct(orbit.weights.cwiseAbs2());
  std::array<const Vector*, 3> all{&phase_};
  std::ranges::copy(borders, all.begin() + 1);
  return solver_.factorise(condensed_, mesh_, orbit.u, *conditions_, all, scales_) ? Outcome(success)
                                                                                   : Failure{Cause::singular};
}

void Collocation::remove_free_part(Vector& change) const {
  if (change.size() == phase_.size()) {
    change -= phase_.dot(change) / phase_.dot(condensed_.rates()) * condensed_.rates();
    constrain(change);
  }
}

void Collocation::deflate(const Vector& functional) {
  solver_.singular_vector(kernel_);
  deflation_ = functional / functional.dot(kernel_);
}

Orbit Collocation::aligned(const Vector& breaks, const Vector& u) {
  crossings_.find(mesh(breaks), u, conditions_->is_periodic());
  return crossings_.is_empty() ? Orbit{mesh_, u} : crossings_.aligned(mesh_, u);
}

void Collocation::constrain(Vector& correction) const {
  if (kernel_.size() > 0) {
    correction -= deflation_.dot(correction) * kernel_;
  }
  for (Index i = 0; i < problem_.states(); ++i) {
    if (transform_.is_pinned(i)) {
      mesh_.values(correction, i).setZero();
    }
  }
}

void Collocation::newton_step(Vector& correction) {
  solver_.newton_step(correction);
  constrain(correction);
}

void Collocation::null_vector(Index border, Vector& correction) {
  solver_.null_vector(border + 1, correction);
  constrain(correction);
}

const std::vector<Complex>& Collocation::log_multipliers(const Vector& u, bool thorough) {
  floquet_.compute(condensed_, mesh_, u, scales_, thorough);
  auto& logarithms = floquet_.logarithms();
  if (problem_.conservation().size() > 0) {
    // As rates, they can be compared with those that enforce the conservation laws.
    const double period = mesh_.period(u);
    for (Complex& z : logarithms) {
      z.real(z.real() / period);
    }
    problem_.conservation().remove_artefacts(logarithms);
    for (Complex& z : logarithms) {
      z.real(z.real() * period);
    }
  }
  return logarithms;
}

ModeCount Collocation::count_multipliers(double error) {
  ModeCount count;
  for (Index j = 0; j < std::ssize(floquet_.logarithms()); ++j) {
    count.add(floquet_.logarithms()[j].real(), has_lost(j) ? infinity : error);
  }
  return count;
}

Collocation::Assessment Collocation::assess(const WeighedOrbit& orbit, const MeshGoal& goal) {
  use(orbit);
  here_ = transform_.scales(scales_);
  crossings_.find(mesh_, orbit.u, conditions_->is_periodic());
  adaptation_.assess(mesh_, orbit.u, here_, goal, crossings_.intervals());
  return {adaptation_.error(), adaptation_.better_breaks(mesh_, goal)};
}

double Collocation::amplitude(const WeighedOrbit& orbit) {
  const Mesh& on = mesh(orbit.breaks);
  double sum = 0.0;
  for (Index i = 0; i < problem_.states(); ++i) {
    sum += ((on.values(orbit.u, i).array() - on.mean(orbit.u, i)) * on.values(orbit.weights, i).array())
               .square()
               .sum();
  }
  return std::sqrt(sum);
}

double Collocation::asymmetry(const WeighedOrbit& orbit, double share) {
  constexpr Index probes = 8;
  use(orbit);
  double sum = 0.0;
  for (Index k = 0; k < probes; ++k) {
    const Index interval = k * mesh_.intervals() / probes;
    mesh_.point(orbit.u, interval, 0, here_);
    mesh_.at(orbit.u, mesh_.breaks()[interval] + share, there_);
    here_ -= there_;
    if (problem_.has_angles()) {
      here_ -= problem_.whole_turns(here_);
    }
    sum += here_.cwiseQuotient(scales_).squaredNorm();
  }
  return std::sqrt(sum / probes) / 2;
}

}  // namespace arcfold
