// The special points on a family of cycles, and those at which it ends.

#include <fmt/format.h>

#include "continuation/cycles/cycle_family.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {
namespace {

class PointFinder {
 public:
  PointFinder(CycleFamily& family, Trace& trace)
      : family_(family), problem_(family.problem()), trace_(trace), path_(trace.path) {}

  void add_points_on_path() {
    if (is_vertical(family_, path_)) {
      found.notes.push_back(fmt::format(
          "A whole family of cycles lies at {} = {:.10g}, as around a centre. They are not limit cycles.",
          problem_.name(problem_.states()), path_.view(0, &Sample::u)[0]));
      return;
    }
    for (Event& event : find_events(family_, path_)) {
      if (event.kind == Event::Kind::unlocated) {
        doubt_unlocated(family_, path_, event);
      }
      // What is passed over here raises a doubt if the stability changes there, as on every branch.
      const auto type = event.kind == Event::Kind::zero ? type_of(event) : std::nullopt;
      if (type == PointType::cycle_branch_point) {
        // There the tangent is not unique, and this family's is that of its samples.
        Sample before = path_[static_cast<Index>(event.position)];
        family_.transfer(before, event.sample.mesh);
        event.sample.tangent = before.tangent;
      }
      if (type && (type != PointType::cycle_fold || !has_fold_near(event.sample))) {
        event.sample.modes = count_multipliers(spectrum_of(event.sample), tolerance::critical_multiplier);
        add(event, *type, tolerance::same_cycle_point, true);
      }
    }
    if (!problem_.system().is_smooth()) {
      add_folds_at_turns();
    }
  }

  void add_end(Index side) {
    End& end = trace_.ends.at(side);
    const Index row = side * (path_.size() - 1);
    const Index outward = 2 * side - 1;
    const PathPoint last{static_cast<double>(row), path_[row]};
    if (end.point == PointType::hopf) {
      add_hopf_point(last, static_cast<double>(row + outward), end);
    } else if (end.point == PointType::period_doubling) {
      add_period_halving(last, static_cast<double>(row + outward), end);
    } else if (end.point == PointType::cycle_branch_point) {
      add(last, PointType::cycle_branch_point, 10 * tolerance::same_cycle_point, false);
    } else if (end.point == PointType::infinite_period || stops_short(end.reason)) {
      add_long_period(path_[row - outward], last, end);
    }
  }

  Findings found;

 private:
  /// The type of special point that a zero of a test is, if the multipliers there confirm one.
  [[nodiscard]] std::optional<PointType> type_of(const Event& event) const {
    const Spectrum multipliers = spectrum_of(event.sample);
    const auto has = [&](double target) {
      return std::ranges::any_of(multipliers, [=](const Complex& z) {
        return std::abs(z - target) < tolerance::critical_multiplier;
      });
    };
    if (event.test == CycleCurve::fold_test) {
      return has(1.0) ? type_at_multiplier_one(event) : std::nullopt;
    }
    if (event.test == CycleCurve::flip_test) {
      return has(-1.0) ? std::optional(PointType::period_doubling) : std::nullopt;
    }
    const bool is_complex = std::abs(multipliers[event.test - CycleCurve::first_modulus].imag()) > 1e-5;
    return is_complex ? std::optional(PointType::torus) : std::nullopt;
  }

  /// Whether a test clearly has the same sign at both ends of step i.
  [[nodiscard]] bool keeps_sign(Index test, Index i) const {
    const auto excess = [&](Index j) {
      return std::abs(path_.view(j, &Sample::tests)[test]) - path_.view(j, &Sample::noise)[test];
    };
    return path_.view(i, &Sample::tests)[test] * path_.view(i + 1, &Sample::tests)[test] > 0 &&
           std::min(excess(i), excess(i + 1)) > 0;
  }

