// The special points of a branch of equilibria.

#include <fmt/format.h>

#include "continuation/engine/events.hpp"
#include "continuation/equilibria/crossing.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/points/branch_point.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

using Test = EquilibriumCurve::Test;

/// Within this distance, a branch that turns back at a degenerate branch point is not taken to have a fold.
/// Newton's method is poor there, so the turn is located no better.
constexpr double beside_branch_point = 1e-2;

/// Turns the zeros of tests into special points. One point can be the zero of several tests, so they are
/// read in order of precedence: kinks, branch points, folds, and then what is left of the eigenvalues.
class PointFinder {
 public:
  PointFinder(EquilibriumCurve& curve, const Trace& trace)
      : curve_(curve), problem_(curve.problem()), trace_(trace), path_(trace.path) {}

  Findings run() && {
    std::vector<Event> events = find_events(curve_, path_);
    if (is_vertical(curve_, path_)) {
      found_.notes.push_back(
          fmt::format("A whole branch of equilibria lies at {} = {:.10g}, so they are not isolated there.",
                      problem_.name(problem_.states()), path_.view(0, &Sample::place)[0]));
      std::erase_if(events, [](const Event& event) { return event.test == EquilibriumCurve::fold_test; });
    }
    curve_.release_memory();  // The normal forms of a large model need as much again.
    add_singular_ends(events);
    mark_kinks_of_callback(events);
    account_for_stretches_on_kinks(events);
    drop_events_of_noise(events);
    for (const Test test :
         {Test::kink, Test::plane, Test::determinant, Test::fold, Test::real_part, Test::wave}) {
      for (const Event& event : events) {
        const auto [watched, which] = curve_.meaning(event.test);
        if (watched == test && curve_.may_work() &&
            (test == Test::kink || !is_near(event.sample.u, PointType::kink, 3e-5))) {
          classify(event, test, which);
        }
      }
      if (test == Test::kink) {
        add_final_kinks();
      }
    }
    for (SpecialPointOnPath& point : found_.points) {
      point.identity = by_first_point(problem_, std::move(point.identity));
    }
    return std::move(found_);
  }

 private:
  /// The sample at the beginning of the event's step.
  [[nodiscard]] Index step_of(const PathPoint& event) const {
    return std::max<Index>(std::min(static_cast<Index>(event.position), path_.size() - 2), 0);
  }

  /// A branch that stalls at a singular point, such as a cusp of the branches, may never change the sign of
  /// its determinant.
  void add_singular_ends(std::vector<Event>& events) const {
    for (const Index side : {0, 1}) {
      if (trace_.ends.at(side).reason == EndReason::stalled &&
          is_nearly_singular(problem_, curve_.face(), path_.end(side).sample.u, tolerance::double_zero)) {
        events.push_back({path_.end(side), EquilibriumCurve::determinant_test});
      }
    }
  }

  /// A callback lists no kinks, so one is sought where a test changes its sign. A growth rate passes a kink
  /// without a jump, and a branch that runs along a kink does not cross it.
  void mark_kinks_of_callback(const std::vector<Event>& events) {
    for (const Event& event : events) {
      if (problem_.is_callback() && event.kind != Event::Kind::at_end && event.kind != Event::Kind::touch &&
          curve_.meaning(event.test).first != Test::plane &&
          !is_near(event.sample.u, PointType::kink, 3e-5) && curve_.lies_on_kink(event.sample.u) &&
          !runs_along_kink(event)) {
        add_kink(event, 0);
      }
    }
  }

  /// Where a branch runs along a kink, only rounding changes the sign of its test. Its stability may be
  /// unknown there.
  void account_for_stretches_on_kinks(std::vector<Event>& events) const {
    if (problem_.is_callback() || problem_.system().is_smooth()) {
      return;
    }
    std::erase_if(events, [&](const Event& event) {
      return curve_.meaning(event.test).first == Test::kink && runs_along_kink(event);
    });
    const auto unknown = positions_where(path_.size(), [&](Index i) {
      return !path_.modes(i).is_known && curve_.lies_on_kink(path_.view(i, &Sample::u));
    });
    if (unknown.size() > 1) {
      const Vector first = path_.view(std::max<Index>(unknown.front() - 1, 0), &Sample::u);
      const Vector last = path_.view(std::min(unknown.back() + 1, path_.size() - 1), &Sample::u);
      problem_.doubt(
          DoubtCode::stability_unknown,
          fmt::format("from {} to {} an equilibrium lies on a kink, and the slopes on its two sides "
                      "disagree about its stability",
                      problem_.describe(first.tail(1)), problem_.describe(last.tail(1))),
          first, last,
          "--nonnegative if the kink only guards against negative values, or else simulate from beside it");
    }
  }

