#include "continuation/equilibria/equilibrium_points.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/points/branch_point.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/refine.hpp"

namespace arcfold {
namespace {

using Test = EquilibriumCurve::Test;

/// Above this the defining systems cost more than they add: bracketing alone gives nearly all digits.
constexpr Index most_states_refined = 60;

/// Turns the zeros of tests into special points. One point can be the zero of several tests, so they are
/// read in order of precedence: kinks, branch points, folds, and then what is left of the eigenvalues.
class Marker {
 public:
  Marker(EquilibriumCurve& curve, DiagramBuilder& builder)
      : curve_(curve), problem_(curve.problem()), builder_(builder) {}

  std::vector<SpecialPointOnPath> run(const Trace& trace, std::vector<Event> events) {
    if (is_vertical(curve_, trace.path)) {
      builder_.note(
          fmt::format("A whole branch of equilibria lies at {} = {:.10g}, so they are not isolated there.",
                      problem_.name(problem_.states()), trace.path.view(0, &Sample::row)[0]));
      std::erase_if(events,
                    [this](const Event& event) { return curve_.meaning(event.test).first == Test::fold; });
    }
    drop_singular_stretches(events);
    for (const Test test : {Test::kink, Test::plane, Test::crossing, Test::fold, Test::real_part}) {
      for (const Event& event : events) {
        const auto [watched, which] = curve_.meaning(event.test);
        if (watched == test &&
            (test == Test::kink || (!event.jumps && !is_near(event, PointType::kink, 3e-5)))) {
          mark(event, test, which);
        }
      }
      if (test == Test::kink) {
        mark_final_kinks(trace);
      }
    }
    return std::move(landmarks_);
  }

 private:
  /// Along multiple roots, or far out on an asymptote, the determinant is rounding noise and changes sign
  /// every few steps. No test means anything there.
  void drop_singular_stretches(std::vector<Event>& events) {
    std::vector<double> crossings;
    for (const Event& event : events) {
      if (curve_.meaning(event.test).first == Test::crossing) {
        crossings.push_back(event.position);
      }
    }
    const auto is_noise = [&](const Event& event) {
      return std::ranges::upper_bound(crossings, event.position + 40) -
                 std::ranges::lower_bound(crossings, event.position - 40) >=
             8;
    };
    if (const auto first = std::ranges::find_if(events, is_noise); first != events.end()) {
      builder_.warn(fmt::format(
          "a branch is singular to within rounding from {} on, and no special points are given where it is",
          problem_.describe(first->sample.u)));
      std::erase_if(events, is_noise);
    }
  }

  void mark(const Event& event, Test test, Index which) {
    switch (test) {
      case Test::kink: mark_kink(event, which); break;
      case Test::plane: mark_invasion(event, which); break;
      case Test::crossing: mark_crossing(event); break;
      case Test::fold: mark_fold(event); break;
      case Test::real_part: mark_eigenvalue(event); break;
    }
  }

  [[nodiscard]] bool is_near(const PathPoint& event, PointType type, double distance,
                             std::string_view unless_kind = "-") const {
    return std::ranges::any_of(landmarks_, [&](const SpecialPointOnPath& landmark) {
      const SpecialPoint& point = builder_.result.points[landmark.point];
      return point.type == type && point.kind != unless_kind &&
             problem_.distance(builder_.entries[landmark.point].place, event.sample.u) < distance;
    });
  }

  void record(const PathPoint& event, std::size_t point) {
    if (std::ranges::any_of(landmarks_, [&](const SpecialPointOnPath& other) {
          return other.point == point && std::abs(other.position - event.position) < 1;
        })) {
      return;
    }
    SpecialPointOnPath landmark{event, point};
    const Spectrum& spectrum = builder_.result.points[point].eigenvalues;
    const auto& singularity = builder_.entries[point].singularity;
    curve_.write_place(builder_.entries[point].place, landmark.sample.row);
    if (singularity) {
      landmark.sample.row.tail(1)[0] =
          static_cast<double>(count_unstable(spectrum, 1e-3 * singularity->rate));
    }
    store_spectrum(spectrum, landmark.sample);
    landmarks_.push_back(std::move(landmark));
  }