  /// A multiplier that crosses 1 is a fold if the parameter reverses there, and otherwise a branch point. If
  /// the parameter hardly moves, as in a canard, it is a fold only if the test is clearly not zero at a
  /// neighbouring sample or the parameter has a local extremum. Otherwise the crossing may be noise, as it is
  /// beside a degenerate Hopf point.
  [[nodiscard]] std::optional<PointType> type_at_multiplier_one(const Event& event) const {
    const double error_of_rows = problem_.noise().of_double_root(1e-5);
    const Index i = std::min(static_cast<Index>(event.position), path_.size() - 2);
    const auto at = [&](Index j) { return path_.view(j, &Sample::u)[0]; };
    const double before = event.sample.u[0] - at(i);
    const double after = at(i + 1) - event.sample.u[0];
    const double scale = problem_.scale(problem_.states(), at(i));
    if (std::abs(before) + std::abs(after) >= problem_.noise().of_rates(1e-8) * scale) {
      const bool turns = before * after < 0 ||
                         path_.view(i, &Sample::tangent)[0] * path_.view(i + 1, &Sample::tangent)[0] < 0;
      // The side branch of a pitchfork turns once where its multiplier only touches 1. The other family has
      // that point.
      if (path_.view(i, &Sample::tangent)[0] * path_.view(i + 1, &Sample::tangent)[0] < 0 &&
          keeps_sign(event.test, i)) {
        return std::nullopt;
      }
      if (turns) {
        return PointType::cycle_fold;
      }
      return may_branch(i) ? std::optional(PointType::cycle_branch_point) : std::nullopt;
    }
    const auto is_clear = [&](Index j) {
      return std::abs(path_.view(j, &Sample::tests)[event.test]) > error_of_rows;
    };
    const double rise = event.sample.u[0] - at(std::max<Index>(i - 1, 0));
    const double fall = event.sample.u[0] - at(std::min(i + 2, path_.size() - 1));
    const bool is_extreme = rise * fall > 0 && std::min(std::abs(rise), std::abs(fall)) >
                                                   problem_.noise().of_rates(1e-14) * scale;
    return is_clear(i) || is_clear(i + 1) || is_extreme ? std::optional(PointType::cycle_fold) : std::nullopt;
  }

  /// Noise and kinks blur a multiplier, which may then cross 1 beside a fold, or where it only comes near.
  /// At a branch point in the step from sample i it passes clearly through. In the plane there is none.
  [[nodiscard]] bool may_branch(Index i) const {
    if (problem_.system().is_smooth() && problem_.noise().rates < 1e-13) {
      return true;
    }
    const Index first = std::max<Index>(i - 2, 0);
    const Index last = std::min(i + 3, path_.size() - 1);
    const auto test = [&](Index j) { return path_.view(j, &Sample::tests)[CycleCurve::fold_test]; };
    const auto slope = [&](Index j) { return path_.view(j, &Sample::tangent)[0]; };
    return problem_.states() - problem_.conservation().size() > 2 && test(first) * test(last) < 0 &&
           slope(first) * slope(last) > 0;
  }

  /// Of a cycle that passes kinks.
  [[nodiscard]] double parameter_error(double value) const {
    return problem_.noise().of_rates(2e-6) * problem_.scale(problem_.states(), value);
  }

  /// Whether kinks make a fold that has been found seem to be at this sample too.
  [[nodiscard]] bool has_fold_near(const Sample& sample) const {
    return !problem_.system().is_smooth() &&
           std::ranges::any_of(found.points, [&](const SpecialPointOnPath& point) {
             return point.report.type == PointType::cycle_fold &&
                    std::abs(point.sample.u[0] - sample.u[0]) < parameter_error(sample.u[0]) &&
                    (point.sample.place - sample.place).cwiseQuotient(point.identity.scale).norm() < 0.02;
           });
  }

  /// On a mesh the multipliers jump as its points pass a kink, so they can miss a fold. The parameter is far
  /// more accurate, and a fold is where it turns back by more than its error.
  void add_folds_at_turns() {
    const auto at = [&](Index j) { return path_.view(j, &Sample::u)[0]; };
    const double error = parameter_error(at(0));
    double way = 0.0;
    for (Index j = 1, extreme = 0; j < path_.size() && family_.may_work(); ++j) {
      const double change = at(j) - at(extreme);
      if (way * change > 0) {
        extreme = j;
      } else if (std::abs(change) > error) {
        if (way != 0) {
          add_fold_beside(extreme, way);
        }
        way = std::copysign(1.0, change);
        extreme = j;
      }
    }
  }

