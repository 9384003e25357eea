// The meshes of the samples of a curve of cycles, at rest and in motion.

#include "continuation/cycles/cycle_curve.hpp"
#include "continuation/engine/corrector.hpp"

namespace arcfold {

bool CycleCurve::moves(const Sample& sample) const {
  const Index blocks = (sample.mesh.size() + lane_count - 2) / lane_count;
  return sample.u.size() >
         problem().parameters() + 1 + blocks * lane_count * GaussScheme::points * problem().states();
}

TransformedOrbit CycleCurve::orbit(const Sample& sample) const {
  const Index k = problem().parameters();
  Vector breaks = sample.mesh;
  Vector u = sample.u;
  if (moves(sample)) {
    MovingMesh::at_rest(sample.mesh, sample.u, k, breaks, u);
  }
  // The mesh of a connecting orbit is in units of time.
  const double span = breaks.tail(1)[0] - breaks[0];
  u[k] += std::log(span);
  return {transform(), {Mesh((breaks.array() - breaks[0]) / span, problem().states(), k), std::move(u)}};
}

Orbit CycleCurve::aligned(const Sample& sample) {
  const Orbit rest = orbit(sample).orbit;
  return collocation_.aligned(rest.mesh.breaks(), rest.u);
}

WeighedOrbit CycleCurve::weighed(const Sample& sample, const Vector& weights) {
  if (!moves(sample)) {
    return {sample.mesh, sample.u, weights};
  }
  MovingMesh::at_rest(sample.mesh, sample.u, problem().parameters(), rest_.mesh, rest_.u);
  collocation_.weigh(rest_.mesh, rest_.u, rest_weights_);
  return {rest_.mesh, rest_.u, rest_weights_};
}

void CycleCurve::weigh(const Sample& near, Vector& weights) {
  if (!moves(near)) {
    collocation_.weigh(near.mesh, near.u, weights);
    return;
  }
  const WeighedOrbit rest = weighed(near, weights);
  weights = rest.weights;
  MovingMesh::weigh(collocation_.mesh(rest.breaks), rest.u, weights);
}

Sample CycleCurve::at_rest(Sample sample) {
  if (moves(sample)) {
    Vector weights;
    weigh(sample, weights);
    const Orbit rest = orbit(sample).orbit;
    MovingMesh moving;
    moving.set(rest.mesh, rest.u, weights);
    moving.hold(sample.tangent);
    sample.u = rest.u;
    sample.mesh = rest.mesh.breaks();
  }
  return sample;
}

/// Gives a sample at rest the unknowns of a moving mesh. Its tangent has these `stretches`, or else those
/// that make it shortest. Returns how many times shorter they do make it.
double CycleCurve::set_in_motion(Sample& sample, const Vector& stretches) {
  const Orbit rest{collocation_.mesh(sample.mesh), sample.u};
  MovingMesh::extend(rest.mesh, sample.u);
  MovingMesh::extend(rest.mesh, sample.tangent);
  if (stretches.size() > 0) {
    sample.tangent.tail(stretches.size()) = stretches;
    return 1.0;
  }
  Vector weights;
  weigh(sample, weights);
  const double length = sample.tangent.cwiseProduct(weights).norm();
  MovingMesh moving;
  moving.set(rest.mesh, rest.u, weights);
  moving.shorten(sample.tangent);
  return length / sample.tangent.cwiseProduct(weights).norm();
}

/// Points that slide along a stiff layer are harder to predict than those that stay. So a mesh begins to move
/// only where that lengthens the steps.
void CycleCurve::move_if_it_pays(Sample& sample) {
  if (may_move() && MovingMesh::suits(sample.mesh)) {
    if (Sample moving = sample; set_in_motion(moving) > 1.5) {
      sample = std::move(moving);
    }
  }
}

void CycleCurve::transfer(Sample& sample, const Sample& other) {
  if (is_same_mesh(sample.mesh, other.mesh) && sample.u.size() == other.u.size()) {
    return;
  }
  const bool may_choose = other.u.size() == 0;
  const bool goes_on_moving = moves(sample) && (may_choose ? MovingMesh::suits(other.mesh) : moves(other));
  if (!goes_on_moving) {
    sample = at_rest(std::move(sample));
  }
  const Orbit old = orbit(sample).orbit;
  const Mesh& fresh = collocation_.mesh(other.mesh);
  const Vector stretches =
      goes_on_moving ? MovingMesh::stretches_on(fresh, old.mesh, sample.tangent) : Vector();
  sample.u = old.u;
  fresh.adopt(old.mesh, std::array{&sample.u, &sample.tangent});
  sample.mesh = other.mesh;
  if (goes_on_moving || moves(other)) {
    set_in_motion(sample, stretches);
  } else if (may_choose) {
    move_if_it_pays(sample);
  }
}

Outcome<Sample> CycleCurve::sample_at(const Orbit& orbit, const Vector& direction) {
  constexpr double reach = 0.05;
  // The direction gives the hyperplane of the first correction, which is made at rest. The tangent is then
  // exact.
  auto sample = sample_near(*this, {.u = orbit.u, .tangent = direction, .mesh = orbit.mesh.breaks()}, reach);
  if (sample) {
    move_if_it_pays(*sample);
  }
  Vector weights;
  for (int round = 0; sample && round < 4; ++round) {
    weigh(*sample, weights);
    const auto better = collocation_.assess(weighed(*sample, weights), goal_).better_breaks;
    if (!better) {
      break;
    }
    transfer(*sample, {.mesh = *better});
    sample = sample_near(*this, *sample, reach);
  }
  return sample;
}

Outcome<Linearisation*> CycleCurve::linearise(const Sample& at, const Vector& normal, const Vector& weights) {
  return moves(at) ? moving_.linearise(at, normal, weights) : linearise_at_rest(at, normal, weights);
}

Outcome<Linearisation*> CycleCurve::Moving::linearise(const Sample& at, const Vector& normal,
                                                      const Vector& weights) {
  const Index k = curve_.problem().parameters();
  MovingMesh::at_rest(at.mesh, at.u, k, rest_.mesh, rest_.u);
  curve_.collocation_.weigh(rest_.mesh, rest_.u, rest_weights_);
  curve_.collocation_.charge(0.5);
  weights_ = &weights;
  period_error_ = rest_.u[k] - at.u[k];
  mesh_.set(curve_.collocation_.mesh(rest_.mesh), rest_.u, weights);
  // The normal is to see a change in its shortest form, so it must be blind to all shifts of the points here.
  normal_ = (weights.array() > 0).select(normal.cwiseQuotient(weights.cwiseAbs2()), 0.0);
  mesh_.shorten(normal_);
  normal_.array() *= weights.array().square();
  // At rest, a change of log T stretches every interval alike.
  normal_[k] = normal_.tail(at.mesh.size() - 1).sum();
  normal_.conservativeResize(rest_.u.size());
  const auto linear = curve_.linearise_at_rest(rest_, normal_, rest_weights_);
  return linear ? Outcome(static_cast<Linearisation*>(this)) : linear;
}

void CycleCurve::Moving::newton_step(Vector& step) {
  curve_.newton_step(step);
  MovingMesh::extend(curve_.collocation_.mesh(rest_.mesh), step);
  mesh_.shorten(step);
  step[curve_.problem().parameters()] += period_error_;
  curve_.last_step_ = step.cwiseProduct(*weights_).norm();
}

void CycleCurve::Moving::tangent(Vector& tangent) {
  curve_.tangent(tangent);
  MovingMesh::extend(curve_.collocation_.mesh(rest_.mesh), tangent);
  mesh_.shorten(tangent);
}

/// The last step has moved the mesh too little to matter, so that of the linearisation is kept.
void CycleCurve::Moving::evaluate(Sample& sample, Detail detail) {
  Sample moved;
  moved.u.swap(sample.u);
  moved.mesh.swap(sample.mesh);
  MovingMesh::at_rest(moved.mesh, moved.u, curve_.problem().parameters(), sample.mesh, sample.u);
  sample.mesh = rest_.mesh;
  curve_.evaluate(sample, detail);
  sample.u.swap(moved.u);
  sample.mesh.swap(moved.mesh);
}

}  // namespace arcfold
