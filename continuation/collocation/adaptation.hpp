#pragma once

#include "continuation/collocation/mesh.hpp"
#include "core/field/field.hpp"
#include "core/field/log_transform.hpp"
#include "core/field/poles.hpp"
#include "core/linear/eigenvalues.hpp"

namespace arcfold {

/// What a mesh must achieve.
struct MeshGoal {
  double tolerance = 1e-8;  ///< The orbit's error between mesh points, relative to each coordinate's range.
  double growth = 1.0;  ///< An interval may last this many e-foldings of a mode that grows, and twice as many
                        ///< of any other,
  double most_for_growth = 1500;  ///< as long as that takes no more intervals than these.
  double most_for_decay = 150;
  Index fixed_intervals = 0;  ///< If positive, only the placing of the intervals adapts.
  /// An orbit that would need more intervals than these may have up to 100 times the error between its mesh
  /// points. At the points, and so in the parameters, the error is of a higher order.
  double most_at_tolerance = infinity;
  /// A mesh grows to no more than this. One that is larger already, for a burst of many spikes, keeps its
  /// size.
  Index most_intervals = 4000;
};

/// Chooses meshes that spread the error evenly (de Boor 1974; Russell and Christiansen 1978).
class Adaptation {
 public:
  Adaptation(const LogTransform& transform, bool is_periodic)
      : is_periodic_(is_periodic),
        transform_(transform),
        field_(transform.program()),
        poles_(transform.program()) {}

  /// Estimates how many intervals each present one should become. `scales` are those of the coordinates.
  /// The intervals that are `cut` at a kink show nothing of the error, and are judged by their neighbours.
  void assess(const Mesh& mesh, const Vector& u, const Vector& scales, const MeshGoal& goal,
              const std::vector<Index>& cut);

  /// The estimated error of the orbit on its present mesh.
  [[nodiscard]] double error() const { return error_; }

  /// The breaks of a better mesh, unless the present one will do.
  [[nodiscard]] std::optional<Vector> better_breaks(const Mesh& mesh, const MeshGoal& goal) const;

 private:
  void add_time_scales(const Mesh& mesh, const Vector& u, const MeshGoal& goal);

  bool is_periodic_;
  LogTransform transform_;
  Field<double> field_;
  Poles poles_;
  EigenvalueSolver solver_;
  Vector need_;
  Vector fourth_;
  Vector growing_;
  Vector decaying_;
  Vector x_;
  Vector f_;
  Matrix jacobian_;
  Matrix block_;
  std::vector<Complex> spectrum_;
  double error_ = 0.0;
};

}  // namespace arcfold