  /// The steps shrink toward a kink that the branch crosses, so this looks some way off on both sides.
  [[nodiscard]] bool runs_along_kink(const Event& event) const {
    for (const Index way : {-1, 1}) {
      for (Index i = step_of(event); i >= 0 && i < path_.size(); i += way) {
        if (const Vector u = path_.view(i, &Sample::u);
            problem_.distance(u, event.sample.u) > beside_branch_point) {
          if (!curve_.lies_on_kink(u)) {
            return false;
          }
          break;
        }
      }
    }
    return true;
  }

  /// A branch point is isolated, so the equations are regular a little way from it. Along multiple roots, or
  /// far out on an asymptote, they are singular on a whole stretch, and the signs of the tests there are
  /// noise.
  void drop_events_of_noise(std::vector<Event>& events) const {
    std::vector<std::optional<bool>> known(path_.size());
    const auto is_singular = [&](Index i) {
      known[i] = known[i] ? known[i]
                          : is_nearly_singular(problem_, curve_.face(), path_.view(i, &Sample::u),
                                               3 * tolerance::double_zero);
      return *known[i];
    };
    const auto is_noise = [&](const Event& event) {
      Index low = step_of(event);
      Index high = low + 1;
      if (path_.size() < 2 || !is_singular(low) || !is_singular(high)) {
        return false;
      }
      while (problem_.distance(path_.view(low, &Sample::u), path_.view(high, &Sample::u)) <
             beside_branch_point) {
        if (low > 0 && is_singular(low - 1)) {
          --low;
        } else if (high + 1 < path_.size() && is_singular(high + 1)) {
          ++high;
        } else {
          return low == 0 && high + 1 == path_.size();
        }
      }
      return true;
    };
    const auto first = std::ranges::find_if(events, [&](const Event& event) {
      return event.test == EquilibriumCurve::determinant_test && is_noise(event);
    });
    if (first != events.end()) {
      problem_.doubt(DoubtCode::singular_branch,
                     fmt::format("a branch is singular to within rounding from {} on, and no special points "
                                 "are given where it is",
                                 problem_.describe(first->sample.u)),
                     first->sample.u,
                     std::ranges::find_if(events.rbegin(), events.rend(), is_noise)->sample.u);
      std::erase_if(events, is_noise);
    }
  }

  void classify(const Event& event, Test test, Index which) {
    const bool is_zero = event.kind == Event::Kind::zero || event.kind == Event::Kind::at_end;
    if (event.kind == Event::Kind::touch) {
      classify_touch(event, test);
    } else if (test == Test::kink) {
      add_kink(event, which);
    } else if (test == Test::fold && is_at_multiple_or_hidden_branch_point(event)) {
      return;
    } else if (test == Test::determinant && event.kind != Event::Kind::jump) {
      classify_crossing(event);
    } else if (test == Test::plane && is_zero) {
      classify_invasion(event, which);
    } else if (test == Test::fold && is_zero) {
      classify_fold(event);
    } else if (test == Test::wave && is_zero) {
      classify_wave(event);
    } else if (test == Test::real_part && is_zero) {
      const std::size_t known = found_.points.size();
      classify_eigenvalue(event);
      if (found_.points.size() > known) {
        keep_apart(found_.points.back(), event);
      }
    } else if (event.kind == Event::Kind::unlocated &&
               !is_near(event.sample.u, PointType::branch_point, beside_branch_point)) {
      doubt_unlocated(curve_, path_, event);
    }
  }