  /// Adds the fold next to the sample at which the parameter is largest, if `way` is 1, or else least.
  void add_fold_beside(Index extreme, double way) {
    if (has_fold_near(path_[extreme]) ||
        std::ranges::any_of(found.points, [&](const SpecialPointOnPath& point) {
          return point.report.type == PointType::cycle_fold &&
                 std::abs(point.position - static_cast<double>(extreme)) <= 1.5;
        })) {
      return;
    }
    // In a canard the errors alone make the parameter turn, with no multiplier near 1.
    const auto test = [&](Index j) {
      return path_.view(std::clamp<Index>(j, 0, path_.size() - 1), &Sample::tests)[CycleCurve::fold_test];
    };
    if (test(extreme - 2) * test(extreme + 2) > 0 && std::abs(test(extreme)) > 0.01) {
      return;
    }
    const auto slope = [&](Index j) { return path_.view(j, &Sample::tangent)[0]; };
    const Index i = way * slope(extreme) > 0 ? extreme : extreme - 1;
    PathPoint fold{static_cast<double>(extreme), path_[extreme]};
    if (slope(i) * slope(i + 1) < 0) {
      fold = Segment(family_, path_, i)
                 .zero_of([](const Sample& sample) { return sample.tangent[0]; },
                          {0.0, 1.0, slope(i), slope(i + 1)});
      fold.position += static_cast<double>(i);
    }
    fold.sample.modes.unstable = std::min(path_.modes(i).unstable, path_.modes(i + 1).unstable);
    add(fold, PointType::cycle_fold, tolerance::same_cycle_point, true);
  }

  /// Adds a special point of cycles, and returns it unless its orbit cannot be reported. Other curves can be
  /// started from one that `leads_on`.
  SpecialPointOnPath* add(const PathPoint& where, PointType type, double accuracy, bool leads_on) {
    const Sample& sample = where.sample;
    auto described = family_.describe_sample(sample, type);
    if (!described) {
      doubt_unlocated(family_, path_, {where}, described.failure());
      return nullptr;
    }
    SpecialPoint& report = *described;
    std::optional<Cycle>& cycle = report.cycle;
    if (type != PointType::infinite_period) {
      cycle->stability = count_multipliers(cycle->multipliers, tolerance::critical_multiplier).unstable > 0
                             ? Stability::unstable
                             : Stability::neutral;
      cycle->stable = false;
    }
    if (type == PointType::torus) {
      const auto off_circle = [](const Complex& z) {
        return z.imag() > 0 ? std::abs(std::abs(z) - 1) : infinity;
      };
      report.coefficients.push_back(
          {"angle", std::arg(*std::ranges::min_element(cycle->multipliers, {}, off_circle))});
    }
    PointIdentity identity{sample.place, family_.place_scale(sample.place),
                           problem_.noise().of_double_root(accuracy)};
    if (leads_on) {
      identity.solution = SpecialCycle{family_.transform(), sample};
    }
    return &found.points.emplace_back(SpecialPointOnPath{where, std::move(report), std::move(identity)});
  }

  /// Whether the Jacobian differs across a tiny cycle by more than smooth rates would let it.
  [[nodiscard]] bool spans_kink(const Sample& sample) const {
    const Index n = problem_.states();
    const Vector centre = family_.centre(sample);
    const Vector scale = problem_.scale(centre);
    Field<double> field(problem_.system().plain());
    const auto slopes = [&](Index extreme) {
      Vector u = centre;
      u.head(n) = sample.place.tail(2 * n).reshaped(2, n).row(extreme);
      return Matrix(scale.head(n).cwiseInverse().asDiagonal() * field.jacobian(u) * scale.asDiagonal());
    };
    return !problem_.system().is_smooth() &&
           (slopes(1) - slopes(0)).norm() > 10 * sample.amplitude * slopes(0).norm();
  }

  void add_hopf_point(const PathPoint& last, double position, End& end) {
    const auto hopf = refine(problem_, PointType::hopf, family_.centre(last.sample), 0.1,
                             2 * pi / family_.period(last.sample));
    if (hopf ? EquilibriumCurve(problem_, hopf->face).lies_on_kink(hopf->u()) : spans_kink(last.sample)) {
      end = End::at(PointType::kink, "the cycle shrinks to an equilibrium that lies on a kink");
    } else if (!hopf) {
      doubt_unlocated(family_, path_, {last}, hopf.failure());
    } else if (problem_.contains(hopf->u())) {
      SpecialPoint report = describe(problem_, *hopf);
      Sample row = family_.point_orbit(hopf->u(), report.eigenvalues, report.coefficient("period"));
      // Where several pairs cross together, one family is not all that begin there, and the point has no l1.
      const bool is_simple = count_modes(report.eigenvalues, 1e-9 * hopf->omega()).neutral <= 2;
      PointIdentity identity = identity_of(problem_, *hopf);
      identity.tolerance = is_simple ? identity.tolerance : tolerance::same_bracketed_point;
      found.points.push_back({{position, std::move(row)}, std::move(report), std::move(identity), is_simple});
    }
  }

