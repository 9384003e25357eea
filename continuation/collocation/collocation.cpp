#include "continuation/collocation/collocation.hpp"

#include "results/lookup.hpp"

namespace arcfold {

Collocation::Collocation(const Problem& problem, const LogTransform& transform)
    : problem_(problem),
      transform_(transform),
      condensed_(transform.program()),
      // A conservation law's artificial multiplier is tiny, and is recognised by its value.
      floquet_(transform.program(), problem.conservation().size() > 0),
      adaptation_(transform),
      scales_(problem.inputs()) {}

void Collocation::set_mesh(const Vector& breaks) {
  if (breaks.size() != mesh_.breaks().size() || breaks != mesh_.breaks()) {
    mesh_ = Mesh(breaks, problem_.states(), problem_.parameters());
  }
}

void Collocation::rescale(const Vector& u) {
  const Index n = problem_.states();
  weights_.resize(u.size());
  for (Index i = 0; i < n; ++i) {
    const double low = mesh_.values(u, i).minCoeff();
    const double high = mesh_.values(u, i).maxCoeff();
    scales_[i] =
        transform_.is_logarithmic(i) ? 2 + (high - low) / 2 : problem_.scale(i, std::max(-low, high));
    mesh_.values(weights_, i) = mesh_.values(mesh_.root_weights(), i) * (1 / scales_[i]);
  }
  for (Index j = 0; j < problem_.parameters(); ++j) {
    scales_[n + j] = problem_.scale(n + j, u[j]);
    weights_[j] = 1 / scales_[n + j];
  }
  weights_[mesh_.parameters()] = 0.5;
}

bool Collocation::condense(const Vector& u) {
  const auto operations = static_cast<double>(transform_.program()->tape.body.size());
  problem_.monitor().spend(static_cast<double>(mesh_.intervals()) *
                           (250 + 4 * operations + condensed_.work_per_interval()));
  return condensed_.linearise(mesh_, u);
}

bool Collocation::linearise(const Vector& u, std::span<const Vector* const> borders) {
  if (!condense(u)) {
    return false;
  }
  phase_ = condensed_.rates().cwiseProduct(weights_.cwiseAbs2());
  std::array<const Vector*, 3> all{&phase_};
  std::ranges::copy(borders, all.begin() + 1);
  return solver_.factorise(condensed_, mesh_, all, scales_);
}

void Collocation::remove_phase(Vector& change) const {
  if (change.size() == phase_.size()) {
    change -= phase_.dot(change) / phase_.dot(condensed_.rates()) * condensed_.rates();
  }
}

void Collocation::pin(Vector& correction) const {
  for (Index i = 0; i < problem_.states(); ++i) {
    if (transform_.is_pinned(i)) {
      mesh_.values(correction, i).setZero();
    }
  }
}

void Collocation::newton_step(Vector& correction) {
  solver_.newton_step(correction);
  pin(correction);
}

void Collocation::null_vector(Index border, Vector& correction) {
  solver_.null_vector(border + 1, correction);
  pin(correction);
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

bool Collocation::adapt(const Vector& u, const MeshGoal& goal) {
  here_ = transform_.scales(scales_);
  adaptation_.assess(mesh_, u, here_, goal);
  const auto breaks = adaptation_.better_breaks(mesh_, goal);
  if (breaks) {
    set_mesh(*breaks);
  }
  return breaks.has_value();
}

double Collocation::amplitude(const Vector& u) const {
  double sum = 0.0;
  for (Index i = 0; i < problem_.states(); ++i) {
    sum +=
        ((mesh_.values(u, i).array() - mesh_.mean(u, i)) * mesh_.values(weights_, i).array()).square().sum();
  }
  return std::sqrt(sum);
}

double Collocation::asymmetry(const Vector& u, double share) {
  constexpr Index probes = 8;
  double sum = 0.0;
  for (Index k = 0; k < probes; ++k) {
    const Index interval = k * mesh_.intervals() / probes;
    mesh_.point(u, interval, 0, here_);
    mesh_.at(u, mesh_.breaks()[interval] + share, there_);
    sum += (here_ - there_).cwiseQuotient(scales_).squaredNorm();
  }
  return std::sqrt(sum / probes) / 2;
}

std::pair<double, double> Collocation::extrema(const Vector& u, Index state) const {
  const auto [low, high] = mesh_.extrema(u, state);
  const double a = transform_.state(state, low);
  const double b = transform_.state(state, high);
  return {std::min(a, b), std::max(a, b)};
}

Cycle Collocation::report(const Vector& u) {
  Cycle cycle{.period = mesh_.period(u), .stable = true};
  for (const Complex& logarithm : log_multipliers(u, true)) {
    cycle.multipliers.push_back(multiplier_from(logarithm));
    cycle.multiplier = std::max(cycle.multiplier, std::abs(cycle.multipliers.back()));
    cycle.stable = cycle.stable && logarithm.real() < 0;
  }
  cycle.trivial_multiplier_error = trivial_error();
  adaptation_.assess(mesh_, u, transform_.scales(scales_), {});
  cycle.error = adaptation_.error();
  for (Index i = 0; i < problem_.states(); ++i) {
    const auto [low, high] = extrema(u, i);
    cycle.min.push_back({problem_.name(i), low});
    cycle.max.push_back({problem_.name(i), high});
  }
  cycle.orbit = orbit_table(problem_, transform_, {mesh_, u}, 241);
  return cycle;
}

namespace {

/// Newton's method with every parameter held.
bool correct_in_place(Collocation& collocation, Vector& u) {
  const Index k = collocation.problem().parameters();
  const std::array<Vector, 2> units{Vector::Unit(u.size(), 0), Vector::Unit(u.size(), 1)};
  const std::array borders{units.data(), units.data() + 1};
  Vector step;
  double last = infinity;
  for (int iteration = 0; iteration < 25; ++iteration) {
    collocation.rescale(u);
    if (!collocation.linearise(u, std::span(borders).first(k))) {
      return false;
    }
    collocation.newton_step(step);
    step.head(k).setZero();
    const double length = step.cwiseProduct(collocation.weights()).norm();
    if (!(length < 1e3)) {
      return false;
    }
    u += std::min(1.0, 0.3 * collocation.amplitude(u) / length) * step;
    if (length < 1e-11 || (length < 1e-7 && length > last / 2)) {
      return true;
    }
    last = length;
  }
  return false;
}

}  // namespace

TransformedOrbit with_free_parameters(const TransformedOrbit& cycle, const Problem& problem,
                                      const Vector& parameters) {
  const auto& [mesh, u] = cycle.orbit;
  Vector x;
  mesh.point(u, 0, 0, x);
  const Mesh moved(mesh.breaks(), problem.states(), problem.parameters());
  Vector values(moved.size());
  values << parameters, u.tail(u.size() - mesh.parameters());
  // A plane can be invariant at fixed parameter values and not as they vary, so the charts may differ.
  const LogTransform transform(problem.system(), cycle.transform.state(x));
  for (Index i = 0; i < problem.states(); ++i) {
    if (transform.is_logarithmic(i) == cycle.transform.is_logarithmic(i)) {
      continue;
    }
    moved.values(values, i) = moved.values(values, i).unaryExpr([&](double v) {
      return transform.is_logarithmic(i) ? std::log(std::abs(v)) : cycle.transform.state(i, v);
    });
  }
  return {transform, {moved, values}};
}

bool refine_mesh(Collocation& collocation, Orbit& orbit, const MeshGoal& goal) {
  if (!collocation.adapt(orbit.u, goal)) {
    return false;
  }
  collocation.mesh().adopt(orbit.mesh, std::array{&orbit.u});
  orbit.mesh = collocation.mesh();
  return true;
}

bool correct_cycle(Collocation& collocation, Orbit& orbit, const MeshGoal& goal) {
  collocation.set_mesh(orbit.mesh.breaks());
  for (int round = 0;; ++round) {
    if (!correct_in_place(collocation, orbit.u)) {
      return false;
    }
    if (round == 5 || !refine_mesh(collocation, orbit, goal)) {
      break;
    }
  }
  const double amplitude = collocation.amplitude(orbit.u);
  const auto repeats = [&](double times) {
    return collocation.asymmetry(orbit.u, 1 / times) < 1e-5 * amplitude;
  };
  return amplitude > 1e-6 && std::ranges::none_of(std::array{2.0, 3.0, 5.0, 7.0}, repeats);
}

Table orbit_table(const Problem& problem, const LogTransform& transform, const Orbit& orbit, Index rows) {
  const Mesh& mesh = orbit.mesh;
  Table table;
  for (Index i = 0; i < problem.states(); ++i) {
    table.push_back({problem.name(i)});
  }
  prepend_time(table);
  Vector x;
  for (Index row = 0; row < rows; ++row) {
    const double position = static_cast<double>(row * mesh.intervals()) / static_cast<double>(rows - 1);
    const Index j = std::min(static_cast<Index>(position), mesh.intervals() - 1);
    const double phase = mesh.breaks()[j] + (position - static_cast<double>(j)) * mesh.widths()[j];
    mesh.at(orbit.u, row + 1 == rows ? 0.0 : phase, x);
    table[0].values.push_back(phase * mesh.period(orbit.u));
    for (Index i = 0; i < problem.states(); ++i) {
      table[i + 1].values.push_back(transform.state(i, x[i]));
    }
  }
  return table;
}

}  // namespace arcfold