  /// u moved onto the invariant planes and the ends of the range that it all but lies on.
  [[nodiscard]] Vector tidied(Vector u) const {
    const Index p = problem_.states();
    problem_.snap_to_invariant_planes(u, 1e-9);
    for (const double mark : {problem_.lower()[p], problem_.upper()[p], 0.0}) {
      u[p] = std::abs(u[p] - mark) < 1e-9 * problem_.scale(p, mark) ? mark : u[p];
    }
    return u;
  }

  /// Enters a point that has no regular defining system, at the place that bracketing gave.
  void record_rough(const PathPoint& event, PointType type,
                    const std::function<void(SpecialPoint&)>& annotate) {
    const Vector u = tidied(event.sample.u);
    record(event, builder_.add(type, {u, problem_.scale(u), 1e-4}, [&] {
      SpecialPoint point = describe_place(problem_, type, u);
      annotate(point);
      return point;
    }));
  }

  void mark_kink(const PathPoint& event, Index which) {
    record_rough(event, PointType::kink, [&](SpecialPoint& point) {
      point.kind = problem_.system().kinks()[which];
      point.note =
          "the equations are not smooth here, so the branch may turn or change its stability without a "
          "bifurcation";
    });
  }

  /// A branch that stops at a jump never changes the sign of its test.
  void mark_final_kinks(const Trace& trace) {
    for (const Index side : {0, 1}) {
      if (trace.ends.at(side).reason != "KINK") {
        continue;
      }
      const Index end = side * (trace.path.size() - 1);
      const Index kinks = std::ssize(problem_.system().kinks());
      Index nearest = 0;
      trace.path.view(end, &Sample::tests).tail(kinks).cwiseAbs().minCoeff(&nearest);
      mark_kink({static_cast<double>(end), trace.path[end]}, nearest);
    }
  }

  void mark_invasion(const Event& event, Index invader) {
    Vector u = event.sample.u;
    u[invader] = 0.0;
    const Face face = problem_.snap_to_invariant_planes(u, 1e-9);
    if (problem_.system().plane(invader) != Plane::factored) {
      mark_crossing(event, invader);
    } else if (const auto point = refine(problem_, invasion_point(problem_, u, face, invader), 1e-6)) {
      record(event, builder_.add(problem_, *point));
    } else {
      mark_degenerate(event);
    }
  }

  void mark_crossing(const Event& event, Index released = -1) {
    Face face = curve_.face();
    if (released >= 0) {
      face[released] = false;
    }
    auto point =
        refine(problem_, estimate_singularity(problem_, PointType::branch_point, event.sample.u, face), 1e-2);
    if (point && is_true_crossing(problem_, *point)) {
      problem_.snap_to_invariant_planes(point->z, 1e-9);
      record(event, builder_.add(problem_, *point));
    } else if (!event.at_end && (released >= 0 || !are_proved_regular(event.sample.u))) {
      mark_degenerate(event);
    }
  }

  /// Whether intervals show that no branches of this face meet near u. The determinant also changes sign
  /// where the tracer slips from one branch to another that passes very close.
  [[nodiscard]] bool are_proved_regular(const Vector& u) const {
    if (problem_.system().plain()->is_callback() || problem_.states() > 10) {
      return false;
    }
    Box box;
    for (Index j = 0; j < u.size(); ++j) {
      box.push_back(u[j] + Interval(-1e-3, 1e-3) * problem_.scale(j, u[j]));
    }
    return prove_face(problem_, curve_.face(), box, 1000).complete;
  }

  void mark_degenerate(const Event& event) {
    // Where a branch only runs into a singularity of the equations, there is no spectrum to speak of.
    if (!event.sample.spectrum.allFinite() || !is_defined_at(problem_, tidied(event.sample.u))) {
      return;
    }
    record_rough(event, PointType::branch_point, [](SpecialPoint& point) {
      point.kind = "degenerate";
      point.note =
          "this is no simple branch point: several eigenvalues or branches meet here, and fewer digits may "
          "be right";
    });
  }

