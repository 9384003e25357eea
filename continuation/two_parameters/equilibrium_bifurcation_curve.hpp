#pragma once

#include "continuation/equilibria/bounded_curve.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/points/singularity.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// Folds, Hopf points or branch points of equilibria, as two parameters vary.
class EquilibriumBifurcationCurve final : public BoundedCurve {
 public:
  EquilibriumBifurcationCurve(const Problem& problem, const Singularity& shape);

  [[nodiscard]] const Singularity& shape() const { return shape_; }

  /// The frequency at a sample of a Hopf curve, and otherwise 0.
  [[nodiscard]] double omega(const Sample& sample) const;

  /// The type of point at a zero of test k.
  [[nodiscard]] PointType meaning(Index k, const Sample& sample) const;

  [[nodiscard]] std::string_view kind() const override { return label(shape_.type); }
  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] StepControl control() const override {
    return {.min = 1e-9, .tolerance = 1e-11, .match = 1e-6};
  }
  void weigh(const Vector& u, Vector& weights) override;
  bool linearise(const Vector& u, const Vector& normal) override;
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override;
  void examine(Sample& sample) override;
  BranchEnd reach_margin(Index k, Sample& sample) const override;
  void enter(const Sample& sample, bool adapt) override;
  void express(Sample& sample) override;
  [[nodiscard]] double step_limit(const Sample& sample, int direction) override;

 private:
  /// The eigenvalues within the face, besides those that the curve holds critical.
  [[nodiscard]] std::vector<Complex> other_eigenvalues(const Sample& sample, std::vector<Complex> all) const;
  void examine_fold(Sample& sample, const std::vector<Complex>& others);
  void examine_hopf(Sample& sample, const std::vector<Complex>& others);

  Singularity shape_;
  DefiningSystem<double> system_;
  Field<double> rates_;
  FaceField face_field_;
  Vector reference_;
  Vector column_scale_;
  Vector residual_;
  Matrix jacobian_;
  Lu<double> lu_;
};

}  // namespace arcfold
