#pragma once

#include <array>
#include <functional>
#include <span>

#include "core/linear/dense.hpp"
#include "core/numbers/lanes.hpp"

namespace arcfold {

/// Collocation at four Gauss points, as a Runge-Kutta scheme on [0, 1]. The orbit is a quartic on each
/// interval, with errors of order 8 at the mesh points and 5 between them (de Boor and Swartz 1973).
struct GaussScheme {
  static constexpr int stages = 4;
  static constexpr int points = 5;  ///< The left end, then the stages.
  using Quartic = std::array<double, points>;

  GaussScheme();

  /// The monomial coefficients of the quartic with these values at the points.
  [[nodiscard]] Quartic through(const Quartic& values) const;

  Quartic nodes{};
  Quartic to_end{};  ///< Weights that give the value at 1.
  std::array<double, stages> b{};
  std::array<std::array<double, stages>, stages> a{};
  std::array<Quartic, points> monomials{};  ///< Of each point's Lagrange polynomial.
};

/// A partition of one period, taken as [0, 1], and the layout of an orbit on it:
///
///     u = (free parameters, log period, values at the points of each interval).
///
/// Four neighbouring intervals are interleaved, one to each SIMD lane. The last block is filled up with
/// intervals of no width.
class Mesh {
 public:
  Mesh() = default;
  /// The breaks may span any interval, which is mapped onto [0, 1]. Its length is then the unit of the
  /// period.
  Mesh(Vector breaks, Index states, Index parameters);

  [[nodiscard]] static const GaussScheme& scheme();

  [[nodiscard]] const Vector& breaks() const { return breaks_; }
  [[nodiscard]] Index states() const { return states_; }
  /// Also the position of the log period in u.
  [[nodiscard]] Index parameters() const { return parameters_; }
  [[nodiscard]] Index intervals() const { return breaks_.size() - 1; }
  [[nodiscard]] Index blocks() const { return widths_.size() / lane_count; }
  [[nodiscard]] const Vector& widths() const { return widths_; }
  [[nodiscard]] Index head() const { return parameters_ + 1; }
  [[nodiscard]] Index size() const { return head() + widths_.size() * GaussScheme::points * states_; }

  [[nodiscard]] Index index(Index interval, Index point, Index state) const {
    return head() + (((interval / lane_count) * GaussScheme::points + point) * states_ + state) * lane_count +
           interval % lane_count;
  }

  [[nodiscard]] double period(const Vector& u) const { return span_ * std::exp(u[parameters_]); }

  /// For each value in u, the square root of its quadrature weight; 0 in the head.
  [[nodiscard]] const Vector& root_weights() const { return root_weights_; }

  /// The values of one state in u, as a matrix with a row for each lane.
  template <class V>
  [[nodiscard]] auto values(V& u, Index state) const {
    using Plain = Eigen::Matrix<double, lane_count, Eigen::Dynamic>;
    using Mapped = std::conditional_t<std::is_const_v<V>, const Plain, Plain>;
    return Eigen::Map<Mapped, 0, Eigen::OuterStride<>>(u.data() + index(0, 0, state), lane_count,
                                                       blocks() * GaussScheme::points,
                                                       Eigen::OuterStride<>(states_ * lane_count));
  }

  /// One state at the stages of the block of intervals that begins with this one: a row for each interval.
  ///@{
  using Stages = Eigen::Array<double, lane_count, GaussScheme::stages>;
  template <class Values>
  [[nodiscard]] auto at_stages(Values& u, Index interval, Index state) const {
    using Block = Eigen::Array<typename Values::Scalar, lane_count, GaussScheme::stages>;
    return Eigen::Map<std::conditional_t<std::is_const_v<Values>, const Block, Block>, 0,
                      Eigen::OuterStride<>>(u.data() + index(interval, 1, state),
                                            Eigen::OuterStride<>(states_ * lane_count));
  }
  ///@}

  [[nodiscard]] GaussScheme::Quartic quartic(const Vector& u, Index interval, Index state) const;

  /// (states, parameters) at one point of one interval, and at any phase.
  ///@{
  void point(const Vector& u, Index interval, Index point, Vector& x) const;
  void at(const Vector& u, double phase, Vector& x) const;
  ///@}

  /// The states at the phases 0 and 1.
  void ends(const Vector& u, Vector& start, Vector& end) const;

  /// An orbit with this head, from a function that writes the states at a phase. It is called in order.
  [[nodiscard]] Vector sample(const Vector& head, const std::function<void(double, Vector&)>& orbit) const;

  /// Rewrites orbits of another mesh on this one.
  void adopt(const Mesh& other, std::span<Vector* const> orbits) const;

  /// The least and the greatest value of one state.
  [[nodiscard]] std::pair<double, double> extrema(const Vector& u, Index state) const;
  [[nodiscard]] double mean(const Vector& u, Index state) const;

 private:
  [[nodiscard]] double peak_near(const Vector& u, Index state, Index interval, Index point,
                                 double sign) const;

  Vector breaks_;
  Vector widths_;
  Vector root_weights_;
  double span_ = 1.0;
  Index states_ = 0;
  Index parameters_ = 0;
};

/// A closed curve on a mesh.
struct Orbit {
  Mesh mesh;
  Vector u;
};

}  // namespace arcfold
