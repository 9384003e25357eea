#include "core/field/log_transform.hpp"

namespace arcfold {

LogTransform::LogTransform(const System& system, const Vector& state)
    : signs_(system.states()), pinned_(system.states()) {
  for (Index i = 0; i < system.states(); ++i) {
    pinned_[i] = system.plane(i) != Plane::crossed && state[i] == 0;
    if (system.plane(i) == Plane::factored && !pinned_[i]) {
      signs_[i] = state[i] > 0 ? 1 : -1;
    }
  }
  program_ = system.logarithmic(signs_);
}

Vector LogTransform::state(Vector coordinates) const {
  for (Index i = 0; i < std::ssize(signs_); ++i) {
    coordinates[i] = state(i, coordinates[i]);
  }
  return coordinates;
}

Vector LogTransform::coordinates(Vector state) const {
  for (Index i = 0; i < std::ssize(signs_); ++i) {
    state[i] = is_logarithmic(i) ? std::log(std::abs(state[i])) : state[i];
  }
  return state;
}

Vector LogTransform::scales(Vector state_scales) const {
  for (Index i = 0; i < std::ssize(signs_); ++i) {
    state_scales[i] = is_logarithmic(i) ? 1.0 : state_scales[i];
  }
  return state_scales;
}

}  // namespace arcfold
