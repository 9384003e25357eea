#include "core/solvers/error_floors.hpp"

#include <utility>

namespace arcfold {
namespace {

/// A floor is this share of the size of its state.
constexpr double share = 1e-4;

}  // namespace

FallingFloors::FallingFloors(SharedProgram rates, Vector highest)
    : program_(std::move(rates)),
      highest_(std::move(highest)),
      peaks_(Vector::Zero(highest_.size())),
      earlier_(2, highest_.size()),
      fitted_(highest_ / share) {
  earlier_.rowwise() = fitted_.transpose();
}

double FallingFloors::rounding_of_rate(const Vector& u, Index i) {
  Enclosure& rates = rates_ ? *rates_ : rates_.emplace(program_);
  if (!std::exchange(is_enclosed_, true)) {
    Box box;
    for (const double value : u) {
      box.push_back(value + Interval(-epsilon, epsilon) * std::abs(value));
    }
    rates.evaluate(box);
  }
  return rates.rate(i).width();
}

void FallingFloors::update(const Vector& u, double length, double tolerance, std::span<const Index> wanted,
                           Vector& floors) {
  is_enclosed_ = false;
  for (const Index i : wanted) {
    // A state that only passes through 0 is small for one step.
    const double now = std::abs(u[i]);
    const double size = std::min(std::max(now, earlier_.col(i).maxCoeff()), highest_[i] / share);
    earlier_(1, i) = std::exchange(earlier_(0, i), now);
    peaks_[i] = std::max(peaks_[i], now);
    if ((size < 0.01 * std::min(fitted_[i], peaks_[i]) && size > 0) || size > 10 * fitted_[i]) {
      // No step can follow a rate more closely than it is rounded.
      fitted_[i] = size;
      const double least = std::max(10 * length * rounding_of_rate(u, i) / tolerance, 1e-280);
      floors[i] = std::fmin(std::max(least, share * size), highest_[i]);
    }
  }
}

}  // namespace arcfold