  void mark_fold(const Event& event) {
    // The side branch of a pitchfork turns back at the branch point, and that is no fold.
    if (is_near(event, PointType::branch_point, 1e-9)) {
      return;
    }
    const auto point = refined(PointType::fold, event, 0.0);
    const bool is_regular =
        point && !is_near({0.0, {.u = point->u()}}, PointType::branch_point, 1e-6, "transcritical");
    if (is_regular) {
      record(event, builder_.add(problem_, *point));
    } else if (!event.at_end && !is_near(event, PointType::branch_point, 1e-2)) {
      record_rough(event, PointType::fold, [](SpecialPoint& fold) {
        fold.note = "the branch turns back here, but the fold is degenerate";
      });
    }
  }

  void mark_eigenvalue(const Event& event) {
    const Spectrum spectrum = spectrum_of(event.sample);
    const double size = event.sample.noise[event.test] / (500 * epsilon);
    const Complex critical = *std::ranges::min_element(spectrum, {}, [&](const Complex& z) {
      return std::abs(z.real() - event.sample.tests[event.test]) - 1e-20 * z.imag();
    });
    const double omega = std::abs(critical.imag());
    if (omega <= 1e-13 * size + 100 * std::abs(critical.real())) {
      // One real eigenvalue belongs to a fold or branch point; an even number leaves the other tests unmoved.
      const auto zeros =
          std::ranges::count_if(spectrum, [&](const Complex& z) { return std::abs(z) <= 1e-7 * size; });
      if (zeros > 1 && !event.at_end && !is_near(event, PointType::fold, 1e-4) &&
          !is_near(event, PointType::branch_point, 1e-4)) {
        mark_degenerate(event);
      }
      return;
    }
    // At a double zero eigenvalue, rounding leaves a frequency of the square root of its own size.
    if (omega < 1e-6 * invasion_point(problem_, event.sample.u, curve_.face(), 0).rate &&
        is_near(event, PointType::fold, 1e-9)) {
      return;
    }
    const auto pairs = std::ranges::count_if(spectrum, [&](const Complex& z) {
      return z.imag() > 0 && std::abs(z.real()) <= 1e-9 * omega + 1e-12 * size;
    });
    std::string obstacle;
    if (pairs > 1) {
      obstacle = fmt::format(
          "{} pairs of eigenvalues cross together, so there is no l1, and their cycles are not traced",
          pairs);
    } else if (curve_.lies_on_kink(event.sample.u)) {
      obstacle = "the equations are not smooth here, so there is no l1, and the cycles are not traced";
    } else if (const auto point = refined(PointType::hopf, event, omega)) {
      record(event, builder_.add(problem_, *point));
      return;
    }
    record_rough(event, PointType::hopf, [&](SpecialPoint& point) {
      point.coefficients = {{"omega", omega}, {"l1", undefined}, {"l2", undefined}};
      point.note = obstacle.empty() ? "the point could not be refined, as where the pair crosses at zero "
                                      "speed, so no normal form is given"
                                    : obstacle;
    });
  }

  [[nodiscard]] std::optional<Singularity> refined(PointType type, const Event& event, double omega) const {
    auto estimate = estimate_singularity(problem_, type, event.sample.u, curve_.face(), omega);
    return problem_.states() > most_states_refined ? estimate : refine(problem_, std::move(estimate), 1e-5);
  }

  EquilibriumCurve& curve_;
  const Problem& problem_;
  DiagramBuilder& builder_;
  std::vector<SpecialPointOnPath> landmarks_;
};

}  // namespace

std::vector<SpecialPointOnPath> mark_equilibria(EquilibriumCurve& curve, const Trace& trace,
                                                std::vector<Event> events, DiagramBuilder& builder) {
  return Marker(curve, builder).run(trace, std::move(events));
}

}  // namespace arcfold
