#pragma once

#include <any>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "continuation/engine/equations.hpp"
#include "continuation/problem/problem.hpp"
#include "results/labels.hpp"
#include "results/point_types.hpp"

namespace arcfold {

/// Why a branch stops.
struct End {
  EndReason reason = EndReason::stalled;
  std::string detail{};
  std::optional<PointType> point{};  ///< The type of the special point, if that is the reason.
  bool is_out_of_effort = false;     ///< It is this limit that was met, and not that on steps.

  [[nodiscard]] static End at(PointType type, std::string detail = {}) {
    return {EndReason::special_point, std::move(detail), type};
  }
};

/// The samples of one branch. Where it ends on a margin, the last sample lies beyond that margin, so that
/// a special point on the bound itself is still bracketed.
struct Trace {
  Path path;
  std::array<End, 2> ends;
  Index start = 0;          ///< The sample from which it was traced.
  bool has_origin = false;  ///< It was followed forward only, from a point that is known already.
  /// Whether an end counts as on a bound only because the tracer stalled very near it. That is right where
  /// the equations are singular on the bound.
  bool stalled_near_bound = false;
};

/// Where a test function changes its sign.
struct Event : PathPoint {
  enum class Kind {
    zero,
    jump,       ///< It passes through a pole or a discontinuity.
    at_end,     ///< The path stops where the test is zero, so no change of sign was seen.
    touch,      ///< It comes very near to zero, and turns back.
    unlocated,  ///< The curve could not be computed there. The sample is the nearest that could.
  };

  Index test = 0;
  Kind kind = Kind::zero;
};

/// What it takes to recognise a special point when it is met again, and to start other curves from it.
struct PointIdentity {
  Vector place{};  ///< For a point of equilibria this is u = (states, varied parameters).
  Vector scale{};
  double tolerance = 0.0;  ///< Two points of one type are the same within the larger of their tolerances.
  std::any solution{};     ///< The solution of its defining system, if there is one.

  template <class Solution>
  [[nodiscard]] const Solution* get() const {
    return std::any_cast<Solution>(&solution);
  }
};

/// A special point with the row that stands for it. A position before or after the path adds a row there.
struct SpecialPointOnPath : PathPoint {
  SpecialPoint report;
  PointIdentity identity;
  /// The branch is the only one of its kind that begins at the point, so it need not be traced from there.
  bool is_origin = false;
};

/// What the test functions of a traced branch have shown.
struct Findings {
  std::vector<SpecialPointOnPath> points{};
  std::vector<std::string> notes{};  ///< For `Result::search`.
};

/// The test functions of a curve, and the special points that their zeros are.
class Detector {
 public:
  virtual ~Detector() = default;

  /// Whether the test needs `Detail::full`. Its zeros are then located only to within its noise.
  [[nodiscard]] virtual bool is_costly(Index /*test*/) const { return false; }
  /// Whether a near miss of zero by this one of the `tests` is worth a search for a pair of zeros.
  [[nodiscard]] virtual bool may_dip(Index /*test*/, const Path::View& /*tests*/) const { return true; }
  /// Whether it is an event that this test touches zero.
  [[nodiscard]] virtual bool may_touch(Index /*test*/) const { return false; }
  /// Whether the change of sign of a test in the step from sample i may be a special point that no other test
  /// shows.
  [[nodiscard]] virtual bool is_worth_locating(Index /*test*/, const Path& /*path*/, Index /*i*/) const {
    return true;
  }
  /// The logarithm of the factor by which this one of the `tests` was divided to keep it bounded. Its zeros
  /// are found in fewer steps without that factor.
  [[nodiscard]] virtual double log_of_divisor(Index /*test*/, const Path::View& /*tests*/) const {
    return 0.0;
  }
  /// Whether the equations have a kink between the samples that have these tests. The curve may have a corner
  /// there.
  [[nodiscard]] virtual bool has_kink_between(const Vector& /*tests*/, const Vector& /*other_tests*/) const {
    return false;
  }
  /// Finds, refines and describes the special points of a branch, those at its ends included. It may say
  /// more exactly why the branch ends. It runs in the branch's task, so it reads nothing of the diagram.
  [[nodiscard]] virtual Findings find_special_points(Trace& trace) = 0;
};

/// The places and the rows of a curve.
class Tabulator {
 public:
  virtual ~Tabulator() = default;

  /// `Branch::kind`.
  [[nodiscard]] virtual std::string_view kind() const = 0;
  /// The scales of the entries of a place.
  [[nodiscard]] virtual Vector place_scale(const Vector& place) const = 0;
  /// Why the branch ends where margin k reaches zero. It may move the place exactly onto the bound.
  virtual End end_at_margin(Index k, Sample& sample) const = 0;
  /// Moves the place of a sample onto a special point, which another branch may have located better.
  virtual void move_onto(const PointIdentity& /*point*/, Sample& /*sample*/) const {}

