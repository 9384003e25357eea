#pragma once

#include <optional>

#include "continuation/collocation/mesh.hpp"
#include "continuation/collocation/stage_solver.hpp"
#include "continuation/collocation/stiff_projection.hpp"
#include "core/field/batch_field.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// The collocation equations of an orbit, linearised, with the stages of each interval eliminated.
///
/// On an interval of duration h T the stages satisfy X_i = x + h T sum_k a_ik f(X_k). Solving their
/// linearisation expresses every correction in the interval through
///
///     y = (correction of x at its left end, of the parameters, of log T, and 1),
///
/// and so does the correction at its right end. The first columns of that map are the interval's
/// transition matrix. Intervals are independent, so the cost is linear in their number.
class Condensation {
 public:
  /// The `adjoint` equation w' = -T f_x^T w is solved backward: y holds w at the right end of an interval,
  /// the transition leads to its left end, and the stages come in reverse order. Only its first columns have
  /// a meaning.
  enum class Equation { direct, adjoint };

  explicit Condensation(const SharedProgram& program, Equation equation = Equation::direct);

  /// False if the equations are not finite. The mesh must outlive the later calls. With a `forcing` r, laid
  /// out like u, the column of log T becomes the response of v' = T (f_x v + r) to it.
  bool linearise(const Mesh& mesh, const Vector& u, const Vector* forcing = nullptr);

  /// Gives one interval other maps from y: the rows of each stage in turn, and then those of its right end.
  void replace(Index interval, const Matrix& maps, double added_divergence);

  /// The linear algebra of one interval in a Newton step, in the units of `Monitor::spend`.
  [[nodiscard]] double work_per_interval() const;

  /// The length of y.
  [[nodiscard]] Index columns() const { return n_ + k_ + 2; }

  /// The map from y to the correction at the right end of an interval: entry (r, c) is at
  /// (r * columns() + c) * lane_count.
  [[nodiscard]] const double* transition(Index interval) const {
    return transitions_.data() + (interval / lane_count) * n_ * columns() * lane_count +
           interval % lane_count;
  }

  /// The same map as a matrix.
  [[nodiscard]] auto transition_matrix(Index interval) const {
    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    return Eigen::Map<const Matrix, 0, Strides>(transition(interval), n_, columns(),
                                                Strides(lane_count, columns() * lane_count));
  }

  /// The rates at the stages, laid out like u.
  [[nodiscard]] const Vector& rates() const { return rates_; }

  /// The integral of the divergence over one period.
  [[nodiscard]] double divergence() const { return divergence_; }

  /// The duration of each interval times the size of the Jacobian there, squared.
  [[nodiscard]] const Vector& stiffness() const { return stiffness_; }

  /// False if some mode grows so fast that the transitions do not tell by how much.
  [[nodiscard]] bool resolves_growth() const { return resolves_growth_; }

  /// Restates a linear functional of the stages in terms of each interval's y. Both `reduced` and the `y`
  /// of `expand` hold entry c of interval j at ((j / lane_count) * columns() + c) * lane_count + j %
  /// lane_count.
  void reduce(const Vector& functional, Vector& reduced) const;

  /// Fills the values in `correction` from each interval's y.
  void expand(const Vector& y, Vector& correction) const;

 private:
  void reserve_work();
  void load_stages(const Vector& u, Index start, const Vector* forcing);
  void solve_with_pivoting(Index block);
  void project_end(const Vector& u, Index interval, const Vector* forcing);

  Index n_;
  Index k_;
  bool is_adjoint_;
  BatchField field_;
  std::vector<const double*> slopes_;
  LaneBuffer forcing_;
  std::vector<const double*> forcing_rows_;
  std::optional<StageSolver> general_;  ///< For sizes without a kernel of their own.
  const Mesh* mesh_ = nullptr;
  LaneBuffer work_;
  LaneBuffer stage_maps_;
  LaneBuffer transitions_;
  Vector rates_;
  Vector stiffness_;
  double divergence_ = 0.0;
  bool resolves_growth_ = true;

  Lu<double> lu_;
  StiffProjection projection_;
  Matrix maps_;
};

}  // namespace arcfold