  /// The cycle has become one of half its period. A few steps along that one's family find its period
  /// doubling.
  void add_period_halving(const PathPoint& last, double position, End& end) {
    auto point = family_.special_point_near(first_part(family_.orbit(last.sample).orbit, 2),
                                            PointType::period_doubling);
    if (!point) {
      end.detail =
          "the cycle becomes one of half its period, too near the end for that period doubling to be located";
      doubt_unlocated(family_, path_, {last}, point.failure());
      return;
    }
    point->identity.solution = SpecialCycle{family_.transform(), point->sample, false};
    Sample row = last.sample;
    row.place[0] = point->sample.place[0];
    family_.set_period(row, 2 * family_.period(point->sample));
    found.points.push_back(
        {{position, std::move(row)}, std::move(point->report), std::move(point->identity), true});
  }

  /// A family that stops short has ended at infinite period too, if its orbit plainly runs into an
  /// equilibrium.
  void add_long_period(const Sample& before, const PathPoint& last, End& end) {
    using enum PointKind;
    const LongPeriodLimit limit =
        long_period_limit(problem_, family_.orbit(last.sample), family_.trend(before, last.sample));
    const bool is_evident =
        limit.distance < 1e-4 &&
        limit.parameter_error < 1e-4 * problem_.scale(problem_.states(), last.sample.u[0]);
    if (end.point != PointType::infinite_period && (!is_evident || end.reason == EndReason::interrupted)) {
      return;
    }
    SpecialPointOnPath* const point = add(last, PointType::infinite_period, 100 * tolerance::same_cycle_point,
                                          limit.kind == homoclinic || limit.kind == heteroclinic);
    if (point == nullptr) {
      return;
    }
    // The period does not identify a loop. Symmetric ones share their saddle and parameter, but not their
    // extrema.
    point->identity.scale[problem_.parameters()] = infinity;
    SpecialPoint& report = point->report;
    report.parameters = problem_.parameter_values(limit.u);
    report.state = problem_.state_values(limit.u);
    report.kind = limit.kind == other ? "undetermined" : label(limit.kind);
    report.coefficients.push_back({"parameter_error", limit.parameter_error});
    report.note = limit.kind == other
                      ? "the period grows without bound, but no saddle or fold was found on the orbit"
                      : "";
    end = End::at(PointType::infinite_period, report.kind);
  }

  CycleFamily& family_;
  const Problem& problem_;
  Trace& trace_;
  const Path& path_;
};

}  // namespace

Outcome<SpecialPointOnPath> CycleFamily::special_point_near(Orbit guess, PointType type) {
  const double parameter = guess.u[0];
  const double reach = 1e-3 * problem().scale(problem().states(), parameter);
  // At a branch point itself the equations are singular, and a little way off the guess keeps to its own
  // family.
  const double inward =
      problem().nearer_bound(problem().states(), parameter) == problem().lower()[problem().states()] ? 1.0
                                                                                                     : -1.0;
  guess.u[0] += type == PointType::cycle_branch_point ? inward * reach / 10 : 0.0;
  const auto start = sample_through(std::move(guess));
  if (!start) {
    return start.failure();
  }
  StepControl few = control();
  few.most_steps = 3;
  Trace near = trace(*this, *start, few);
  PointFinder finder(*this, near);
  finder.add_points_on_path();
  const auto distance = [&](const SpecialPointOnPath& point) {
    return point.report.type == type ? std::abs(point.sample.place[0] - parameter) : infinity;
  };
  const auto nearest = std::ranges::min_element(finder.found.points, {}, distance);
  if (nearest == finder.found.points.end() || distance(*nearest) > reach) {
    return Failure{Cause::other_solution, fmt::format("its family has no {} there", type_noun(type))};
  }
  return std::move(*nearest);
}

Findings CycleFamily::find_special_points(Trace& trace) {
  PointFinder finder(*this, trace);
  finder.add_points_on_path();
  for (Index side = trace.has_origin ? 1 : 0;
       side < 2 && trace.path.size() > 1 && !problem().monitor().is_overdue(); ++side) {
    finder.add_end(side);
  }
  return std::move(finder.found);
}

}  // namespace arcfold
