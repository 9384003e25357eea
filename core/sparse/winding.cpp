#include "core/sparse/winding.hpp"

#include <algorithm>

#include "support/lists.hpp"

namespace arcfold {
namespace {

/// The number that differs from z by whole turns, and has the least imaginary part.
Complex principal(const Complex& z) { return {z.real(), std::remainder(z.imag(), 2 * pi)}; }

/// Follows g(z) = log det(z - A) along straight lines, and keeps to one branch of the logarithm.
///
/// The trapezoidal rule on g' predicts the change over a step, which tells the branch. A step is also kept
/// shorter than the distance to the spectrum, since a double eigenvalue beside it would turn g by a whole
/// turn unseen.
class Walk {
 public:
  Walk(const SparseJacobian& a, double norm, SparseLu& lu, const Complex& start)
      : a_(a), norm_(norm), lu_(lu), probe_(scattered(a.cols()).cast<Complex>()) {
    nodes_.push_back(node_at(start));
    step_ = 0.3 * nodes_.back().distance;
  }

  /// False if an eigenvalue is in the way.
  bool go_to(const Complex& end) {
    // Each eigenvalue beside the line takes some steps. No more are allowed than would take about a minute.
    const Index most_steps = std::clamp<Index>(100'000'000 / a_.cols(), 500, 2000 + 40 * a_.cols());
    while (nodes_.back().z != end) {
      const Node from = nodes_.back();
      if (++steps_ > most_steps || !(from.distance > 20 * epsilon * norm_)) {
        return false;
      }
      const double left = std::abs(end - from.z);
      const double length = left < 1.2 * step_ ? left : step_;
      const Node to = node_at(length == left ? end : from.z + length / left * (end - from.z));
      const Complex expected = (to.z - from.z) * (from.slope + to.slope) / 2.0;
      const Complex miss = principal(to.g - from.g - expected);
      const double bound = length * std::abs(to.slope - from.slope) / 6 *
                           std::min(1.0, length / std::min(from.distance, to.distance));
      const double error = std::max(std::abs(miss) / 0.7, bound / 1.5);
      const bool is_safe = error <= 1 && length <= 0.7 * (from.distance + to.distance);
      if (is_safe) {
        turn_ += (expected + miss).imag();
        nodes_.push_back(to);
      }
      step_ = length * std::fmax(std::fmin(0.8 / std::cbrt(error), is_safe ? 2.5 : 0.5), 0.1);
      step_ = std::min(step_, (to.distance > from.distance ? 1.5 : 0.7) * nodes_.back().distance);
    }
    return true;
  }

  /// The change of Im g so far.
  [[nodiscard]] double turn() const { return turn_; }

  /// The places so far at which the distance to the spectrum has its lowest minima.
  [[nodiscard]] std::vector<Complex> nearest_places() const {
    constexpr std::size_t most = 3;
    auto minima = positions_where(std::ssize(nodes_), [this](Index k) {
      return nodes_[k].distance <= std::min(nodes_[std::max<Index>(k - 1, 0)].distance,
                                            nodes_[std::min(k + 1, std::ssize(nodes_) - 1)].distance);
    });
    std::ranges::stable_sort(minima, {}, [this](Index k) { return nodes_[k].distance; });
    minima.resize(std::min(minima.size(), most));
    return list_of(minima, [this](Index k) { return nodes_[k].z; });
  }

 private:
  struct Node {
    Complex z;
    Complex g = undefined;
    Complex slope = undefined;
    double distance = 0.0;  ///< To the nearest eigenvalue, roughly.
  };

  Node node_at(const Complex& z) {
    // A tiny imaginary part keeps the factorisation complex, so that its pivots can be used again.
    if (!lu_.factorise(a_, z + Complex(0.0, 1e-30 * norm_))) {
      return {z};
    }
    Node node{z, lu_.log_determinant()};
    ComplexVector x = probe_;
    for (int iteration = 0; iteration < 4; ++iteration) {
      x.normalize();
      lu_.solve_in_place(x);
    }
    node.distance = 1 / x.norm();
    // |g'| is at most n / distance, so over this offset g turns by less than a radian. Rounding may need
    // more.
    const Complex offset(
        0.0, std::min(std::max(node.distance / static_cast<double>(a_.cols()), 1e5 * epsilon * norm_),
                      0.05 * node.distance));
    if (lu_.factorise(a_, z + offset)) {
      node.slope = principal(lu_.log_determinant() - node.g) / offset;
    }
    return node;
  }

  const SparseJacobian& a_;
  double norm_;
  SparseLu& lu_;
  ComplexVector probe_;
  std::vector<Node> nodes_;
  double step_ = 0.0;
  double turn_ = 0.0;
  Index steps_ = 0;
};

}  // namespace

/// A is real, so the upper half of the way is enough. It runs clockwise.
std::optional<Winding> count_in(const HalfPlane& part, const SparseJacobian& a, double norm, double reach,
                                SparseLu& lu) {
  const double far = 2 * (reach + part.radius) + std::abs(part.line);
  Walk walk(a, norm, lu, part.line + part.radius);
  if (!walk.go_to({part.line, part.radius}) || !walk.go_to({part.line, far})) {
    return std::nullopt;
  }
  std::vector<Complex> nearest = walk.nearest_places();
  if (!walk.go_to(part.line + far) || walk.turn() > 1) {
    return std::nullopt;
  }
  return Winding{std::lround(-walk.turn() / pi), std::move(nearest)};
}

}  // namespace arcfold