  [[nodiscard]] bool is_near(const Vector& u, PointType type, double distance) const {
    return std::ranges::any_of(found_.points, [&](const SpecialPointOnPath& point) {
      return point.report.type == type &&
             problem_.distance(point.identity.place, u) < problem_.noise().of_slopes(distance);
    });
  }

  /// How many times its noise an eigenvalue may be from zero at a located point. The noise of a callback has
  /// been measured, so it needs less room than an estimate of rounding.
  [[nodiscard]] double clearance() const { return problem_.is_callback() ? 3 : 100; }

  [[nodiscard]] Index count_zero_eigenvalues(const Sample& sample,
                                             double share = tolerance::double_zero) const {
    const double radius = share * sample.rate + clearance() * curve_.eigenvalue_noise(sample);
    return std::ranges::count_if(spectrum_of(sample),
                                 [=](const Complex& z) { return std::abs(z) <= radius; });
  }

  void add(const PathPoint& event, SpecialPoint report, PointIdentity identity, double rate) {
    SpecialPointOnPath point{event, std::move(report), std::move(identity)};
    const double noise = curve_.eigenvalue_noise(event.sample);
    const double critical = tolerance::critical_eigenvalue * rate + clearance() * noise;
    point.sample.modes = count_modes(point.report.eigenvalues, critical);
    if (problem_.is_sparse() && event.sample.modes.is_known) {
      // A list may lack unstable eigenvalues, which the sample has counted.
      const Spectrum own = spectrum_of(event.sample);
      point.sample.modes = count_modes(own, critical);
      point.sample.modes.unstable += event.sample.modes.unstable - count_modes(own, noise).unstable;
      for (NamedValue& each : point.report.coefficients) {
        each.value = each.name == "unstable" ? static_cast<double>(point.sample.modes.unstable) : each.value;
      }
    }
    store_spectrum(point.report.eigenvalues, point.sample);
    found_.points.push_back(std::move(point));
  }

  void add_refined(const PathPoint& event, Singularity point) {
    if (problem_.is_sparse()) {
      point.rate = event.sample.rate;
      point.error = std::max(curve_.eigenvalue_noise(event.sample) / point.rate - 1e-9, 1e-12);
    }
    add(event, describe(problem_, point), identity_of(problem_, point), point.rate);
  }

  /// u moved onto the invariant planes and the ends of the range that it all but lies on.
  [[nodiscard]] Vector tidied(Vector u) const {
    const Index p = problem_.states();
    problem_.snap_to_invariant_planes(u, tolerance::on_plane);
    for (const double mark : {problem_.lower()[p], problem_.upper()[p], 0.0}) {
      u[p] =
          std::abs(u[p] - mark) < problem_.noise().of_slopes(tolerance::same_point) * problem_.scale(p, mark)
              ? mark
              : u[p];
    }
    return u;
  }

  /// Adds a point that has no regular defining system, at the place that bracketing gave.
  SpecialPoint& add_bracketed(const PathPoint& event, PointType type, std::string note,
                              double accuracy = tolerance::same_bracketed_point) {
    const Vector u = tidied(event.sample.u);
    add(event, describe_place(problem_, type, u),
        {u, problem_.norm_scale(u), problem_.noise().of_double_root(accuracy)}, event.sample.rate);
    found_.points.back().report.note = std::move(note);
    return found_.points.back().report;
  }

  /// A wave that begins to grow on a state that is unstable anyway makes no pattern.
  void classify_wave(const Event& event) {
    if (event.sample.modes.stability() == Stability::stable) {
      const Vector& u = event.sample.u;
      add(event, describe_turing_point(problem_, PointType::turing, u),
          {u, problem_.norm_scale(u), problem_.noise().of_double_root(tolerance::same_point)},
          event.sample.rate);
    }
  }

  void add_kink(const PathPoint& event, Index which) {
    add_bracketed(event, PointType::kink,
                  "the equations are not smooth here, so the branch may turn or change its stability without "
                  "a bifurcation")
        .kind = problem_.is_callback() ? "callback" : problem_.system().kinks()[which];
  }

  /// A branch that stops at a jump never changes the sign of its test.
  void add_final_kinks() {
    for (const Index side : {0, 1}) {
      if (trace_.ends.at(side).point == PointType::kink) {
        add_kink(path_.end(side), curve_.nearest_kink(path_.end(side).sample));
      }
    }
  }