  /// The columns before "unstable", and their values. By default these are the place and the coefficients.
  ///@{
  [[nodiscard]] virtual std::vector<std::string> column_names() const = 0;
  virtual void write_row(const Sample& sample, std::vector<double>& row) const {
    row.assign(sample.place.begin(), sample.place.end());
    append(row, sample.coefficients);
  }
  ///@}
  /// Adds what else a row has: an orbit to the branch, or values to the `last_columns`, which start empty.
  virtual void add_details(const Sample& /*sample*/, Branch& /*branch*/, Table& /*last_columns*/) {}
  /// The values of `quantity_names`, from the u and the mesh of a sample alone. u may be a little off the
  /// curve.
  virtual void write_quantities(const Sample& sample, std::vector<double>& values) = 0;

  /// The report of a sample as a point of this type, with its place and its spectrum or its cycle.
  virtual Outcome<SpecialPoint> describe_sample(const Sample& sample, PointType type) = 0;

  /// Corrects the counts of all rows, where the branch as a whole shows that their errors are larger.
  virtual void recount(const Trace& /*trace*/, const Branch& /*branch*/,
                       std::vector<ModeCount>& /*modes*/) const {}
};

/// The rules for the steps of one run along a curve, in one direction. Each run has a new one, so what it
/// counts starts afresh.
class StepRule {
 public:
  virtual ~StepRule() = default;

  /// A better mesh for the step from a sample, unless its own will do.
  [[nodiscard]] virtual std::optional<Vector> better_mesh(const Sample& /*from*/) { return std::nullopt; }
  /// The longest step that is safe from a sample whose tangent has unit length.
  [[nodiscard]] virtual double longest_step(const Sample& /*from*/) { return infinity; }
  /// A further condition on a step that has converged.
  [[nodiscard]] virtual bool admits(const Sample& /*from*/, const Sample& /*to*/) { return true; }
  /// An end that no margin shows. It is asked once after each step.
  [[nodiscard]] virtual std::optional<End> end_after(const Sample& /*from*/, const Sample& /*to*/) {
    return std::nullopt;
  }
};

/// How a traced path passes a point.
enum class Match {
  none,
  stepped_over,  ///< The samples on both sides differ from it in stability, so two special points lie
                 ///< between.
  traced,
};

/// The codes under which the engine logs its doubts about one kind of curve.
struct CurveDoubts {
  DoubtCode stalled;
  DoubtCode point_missed;
  DoubtCode stability_unknown;
};

/// One kind of curve of a problem, in all its roles. It borrows the problem, and each thread needs its own.
class Curve : public CurveEquations, public Discretisation, public Detector, public Tabulator {
 public:
  explicit Curve(const Problem& problem) : problem_(problem) {}
  Curve(const Curve&) = delete;
  Curve& operator=(const Curve&) = delete;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// A new curve of the same equations, which borrows another copy of the problem.
  [[nodiscard]] virtual std::unique_ptr<Curve> copy_for(const Problem& problem) const = 0;

  /// Frees what is large and can be computed again, since the curve will not be used for a while.
  virtual void release_memory() {}
  /// The rule for a run forward, if `direction` is 1, or backward, if it is -1. The run keeps `weights` at
  /// those of the sample from which it steps.
  [[nodiscard]] virtual std::unique_ptr<StepRule> new_rule(int /*direction*/, const Vector& /*weights*/) {
    return std::make_unique<StepRule>();
  }
  [[nodiscard]] virtual CurveDoubts doubt_codes() const = 0;

  /// Whether a branch of the other curve can be the same as one of this.
  [[nodiscard]] virtual bool is_comparable(const Curve& other) const { return kind() == other.kind(); }
  /// How a path of this curve passes a point of a comparable one.
  [[nodiscard]] virtual Match match(const Path& path, const Sample& point);

  /// What the curve consists of, and the position of the first varied parameter in its u.
  ///@{
  [[nodiscard]] Invariant invariant() const {
    return has_free_phase() || problem_.iterations() > 1 ? Invariant::cycle : Invariant::equilibrium;
  }
  [[nodiscard]] Index first_parameter() const { return has_free_phase() ? 0 : problem_.states(); }
  ///@}

  /// Whether the branch has used its share of the effort.
  [[nodiscard]] bool is_out_of_effort() const {
    return control().effort_share > 0 && !problem_.monitor().has_budget();
  }
  /// Whether further points may be computed on a branch that has been traced.
  [[nodiscard]] bool may_work() const { return !is_out_of_effort() && !problem_.monitor().is_overdue(); }

 private:
  const Problem& problem_;
};

}  // namespace arcfold
