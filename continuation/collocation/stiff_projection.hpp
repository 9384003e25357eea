#pragma once

#include "continuation/collocation/mesh.hpp"
#include "core/field/field.hpp"
#include "core/linear/eigenvalues.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// Moves the right end of a stiff interval onto the slow manifold.
///
/// Gauss's scheme does not damp a mode that decays within a small part of an interval. An error in it goes
/// round the whole orbit, spoils the estimates for the mesh, and gives that mode a multiplier near 1. The
/// defect of the polynomial p at the end, r = h T f(p) - p', is Z = h T f_x times that error. So the next
/// interval starts at p + C(Z) r, where
///
///     C(z) = -z^3 / (100 - 10 z + z^2)^2.
///
/// For large z this is -1 / z, which removes the error. A mode with z < -5 then shrinks by a factor between 0
/// and 0.014. A slow mode changes by only 6e-8 z^8.
class StiffProjection {
 public:
  /// It is worth its cost where `Condensation::stiffness` exceeds this. Gauss's scheme itself damps by about
  /// exp(40 / z), and the cost is that of dense matrices, even where the collocation is sparse.
  [[nodiscard]] static double least_stiffness(Index states) {
    return std::pow(std::max(10.0, 0.3 * static_cast<double>(states * states)), 2);
  }

  explicit StiffProjection(const SharedProgram& program) : field_(program) {}

  /// C(Z) r, as a map from the y of `Condensation`. `stage_maps` holds the rows of each stage in turn, and
  /// the `forcing` is that of `Condensation::linearise`.
  [[nodiscard]] const Matrix& change_of_end(const Mesh& mesh, const Vector& u, Index interval,
                                            const Matrix& stage_maps, const Vector* forcing);

  /// Whether a mode grew too fast for the last interval, as on a canard. The projection would have made it
  /// shrink, so there was none.
  [[nodiscard]] bool has_fast_growth() const { return has_fast_growth_; }

 private:
  void write_defect(const Mesh& mesh, const Vector& u, Index interval, const Matrix& stage_maps,
                    const Vector* forcing);

  [[nodiscard]] bool grows_fast();

  Field<double> field_;
  EigenvalueSolver solver_;
  Matrix by_states_;
  std::vector<Complex> spectrum_;

  Lu<Complex> lu_;
  Vector x_;
  Vector slope_;
  Vector rates_;
  Matrix jacobian_;  ///< Times the duration of the interval.
  Matrix end_;
  Matrix defect_;
  MatrixOf<Complex> solved_;
  bool has_fast_growth_ = false;
};

}  // namespace arcfold