  void add_degenerate(const Event& event, double accuracy = tolerance::same_bracketed_point) {
    // Where a branch only runs into a singularity of the equations, there is no spectrum to speak of.
    if (!event.sample.spectrum.allFinite() || !is_defined_at(problem_, tidied(event.sample.u))) {
      return;
    }
    const Index zeros = count_zero_eigenvalues(event.sample);
    add_bracketed(event, PointType::branch_point,
                  fmt::format("this is no simple branch point: {}, and fewer digits may be right",
                              zeros > 1 ? fmt::format("{} eigenvalues are zero together", zeros)
                                        : "several eigenvalues or branches meet here"),
                  accuracy)
        .kind = "degenerate";
  }

  /// Adds the simple branch point within `reach` of the event, and returns whether there is one.
  bool add_simple_branch_point(const Event& event, const Face& face, double reach) {
    const auto point = locate_branch_point(problem_, face, event.sample.u, reach);
    if (point) {
      add_refined(event, *point);
    }
    return static_cast<bool>(point);
  }

  void classify_invasion(const Event& event, Index invader) {
    Vector u = event.sample.u;
    u[invader] = 0.0;
    const Face face = problem_.snap_to_invariant_planes(u, tolerance::on_plane);
    if (problem_.system().plane(invader) != Plane::factored) {
      Face wider = curve_.face();
      wider[invader] = false;
      if (!add_simple_branch_point(event, wider, beside_branch_point) && event.kind != Event::Kind::at_end) {
        add_degenerate(event);
      }
    } else if (const auto point = refine(problem_, invasion_point(problem_, u, face, invader), 1e-6)) {
      add_refined(event, *point);
    } else {
      add_degenerate(event);
    }
  }

  /// Two branches that touch exchange no stability, so no test changes its sign there.
  void classify_touch(const Event& event, Test test) {
    const Vector& u = event.sample.u;
    const bool meets =
        test == Test::plane
            ? std::abs(event.sample.tests[event.test]) <= clearance() * event.sample.noise[event.test]
            : is_nearly_singular(problem_, curve_.face(), u, tolerance::double_zero) && !is_proved_regular(u);
    if (meets && !is_near(u, PointType::branch_point, beside_branch_point) &&
        is_defined_at(problem_, tidied(u))) {
      add_bracketed(event, PointType::branch_point,
                    "two branches touch here without crossing, and fewer digits may be right",
                    beside_branch_point)
          .kind = "degenerate";
    }
  }

  void classify_crossing(const Event& event) {
    if (add_simple_branch_point(event, curve_.face(), beside_branch_point) ||
        event.kind == Event::Kind::at_end || is_proved_regular(event.sample.u)) {
      return;
    }
    // Newton's method fails well before it reaches a very degenerate point, so that may not have been
    // located.
    if (event.kind == Event::Kind::zero ||
        is_nearly_singular(problem_, curve_.face(), event.sample.u, tolerance::double_zero)) {
      add_degenerate(event);
    } else {
      doubt_unlocated(curve_, path_, event);
    }
  }

  /// Whether intervals show that no branches of this face meet near u. The determinant also changes sign
  /// where the tracer slips from one branch to another that passes very close.
  [[nodiscard]] bool is_proved_regular(const Vector& u) const {
    if (problem_.is_callback() || problem_.states() > most_states::regularity_proved) {
      return false;
    }
    Box box;
    for (Index j = 0; j < u.size(); ++j) {
      box.push_back(u[j] + Interval(-1e-3, 1e-3) * problem_.scale(j, u[j]));
    }
    return prove_faces(problem_, {curve_.face()}, box, 1000).complete;
  }

