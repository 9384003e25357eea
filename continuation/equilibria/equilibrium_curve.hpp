#pragma once

#include "continuation/equilibria/bounded_curve.hpp"
#include "continuation/equilibrium_search/root_errors.hpp"
#include "continuation/patterns/dispersion.hpp"
#include "continuation/points/singularity.hpp"
#include "continuation/spectra/algebra.hpp"
#include "continuation/spectra/exponents.hpp"

namespace arcfold {

/// The equilibria f(x, p) = 0 on one face, as one parameter varies. A large model has only the interior face.
class EquilibriumCurve final : public BoundedCurve, private Linearisation {
 public:
  /// What a test watches.
  enum class Test {
    fold,         ///< The parameter's share of the tangent.
    determinant,  ///< That of the bordered Jacobian, which vanishes where branches of this face cross.
    wave,         ///< With diffusion: the growth rate of the fastest wave.
    plane,        ///< For each state with an invariant plane: its growth if it is pinned, or else its value.
    real_part,  ///< The eigenvalues' real parts, in falling order, so that every crossing of the axis shows.
    kink,       ///< The argument of a function that has one.
  };
  static constexpr Index fold_test = 0;
  static constexpr Index determinant_test = 1;

  EquilibriumCurve(const Problem& problem, Face face);

  [[nodiscard]] const Face& face() const { return face_; }
  /// What test k watches, and which state, eigenvalue or kink.
  [[nodiscard]] std::pair<Test, Index> meaning(Index k) const;
  /// The error of the eigenvalues of a sample that are near the imaginary axis.
  [[nodiscard]] double eigenvalue_noise(const Sample& sample) const;
  /// Which kink is nearest to a sample, to judge by its tests.
  [[nodiscard]] Index nearest_kink(const Sample& sample) const;
  /// Whether the equations have a kink at u itself.
  [[nodiscard]] bool lies_on_kink(const Vector& u);
  /// An equilibrium on a kink has one Jacobian for each side. Where these differ in their number of unstable
  /// modes, neither tells its stability.
  [[nodiscard]] bool sides_of_kink_disagree(const Vector& u);
  /// Whether u lies so far out on an asymptote at parameter 0 that the parameter is lost in rounding.
  [[nodiscard]] bool is_asymptotic(const Vector& u) const;
  /// As `RootErrors::at`.
  [[nodiscard]] Vector errors_at(const Vector& u);

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override;
  void release_memory() override;
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override;
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    if (problem().iterations() > 1) {
      return {DoubtCode::family_stalled, DoubtCode::cycle_point_missed, DoubtCode::cycle_inaccurate};
    }
    return {DoubtCode::branch_stalled, DoubtCode::point_missed, DoubtCode::stability_unknown};
  }
  [[nodiscard]] bool is_comparable(const Curve& other) const override;
  [[nodiscard]] Match match(const Path& path, const Sample& point) override;

  [[nodiscard]] StepControl control() const override;
  void weigh(const Sample& near, Vector& weights) override;
  Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal, const Vector& weights) override;
  /// Whether the enclosures of the equations hold zero within 1e-13 of u, in units of the scales.
  bool is_solution(const Vector& u) override;

  [[nodiscard]] bool is_costly(Index test) const override {
    return (problem().is_sparse() || has_delays_) && test >= first_real_part_ && test < first_kink_;
  }
  [[nodiscard]] bool may_touch(Index test) const override {
    return !problem().is_sparse() && (test == determinant_test || meaning(test).first == Test::plane);
  }
  [[nodiscard]] bool may_dip(Index test, const Path::View& tests) const override;
  [[nodiscard]] bool is_worth_locating(Index test, const Path& path, Index i) const override;
  [[nodiscard]] bool has_kink_between(const Vector& tests, const Vector& other_tests) const override;
  [[nodiscard]] Findings find_special_points(Trace& trace) override;

  [[nodiscard]] std::string_view kind() const override {
    return label(problem().iterations() > 1 ? BranchKind::cycle : BranchKind::equilibrium);
  }

 private:
  static constexpr Index wave_test = 2;

  void newton_step(Vector& step) override { algebra_->newton_step(step); }
  void tangent(Vector& tangent) override { algebra_->tangent(tangent); }
  void evaluate(Sample& sample, Detail detail) override;
  void evaluate_stability(Sample& sample);
  void evaluate_exponents(Sample& sample);
  [[nodiscard]] Vector offset_across_kinks(const Vector& u) const;
  void evaluate_planes(Sample& sample, double rate);
  void evaluate_switches(const Vector& u, Eigen::Ref<Vector> values);
  void limit_crossings(const Path& path);
  [[nodiscard]] bool is_beside_corner(const Path& path, const Vector& u) const;
  [[nodiscard]] bool is_same_equilibrium(Sample near, const Sample& point);

  Face face_;
  bool has_delays_;
  std::vector<Index> planes_;
  Index first_plane_;
  Index first_real_part_;
  Index first_kink_;
  Index kinks_;
  /// In a large model, the crossings of so many of the leading eigenvalues are located.
  Index most_crossing_ = 0;
  /// Without a box, a branch ends where its rates are this fast, since rounding then hides the slow ones.
  double fastest_ = infinity;
  Spectrum spectrum_;
  std::vector<double> switch_slots_;
  // Many curves are only compared with, so each of these is made when it is first needed.
  std::unique_ptr<EquilibriumAlgebra> algebra_;
  std::optional<Enclosure> enclosure_;
  std::optional<RootErrors> errors_;
  std::optional<Dispersion> dispersion_;
  std::optional<Exponents> exponents_;
};

/// The fold, or the Hopf point with a frequency near `omega`, that was bracketed at a sample of a branch.
Outcome<Singularity> refine_on_branch(EquilibriumCurve& curve, PointType type, const Sample& sample,
                                      double omega);

}  // namespace arcfold
