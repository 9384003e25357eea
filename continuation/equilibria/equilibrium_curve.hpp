#pragma once

#include "continuation/equilibria/bounded_curve.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "core/field/enclosure.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// Equilibria on one face, as one parameter varies.
class EquilibriumCurve final : public BoundedCurve {
 public:
  /// What a test watches.
  enum class Test {
    fold,       ///< The parameter's share of the tangent.
    crossing,   ///< The determinant of the bordered Jacobian, which vanishes where branches of this face
                ///< cross.
    plane,      ///< For each state with an invariant plane: its growth if it is pinned, or else its value.
    real_part,  ///< The eigenvalues' real parts, in falling order, so that every crossing of the axis shows.
    kink,
  };

  EquilibriumCurve(const Problem& problem, const Face& face, double first_step = StepControl().initial);

  [[nodiscard]] const Face& face() const { return field_.face(); }

  /// What test k watches, and which state, eigenvalue or kink.
  [[nodiscard]] std::pair<Test, Index> meaning(Index k) const;

  /// Whether the equations have a kink at u itself.
  [[nodiscard]] bool lies_on_kink(const Vector& u);

  /// Whether u lies so far out on an asymptote at parameter 0 that the parameter is lost in rounding.
  [[nodiscard]] bool is_asymptotic(const Vector& u) const;

  [[nodiscard]] std::string_view kind() const override { return "equilibrium"; }
  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] StepControl control() const override { return {.initial = first_step_}; }
  void weigh(const Vector& u, Vector& weights) override;
  bool linearise(const Vector& u, const Vector& normal) override;
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override;
  /// Whether the enclosures of the equations hold zero within 1e-13 of u, in units of the scales.
  bool is_solution(const Vector& u) override;
  void examine(Sample& sample) override;
  [[nodiscard]] Index count_neutral(const Sample& sample) const override;
  bool admits(const Sample& from, const Sample& to) override;
  std::optional<BranchEnd> ends_at(const Sample& from, const Sample& to) override;
  [[nodiscard]] bool has_kink_between(const Sample& a, const Sample& b) const override;

 private:
  void solve(Vector& solution);
  void evaluate_switches(const Vector& u, Eigen::Ref<Vector> values);
  [[nodiscard]] double determinant();
  /// Fills the tests of the planes, and adds the growth rates to the spectrum.
  void examine_planes(Sample& sample, double rate);

  double first_step_;
  FaceField field_;
  std::optional<Enclosure> enclosure_;
  std::vector<Index> columns_;  ///< The free states, then the parameter.
  std::vector<Index> planes_;
  Index first_real_part_;
  Index first_kink_;
  /// Without a box, a branch ends where its rates are this fast, since rounding then hides the slow ones.
  double fastest_ = infinity;
  Lu<double> lu_;
  Vector column_scale_;
  Vector right_;
  std::vector<Complex> spectrum_;
  std::vector<double> switch_slots_;
  std::optional<int> first_exponent_;  ///< Of the determinant, which is reported relative to it.
};

}  // namespace arcfold