  /// The side branch of a pitchfork turns back at the branch point. This finds such a point where the
  /// determinant does not show it: because the solver gives none, or because it has a double zero. At a fold,
  /// unlike there, the number of unstable eigenvalues changes its parity.
  bool is_at_multiple_or_hidden_branch_point(const Event& event) {
    if (path_.size() < 2) {
      return false;
    }
    const ModeCount& before = path_.modes(step_of(event));
    const ModeCount& after = path_.modes(step_of(event) + 1);
    if (count_zero_eigenvalues(event.sample) > 1 && event.kind == Event::Kind::zero &&
        before.neutral + after.neutral == 0 && (before.unstable + after.unstable) % 2 == 0) {
      if (!is_near(event.sample.u, PointType::branch_point, beside_branch_point)) {
        add_degenerate(event, beside_branch_point);
      }
      return true;
    }
    // At a branch point the tangent is lost in rounding, so its test may seem to jump.
    const double reach =
        event.kind == Event::Kind::zero ? tolerance::same_bracketed_point : beside_branch_point;
    return !has_determinant(event) && count_zero_eigenvalues(event.sample) <= 1 &&
           add_simple_branch_point(event, curve_.face(), reach);
  }

  [[nodiscard]] static bool has_determinant(const Event& event) {
    return !std::isnan(event.sample.tests[EquilibriumCurve::determinant_test]);
  }

  void classify_fold(const Event& event) {
    if (is_near(event.sample.u, PointType::branch_point, tolerance::same_point)) {
      return;
    }
    const auto point = refine_on_branch(curve_, PointType::fold, event.sample, 0.0);
    // A fold can lie very near a transcritical point. At any other, this is the turn of a side branch.
    // Rounding moves that turn by about the cube root of its own size.
    const auto is_its_turn = [&](const SpecialPointOnPath& other) {
      return other.report.type == PointType::branch_point &&
             from_label<PointKind>(other.report.kind) != PointKind::transcritical &&
             problem_.distance(other.identity.place, point->u()) <
                 5 * std::cbrt(std::max(epsilon, problem_.noise().rates));
    };
    if (point && std::ranges::none_of(found_.points, is_its_turn)) {
      add_refined(event, *point);
    } else if (event.kind != Event::Kind::at_end &&
               !is_near(event.sample.u, PointType::branch_point, beside_branch_point)) {
      add_bracketed(event, PointType::fold, "the branch turns back here, but the fold is degenerate");
    }
  }

  /// Whether the eigenvalue that a test watches is a critical one at a special point.
  [[nodiscard]] bool is_critical_at(const Sample& point, Index test) const {
    double least = infinity;
    for (const Complex& z : spectrum_of(point)) {
      least = std::min(least, std::abs(z.real()));
    }
    return !(std::abs(point.tests[test]) >
             3 * least + clearance() * curve_.eigenvalue_noise(point) +
                 (problem_.is_sparse() ? 0.0 : tolerance::double_zero) * point.rate);
  }

  /// On a long line or ring, one eigenvalue after another crosses within less than the distance at which two
  /// reports are usually taken for one point.
  void keep_apart(SpecialPointOnPath& added, const Event& event) {
    for (SpecialPointOnPath& other : std::span(found_.points).first(found_.points.size() - 1)) {
      const double gap = problem_.distance(other.identity.place, added.identity.place);
      if (other.report.type == added.report.type && !is_critical_at(other.sample, event.test) &&
          gap > problem_.distance(other.sample.u, event.sample.u) / 2 + tolerance::same_point) {
        other.identity.tolerance = std::min(other.identity.tolerance, gap / 3);
        added.identity.tolerance = std::min(added.identity.tolerance, gap / 3);
      }
    }
  }

