// The special points at which a family of cycles ends.

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/cycle_family.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {
namespace {

class EndFinder {
 public:
  EndFinder(CycleFamily& family, Trace& trace)
      : family_(family), problem_(family.problem()), trace_(trace), path_(trace.path) {}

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
      add(last, PointType::cycle_branch_point, 10 * tolerance::same_cycle_point);
    } else if (end.point == PointType::infinite_period || stops_short(end.reason)) {
      add_long_period(last, outward, end);
    }
  }

  /// Marks the special points that lie beyond the second turn of a family that snakes, or winds toward a
  /// loop, at this end.
  void mark_points_near_loop(Index side, std::vector<SpecialPointOnPath>& points) const {
    const End& end = trace_.ends.at(side);
    const std::vector<Index> turns =
        last_turns(side * (path_.size() - 1), 2 * side - 1, end.reason == EndReason::snaking);
    for (SpecialPointOnPath& point : points) {
      auto* const special = std::any_cast<SpecialCycle>(&point.identity.solution);
      if (special != nullptr && turns.size() > 2 &&
          (end.point == PointType::infinite_period || end.reason == EndReason::snaking) &&
          point.report.type != PointType::infinite_period) {
        const double beyond =
            static_cast<double>(2 * side - 1) * (point.position - static_cast<double>(*(turns.end() - 2)));
        special->is_near_loop = special->is_near_loop || beyond > 2;
      }
    }
  }

  Findings found;

 private:
  /// Adds a special point of cycles from which no other curve starts, and returns it unless its orbit cannot
  /// be reported.
  SpecialPointOnPath* add(const PathPoint& where, PointType type, double accuracy) {
    auto point = family_.bifurcation_at(where, type, accuracy);
    if (!point) {
      doubt_unlocated(family_, path_, {where}, point.failure());
      return nullptr;
    }
    point->identity.solution.reset();
    return &found.points.emplace_back(std::move(*point));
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

  /// Whether several pairs of eigenvalues have the frequency of a tiny cycle.
  [[nodiscard]] bool has_multiple_pair(const Sample& sample) const {
    const Complex critical(0.0, 2 * pi / family_.period(sample));
    return std::ranges::count_if(spectrum_at(problem_, family_.centre(sample)),
                                 [&](const Complex& z) { return std::abs(z / critical - 1.0) < 1e-3; }) > 1;
  }

  void add_hopf_point(const PathPoint& last, double position, End& end) {
    const auto hopf = refine(problem_, PointType::hopf, family_.centre(last.sample), 0.1,
                             2 * pi / family_.period(last.sample));
    if (hopf ? EquilibriumCurve(problem_, hopf->face).lies_on_kink(hopf->u()) : spans_kink(last.sample)) {
      end = End::at(PointType::kink, "the cycle shrinks to an equilibrium that lies on a kink");
    } else if (!hopf && has_multiple_pair(last.sample)) {
      return;  // The defining system is singular there, and the branch of equilibria has the point.
    } else if (!hopf && problem_.states() > 2) {
      // Beside a Hopf point, a tiny cycle of twice the period looks like one that shrinks.
      end = End::at(PointType::period_doubling);
      add_period_halving(last, position, end);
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
    point->identity.solution = SpecialCycle{family_.transform(), family_.at_rest(point->sample), false};
    Sample row = last.sample;
    row.place[0] = point->sample.place[0];
    family_.set_period(row, 2 * family_.period(point->sample));
    found.points.push_back(
        {{position, std::move(row)}, std::move(point->report), std::move(point->identity), true});
  }

  /// The samples at which the parameter turns, from an end of the path inward, for as long as the period
  /// falls. If the family `snakes`, it need only fall from one swing to the next.
  [[nodiscard]] std::vector<Index> last_turns(Index row, Index outward, bool snakes = false) const {
    const auto period = [&](Index i) { return path_.view(i, &Sample::u)[1]; };
    std::vector<Index> turns;
    const auto falls = [&](Index i) {
      return snakes ? turns.size() < 3 || period(i - outward) < period(*(turns.end() - 3))
                    : period(i - outward) < period(i);
    };
    for (Index i = row; i != path_.size() - 1 - row && falls(i); i -= outward) {
      if (path_.slope(i, 0) * path_.slope(i - outward, 0) < 0) {
        turns.push_back(i);
      }
    }
    return turns;
  }

  /// Whether the family has come as near to a loop at this parameter value as it is followed: it has all but
  /// arrived, or the loop lies between its last two turns.
  [[nodiscard]] bool leads_to(double loop, double expected, Index row, Index outward) const {
    const auto turns =
        list_of(last_turns(row, outward), [&](Index i) { return path_.view(i, &Sample::u)[0]; });
    return std::abs(loop - expected) <
               problem_.noise().of_double_root(1e-5) * problem_.scale(problem_.states(), loop) ||
           (turns.size() >= 3 && (loop - turns[0]) * (loop - turns[1]) < 0 &&
            std::abs(turns[0] - loop) < std::abs(turns[2] - loop));
  }

  /// Adds the loop that the boundary-value problem finds from the last cycle, if the family leads to it.
  bool add_loop(const PathPoint& last, Index outward, double expected) {
    const auto loop = start_on_connection(problem_, family_.orbit(last.sample), PointType::infinite_period);
    if (!loop || !leads_to(loop->sample.u[0], expected, static_cast<Index>(last.position), outward)) {
      return false;
    }
    auto& curve = dynamic_cast<ConnectionCurve&>(*loop->curve);
    auto point = curve.bifurcation_at({last.position, loop->sample}, PointType::infinite_period,
                                      100 * tolerance::same_cycle_point);
    if (!point) {
      return false;
    }
    point->sample = last.sample;
    const TransformedOrbit orbit = curve.orbit(loop->sample);
    point->identity.solution =
        SpecialCycle{orbit.transform, {.u = orbit.orbit.u, .mesh = orbit.orbit.mesh.breaks()}};
    if (from_label<PointKind>(point->report.kind) == PointKind::heteroclinic) {
      // Only one part has been computed, so the last cycle stands for the whole loop.
      const auto whole = family_.describe_sample(last.sample, PointType::infinite_period);
      point->report.cycle = whole ? whole->cycle : point->report.cycle;
      point->report.coefficients.front().value =
          point->report.cycle ? point->report.cycle->period : undefined;
      point->identity.place.tail(2 * problem_.states()) = last.sample.place.tail(2 * problem_.states());
      point->identity.scale.tail(2 * problem_.states()) =
          30 * family_.place_scale(last.sample.place).tail(2 * problem_.states());
      point->identity.solution = SpecialCycle{family_.transform(), family_.at_rest(last.sample)};
    }
    // A family that winds has not reached the parameter of its loop, so a last row leads there.
    if (std::abs(point->identity.place[0] - last.sample.place[0]) > 1e-7 * point->identity.scale[0]) {
      point->position += static_cast<double>(outward);
      point->sample.place[0] = point->identity.place[0];
    }
    found.points.push_back(std::move(*point));
    return true;
  }

  /// A family that stops for another reason has ended at infinite period too, if its parameter has settled
  /// and its period is huge or its orbit plainly runs into an equilibrium. Where no boundary-value problem
  /// describes the loop, the last cycle stands for it.
  void add_long_period(const PathPoint& last, Index outward, End& end) {
    using enum PointKind;
    if (end.reason == EndReason::interrupted) {
      return;
    }
    const Sample before = path_[static_cast<Index>(last.position) - outward];
    const LongPeriodLimit limit =
        long_period_limit(problem_, family_.orbit(last.sample), family_.trend(before, last.sample));
    const bool has_huge_period = std::ranges::any_of(positions_below(path_.size()), [&](Index i) {
      return family_.period(last.sample) >
             CycleFamily::most_growth_of_period * path_.view(i, &Sample::place)[1];
    });
    const bool is_evident = end.point == PointType::infinite_period ||
                            ((limit.distance < 1e-4 || has_huge_period) &&
                             limit.parameter_error < (has_huge_period ? 1e-3 : 1e-4) *
                                                         problem_.scale(problem_.states(), last.sample.u[0]));
    if (!is_evident) {
      return;
    }
    if (add_loop(last, outward, limit.u[problem_.states()])) {
      end = End::at(PointType::infinite_period, found.points.back().report.kind);
      return;
    }
    SpecialPointOnPath* const point =
        add(last, PointType::infinite_period, 100 * tolerance::same_cycle_point);
    if (point == nullptr) {
      return;
    }
    if (limit.kind == homoclinic || limit.kind == heteroclinic) {
      point->identity.solution = SpecialCycle{family_.transform(), family_.at_rest(last.sample)};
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

void CycleFamily::add_points_at_end(Trace& trace, Index side, std::vector<SpecialPointOnPath>& points) {
  EndFinder finder(*this, trace);
  finder.add_end(side);
  finder.mark_points_near_loop(side, points);
  append(points, finder.found.points);
}

}  // namespace arcfold