  void classify_eigenvalue(const Event& event) {
    const Spectrum spectrum = spectrum_of(event.sample);
    const Complex critical = *std::ranges::min_element(spectrum, {}, [&](const Complex& z) {
      return std::abs(z.real() - event.sample.tests[event.test]) - 1e-20 * z.imag();
    });
    const double omega = std::abs(critical.imag());
    // The zero of a costly test is located only to within its noise.
    const double noise = (curve_.is_costly(event.test) ? 100 : 1) * curve_.eigenvalue_noise(event.sample);
    if (omega <= noise + 100 * std::abs(critical.real())) {
      classify_zero_eigenvalue(event);
      return;
    }
    // At a double zero eigenvalue, rounding leaves a frequency of the square root of its own size.
    const Vector& u = event.sample.u;
    if ((is_near(u, PointType::fold, tolerance::same_point) ||
         is_near(u, PointType::branch_point, tolerance::same_point)) &&
        omega < 1e-6 * (problem_.is_sparse() ? event.sample.rate
                                             : invasion_point(problem_, u, curve_.face(), 0).rate)) {
      return;
    }
    if (!problem_.is_flow()) {
      add_crossing(event, crossing_at(problem_, u, omega));
      return;
    }
    const auto pairs = std::ranges::count_if(spectrum, [&](const Complex& z) {
      return z.imag() > noise && std::abs(z.real()) <= 1e-9 * omega + 10 * noise;
    });
    std::string obstacle =
        "the point could not be refined, as where the pair crosses at zero speed, so no normal form is given";
    if (pairs > 1) {
      obstacle = fmt::format("{} pairs of eigenvalues cross together, so there is no l1", pairs);
    } else if (curve_.lies_on_kink(u)) {
      add_hopf_on_kink(event, omega);
      return;
    } else if (const auto point = refine_on_branch(curve_, PointType::hopf, event.sample, omega)) {
      add_refined(event, *point);
      return;
    }
    add_bare_hopf(event, omega, obstacle);
  }

  void add_crossing(const Event& event, const ModeCrossing& crossing) {
    if (curve_.lies_on_kink(crossing.u)) {
      add_bracketed(event, crossing.type, "the equations are not smooth here, so there is no normal form");
    } else {
      add(event, describe_crossing(problem_, crossing), identity_of(problem_, crossing), event.sample.rate);
    }
  }

  Values& add_bare_hopf(const Event& event, double omega, const std::string& obstacle) {
    Values& coefficients = add_bracketed(event, PointType::hopf, obstacle).coefficients;
    coefficients.insert(coefficients.begin(), {{"omega", omega}, {"l1", undefined}, {"l2", undefined}});
    return coefficients;
  }

  /// Formulas give the Jacobian of one side. The differences of a callback give the mean of both, whose
  /// eigenvalues cross near where the motion around the kink changes its stability, so cycles can be started.
  void add_hopf_on_kink(const Event& event, double omega) {
    if (!problem_.is_callback()) {
      add_bare_hopf(event, omega,
                    "the equations are not smooth here, so there is no l1, and the cycles are not traced");
      return;
    }
    add_bare_hopf(event, omega,
                  "the equilibrium lies on a kink, so there is no l1, and the place is that for the mean of "
                  "the slopes on both sides")
        .push_back({"period", 2 * pi / omega});
    if (auto point = estimate_singularity(problem_, PointType::hopf, event.sample.u, curve_.face(), omega)) {
      found_.points.back().identity.solution = std::move(*point);
    }
  }

  /// A real eigenvalue at zero belongs to a fold or a branch point. The other tests miss an even number of
  /// them, whether they cross together or one after another within a step.
  void classify_zero_eigenvalue(const Event& event) {
    const auto has_this_zero = [&](const SpecialPointOnPath& point) {
      return (point.report.type == PointType::fold || point.report.type == PointType::branch_point) &&
             problem_.distance(point.identity.place, event.sample.u) <
                 problem_.noise().of_slopes(tolerance::same_bracketed_point) &&
             (problem_.is_callback() || is_critical_at(point.sample, event.test));
    };
    if (std::ranges::any_of(found_.points, has_this_zero)) {
      return;
    }
    // On a fine grid the next eigenvalue is close, but this one has been located to within its noise.
    const bool is_multiple =
        count_zero_eigenvalues(event.sample, problem_.is_sparse() ? 0.0 : tolerance::double_zero) > 1;
    // With a determinant, a single zero that is neither is left to the check on changes of stability.
    if ((is_multiple ||
         (!add_simple_branch_point(event, curve_.face(), beside_branch_point) && !has_determinant(event))) &&
        event.kind != Event::Kind::at_end) {
      add_degenerate(event);
    }
  }

  EquilibriumCurve& curve_;
  const Problem& problem_;
  const Trace& trace_;
  const Path& path_;
  Findings found_;
};

}  // namespace

Findings EquilibriumCurve::find_special_points(Trace& trace) {
  if (problem().is_sparse()) {
    limit_crossings(trace.path);
  }
  return PointFinder(*this, trace).run();
}

}  // namespace arcfold
