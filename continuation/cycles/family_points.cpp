// The special points on a family of cycles.

#include <map>

#include <fmt/format.h>

#include "continuation/cycles/cycle_family.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/engine/tracer.hpp"

namespace arcfold {
namespace {

/// Whether the parameter hardly moves in the step from sample i, as in a canard.
bool is_flat(const CycleFamily& family, const Path& path, Index i) {
  const Sample before = path[i];
  const Sample after = path[i + 1];
  const double length = std::min(family.control().max, before.amplitude);
  // Beside a Hopf point the errors of the mesh move the parameter in proportion to the amplitude, and the
  // cycle only with its square. That counts where they also hide the multiplier.
  const auto is_hidden = [](const Sample& sample) {
    return sample.amplitude < 5e-3 &&
           std::abs(sample.tests[CycleCurve::fold_test]) < sample.noise[CycleCurve::fold_test];
  };
  return std::abs(after.u[0] - before.u[0]) +
             length * std::min(std::abs(before.tangent[0]), std::abs(after.tangent[0])) <
         (is_hidden(before) && is_hidden(after) ? 1000 : 30) * family.parameter_noise(before);
}

/// Whether the parameter turns back in that step, by more than its error.
bool turns(const CycleFamily& family, const Path& path, Index i) {
  return path.slope(i, 0) * path.slope(i + 1, 0) < 0 && !is_flat(family, path, i);
}

/// Whether a fold in that step is better located by the turn than by its multiplier. A multiplier can pass 1
/// too fast to be followed, and a parameter can turn by little more than its error.
bool is_fold_at_turn(const CycleFamily& family, const Path& path, Index i) {
  if (!turns(family, path, i) || !has_full_order(family.problem())) {
    return false;
  }
  constexpr Index test = CycleCurve::fold_test;
  const Sample before = path[i];
  const Sample after = path[i + 1];
  const double error_by_turn = family.parameter_noise(before) /
                               (family.control().max * std::abs(after.tangent[0] - before.tangent[0]));
  const double error_by_multiplier =
      std::max(before.noise[test], after.noise[test]) / std::abs(after.tests[test] - before.tests[test]);
  return !(before.tests[test] * after.tests[test] < 0 && error_by_turn > std::max(error_by_multiplier, 1e-6));
}

class PointFinder {
 public:
  PointFinder(CycleFamily& family, const Path& path)
      : family_(family), problem_(family.problem()), path_(path) {}

  void add_points_on_path() {
    if (is_vertical(family_, path_)) {
      found.notes.push_back(fmt::format(
          "A whole family of cycles lies at {} = {:.10g}, as around a centre. They are not limit cycles.",
          problem_.name(problem_.states()), path_.view(0, &Sample::u)[0]));
      return;
    }
    std::map<Index, std::vector<Event>> by_step;
    for (Event& event : find_events(family_, path_)) {
      const Index step = std::min(static_cast<Index>(event.position), path_.size() - 2);
      if (event.kind == Event::Kind::unlocated && !is_flat(family_, path_, step)) {
        doubt_unlocated(family_, path_, event);
      } else if (event.kind == Event::Kind::zero) {
        by_step[step].push_back(std::move(event));
      }
    }
    // What is passed over here raises a doubt if the stability changes there, as on every branch.
    for (Index i = 0; i + 1 < path_.size(); ++i) {
      add_points_in_step(i, by_step);
    }
    if (!problem_.system().is_smooth()) {
      add_folds_at_turns();
    }
  }

  Findings found;

 private:
  /// The zeros in step i at which a real multiplier passes 1 or -1, by the test for that. Two that pass
  /// together leave its sign as it is, and show only in their moduli.
  [[nodiscard]] static std::vector<Event> real_crossings(Index i,
                                                         const std::map<Index, std::vector<Event>>& by_step,
                                                         Index test) {
    const double target = test == CycleCurve::fold_test ? 1.0 : -1.0;
    const auto is_critical = [=](const Complex& z) {
      return std::abs(z - target) < tolerance::critical_multiplier;
    };
    std::vector<Event> zeros;
    std::vector<Event> in_moduli;
    for (auto step = by_step.lower_bound(i - 1); step != by_step.upper_bound(i + 1); ++step) {
      for (const Event& event : step->second) {
        const Spectrum multipliers = spectrum_of(event.sample);
        if (event.test == test && std::ranges::any_of(multipliers, is_critical)) {
          zeros.push_back(event);
        } else if (event.test >= CycleCurve::first_modulus && step->first == i && !is_torus(event) &&
                   is_critical(multipliers[event.test - CycleCurve::first_modulus]) &&
                   (in_moduli.empty() || event.position > in_moduli.back().position + 1e-3)) {
          in_moduli.push_back(event);
        }
      }
    }
    if (zeros.empty()) {
      return in_moduli;
    }
    std::erase_if(zeros, [&](const Event& zero) {
      return !by_step.contains(i) || std::ranges::count(by_step.at(i), zero.position, &Event::position) == 0;
    });
    return zeros;
  }

  [[nodiscard]] static bool is_torus(const Event& event) {
    return event.test >= CycleCurve::first_modulus &&
           std::abs(spectrum_of(event.sample)[event.test - CycleCurve::first_modulus].imag()) > 1e-5;
  }

  void add_points_in_step(Index i, const std::map<Index, std::vector<Event>>& by_step) {
    const auto add_critical = [&](Event event, PointType type) {
      event.sample.modes = count_multipliers(spectrum_of(event.sample), tolerance::critical_multiplier);
      add(std::move(event), type);
    };
    for (const Event& event : by_step.contains(i) ? by_step.at(i) : std::vector<Event>{}) {
      if (is_torus(event)) {
        add_critical(event, PointType::torus);
      }
    }
    for (const Event& event : real_crossings(i, by_step, CycleCurve::flip_test)) {
      add_critical(event, PointType::period_doubling);
    }
    if (turns(family_, path_, i) && !confirms_turn(i)) {
      return;
    }
    std::vector<Event> zeros = real_crossings(i, by_step, CycleCurve::fold_test);

    if (is_fold_at_turn(family_, path_, i) && family_.may_work() && zeros.size() < 2) {
      zeros = zeros_at_turn(i);
    }
    if (zeros.size() == 2 && slope(i) * slope(i + 1) < 0 && is_side_of_pitchfork(i, zeros)) {
      add_tip_of_pitchfork(i, zeros.front(), std::nullopt);
      return;
    }
    const std::vector<std::optional<PointType>> types = types_at_multiplier_one(i, zeros);
    for (std::size_t k = 0; k < zeros.size(); ++k) {
      if (types[k] == PointType::cycle_branch_point) {
        take_tangent_of_step(i, zeros[k].sample);
      }
      if (types[k] && (types[k] != PointType::cycle_fold || !has_fold_near(zeros[k].sample))) {
        add_critical(zeros[k], *types[k]);
      }
    }
  }

  [[nodiscard]] double slope(Index j) const { return path_.slope(j, 0); }

  /// The tracer takes a tangent before its last Newton step, so very small slopes are computed again.
  [[nodiscard]] bool confirms_turn(Index i) const {
    const double scale = problem_.scale(problem_.states(), path_.view(i, &Sample::u)[0]);
    if (std::abs(slope(i + 1) - slope(i)) > 1e-3 * scale || !family_.may_work()) {
      return true;
    }
    Segment segment(family_, path_, i);
    const auto exact = [&](double s) {
      const auto sample = segment.at(s);
      return sample ? (*sample)->tangent[0] : undefined;
    };
    const double first = exact(0.0);
    return !(first * exact(1.0) > 0);
  }

  /// Where the parameter turns. That is the fold itself, however fast the multiplier passes 1 there.
  [[nodiscard]] PathPoint turn_in(Index i) const {
    const double rounding = 1e-10 * std::abs(slope(i + 1) - slope(i));
    PathPoint turn = Segment(family_, path_, i)
                         .zero_of(
                             [=](const Sample& sample) {
                               return std::abs(sample.tangent[0]) < rounding ? 0.0 : sample.tangent[0];
                             },
                             {0.0, 1.0, slope(i), slope(i + 1)});
    turn.position += static_cast<double>(i);
    return turn;
  }

  /// The fold at which the parameter turns in step i. If the test of a multiplier 1 has one sign at both
  /// ends, a branch point may lie beside it, with the other sign between them. Or else the family is the side
  /// of a pitchfork, and the turn is a branch point of the other family.
  [[nodiscard]] std::vector<Event> zeros_at_turn(Index i) {
    const PathPoint turn = turn_in(i);
    const auto test = [](const Sample& sample) { return sample.tests[CycleCurve::fold_test]; };
    const std::array ends{test(path_[i]), test(path_[i + 1])};
    if (ends[0] * ends[1] < 0 && is_clear(CycleCurve::fold_test, i) &&
        is_clear(CycleCurve::fold_test, i + 1)) {
      return {{turn}};
    }
    if (!may_have_multiplier_one(i, turn.sample)) {
      return {};
    }
    Segment segment(family_, path_, i);
    for (const double offset : {0.1, -0.1, 1e-2, -1e-2, 1e-3, -1e-3, 1e-4, -1e-4, 1e-5, -1e-5}) {
      const double s = turn.position - static_cast<double>(i) + offset;
      const auto between =
          s > 0 && s < 1 && ends[0] * ends[1] > 0 && may_branch(i) ? segment.at(s) : Failure{};
      if (between && test(**between) * ends[0] < 0 &&
          std::abs(test(**between)) > (*between)->noise[CycleCurve::fold_test]) {
        const double there = test(**between);
        std::vector<Event> zeros{
            {turn},
            {segment.zero_of(test, offset > 0 ? Segment::Bracket{s, 1.0, there, ends[1]}
                                              : Segment::Bracket{0.0, s, ends[0], there})}};
        zeros.back().position += static_cast<double>(i);
        std::ranges::sort(zeros, {}, &Event::position);
        return zeros;
      }
    }
    if (may_be_fold(turn, 0.02)) {
      return {{turn}};
    }
    add_tip_of_pitchfork(i, turn, turn);
    return {};
  }

  /// As `CycleCurve::is_fold`. Where that cannot be told, the point is not called a branch point, and a doubt
  /// is logged.
  [[nodiscard]] bool may_be_fold(const PathPoint& point, double least) const {
    const Outcome<bool> is_fold = family_.is_fold(point.sample, least);
    if (!is_fold) {
      doubt_unlocated(family_, path_, {point}, is_fold.failure());
    }
    return !is_fold || *is_fold;
  }

  /// In a canard the errors of the mesh alone can turn the parameter, with no multiplier near 1.
  [[nodiscard]] bool may_have_multiplier_one(Index i, const Sample& turn) const {
    constexpr Index test = CycleCurve::fold_test;
    const auto differs = [&](Index j) {
      return !(path_.view(j, &Sample::tests)[test] * turn.tests[test] > 0 && is_clear(test, j));
    };
    return differs(i) || differs(i + 1) ||
           std::ranges::any_of(spectrum_of(turn), [](const Complex& z) { return std::abs(z - 1.0) < 0.1; }) ||
           (i > 0 && !is_flat(family_, path_, i - 1) && differs(i - 1)) ||
           (i + 2 < path_.size() && !is_flat(family_, path_, i + 1) && differs(i + 2));
  }

  /// The equations are singular there, so the other family locates the point better. Where no multiplier
  /// confirms it, the family has turned all the same.
  void add_tip_of_pitchfork(Index i, PathPoint tip, const std::optional<PathPoint>& known_turn) {
    const auto is_one = [](const Complex& z) { return std::abs(z - 1.0) < tolerance::critical_multiplier; };
    if (std::ranges::any_of(spectrum_of(tip.sample), is_one)) {
      take_tangent_of_step(i, tip.sample);
      tip.sample.modes = count_multipliers(spectrum_of(tip.sample), tolerance::critical_multiplier);
      add(std::move(tip), PointType::cycle_branch_point, 300 * tolerance::same_cycle_point);
    } else if (const PathPoint turn = known_turn ? *known_turn : turn_in(i); may_be_fold(turn, 0.02)) {
      add(turn, PointType::cycle_fold);
    } else {
      doubt_unlocated(family_, path_, {turn}, {Cause::singular, "its multipliers are lost in their errors"});
    }
  }

  /// At a branch point the tangent is not unique, and this family's is that of its samples.
  void take_tangent_of_step(Index i, Sample& sample) const {
    Sample beside = path_[is_same_mesh(path_.view(i + 1, &Sample::mesh), sample.mesh) ? i + 1 : i];
    family_.transfer(beside, sample);
    sample.tangent = beside.tangent;
  }

  /// Whether a test is beyond its noise at sample i.
  [[nodiscard]] bool is_clear(Index test, Index i) const {
    return std::abs(path_.view(i, &Sample::tests)[test]) > path_.view(i, &Sample::noise)[test];
  }

  /// A multiplier that crosses 1 is a fold if the parameter reverses there, and a branch point if the
  /// parameter does not act on its mode. Any other crossing is an error of the multiplier, beside a fold or a
  /// Hopf point.
  [[nodiscard]] std::vector<std::optional<PointType>> types_at_multiplier_one(
      Index i, const std::vector<Event>& zeros) const {
    std::vector<std::optional<PointType>> types(zeros.size());
    double before = slope(i);
    for (std::size_t k = 0; k < zeros.size(); ++k) {
      const double after = k + 1 == zeros.size() ? slope(i + 1) : slope_between(i, zeros[k], zeros[k + 1]);
      if (is_flat(family_, path_, i)) {
        types[k] = is_fold_in_canard(i, zeros[k]) ? std::optional(PointType::cycle_fold) : std::nullopt;
      } else if (before * after < 0) {
        types[k] = PointType::cycle_fold;
      } else if (may_branch(i) && !may_be_fold(zeros[k], 1e-3)) {
        types[k] = PointType::cycle_branch_point;
      }
      before = after;
    }
    return types;
  }

  [[nodiscard]] double slope_between(Index i, const Event& first, const Event& second) const {
    Segment segment(family_, path_, i);
    const auto middle = segment.at((first.position + second.position) / 2 - static_cast<double>(i));
    return middle ? (*middle)->tangent[0] : second.sample.u[0] - first.sample.u[0];
  }

  /// The side branch of a pitchfork turns once where its multiplier only touches 1, and the other family has
  /// that point. The errors of the mesh make two zeros of it, very near each other. At a true fold and a true
  /// branch point that are so near, a second multiplier passes 1.
  [[nodiscard]] bool is_side_of_pitchfork(Index i, const std::vector<Event>& zeros) const {
    const auto distances = [](const Sample& sample) {
      auto all = list_of(spectrum_of(sample), [](const Complex& z) { return std::abs(z - 1.0); });
      std::ranges::sort(all);
      return all;
    };
    const std::vector<double> there = distances(zeros[0].sample);
    return zeros[1].position - zeros[0].position < 0.2 &&
           (there.size() < 2 || there[1] > 3 * std::max(distances(path_[i])[0], distances(path_[i + 1])[0]));
  }

  /// Where the parameter hardly moves, a zero is a fold only if the test is clearly not zero at a
  /// neighbouring sample or the parameter has a local extremum. Otherwise it may be noise, as it is beside a
  /// degenerate Hopf point.
  [[nodiscard]] bool is_fold_in_canard(Index i, const Event& event) const {
    const double error_of_rows = problem_.noise().of_double_root(1e-5);
    const auto at = [&](Index j) { return path_.view(j, &Sample::u)[0]; };
    const double scale = problem_.scale(problem_.states(), at(i));
    const auto is_large = [&](Index j) {
      return std::abs(path_.view(j, &Sample::tests)[event.test]) > error_of_rows;
    };
    const double rise = event.sample.u[0] - at(std::max<Index>(i - 1, 0));
    const double fall = event.sample.u[0] - at(std::min(i + 2, path_.size() - 1));
    const bool is_extreme = rise * fall > 0 && std::min(std::abs(rise), std::abs(fall)) >
                                                   problem_.noise().of_rates(1e-14) * scale;
    return is_large(i) || is_large(i + 1) || is_extreme;
  }

  /// Noise and kinks blur a multiplier, which may then cross 1 beside a fold, or where it only comes near.
  /// At a branch point in the step from sample i it passes clearly through. In the plane there is none,
  /// but the responses of one forced state can cross.
  [[nodiscard]] bool may_branch(Index i) const {
    if (has_full_order(problem_) && problem_.noise().rates < 1e-13) {
      return problem_.states() > 2 || problem_.is_forced();
    }
    const Index first = std::max<Index>(i - 2, 0);
    const Index last = std::min(i + 3, path_.size() - 1);
    const auto test = [&](Index j) { return path_.view(j, &Sample::tests)[CycleCurve::fold_test]; };
    return (problem_.states() - problem_.conservation().size() > 2 || problem_.is_forced()) &&
           test(first) * test(last) < 0 && slope(first) * slope(last) > 0;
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
    const Index i = way * slope(extreme) > 0 ? extreme : extreme - 1;
    PathPoint fold{static_cast<double>(extreme), path_[extreme]};
    if (slope(i) * slope(i + 1) < 0) {
      fold = turn_in(i);
    }
    fold.sample.modes.unstable = std::min(path_.modes(i).unstable, path_.modes(i + 1).unstable);
    add(fold, PointType::cycle_fold);
  }

  void add(PathPoint where, PointType type, double accuracy = tolerance::same_cycle_point) {
    if (auto point = family_.bifurcation_at(where, type, accuracy)) {
      found.points.push_back(std::move(*point));
    } else {
      doubt_unlocated(family_, path_, {std::move(where)}, point.failure());
    }
  }

  CycleFamily& family_;
  const Problem& problem_;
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
  auto start = sample_through(guess);
  if (!start && type == PointType::period_doubling) {
    // Next to the doubling at which its own family begins, the cycle would be drawn to that of half its
    // period. So the difference between its halves is held, and not the parameter.
    const Vector shifted = guess.mesh.sample(
        guess.u.head(2), [&](double phase, Vector& x) { guess.mesh.at(guess.u, phase + 0.5, x); });
    start = sample_at(guess, guess.u - shifted);
  }
  if (!start) {
    return start.failure();
  }

  const auto distance = [&](const SpecialPointOnPath& point) {
    return point.report.type == type ? std::abs(point.sample.place[0] - parameter) : infinity;
  };
  // A multiplier that sweeps past the unit circle within a tiny part of a step shows only in much shorter
  // ones.
  for (const auto& [first_step, steps] : {std::pair(control().initial, 3), std::pair(1e-6, 12)}) {
    StepControl few = control();
    few.initial = first_step;
    few.most_steps = steps;
    const Trace near = trace(*this, *start, few);
    PointFinder finder(*this, near.path);
    finder.add_points_on_path();
    if (const auto nearest = std::ranges::min_element(finder.found.points, {}, distance);
        nearest != finder.found.points.end() && distance(*nearest) <= reach) {
      return std::move(*nearest);
    }
  }
  return Failure{Cause::other_solution, fmt::format("its family has no {} there", type_noun(type))};
}

/// The tests at 1 and -1 show what a single real multiplier does.
bool CycleFamily::may_dip(Index test, const Path::View& tests) const {
  return test < first_modulus || (test + 1 < tests.size() && std::abs(tests[test] - tests[test + 1]) < 1e-6);
}

bool CycleFamily::is_worth_locating(Index test, const Path& path, Index i) const {
  const Path::View before = path.view(i, &Sample::tests);
  const Path::View after = path.view(i + 1, &Sample::tests);
  const auto changes = [&](Index k) { return before[k] * after[k] < 0; };
  if (test == fold_test && is_fold_at_turn(*this, path, i)) {
    return false;
  }
  if (test >= first_modulus) {
    return std::ssize(positions_where(before.size() - first_modulus,
                                      [&](Index k) { return changes(first_modulus + k); })) > 1 ||
           !(changes(fold_test) || changes(flip_test));
  }
  // A multiplier that sweeps from a huge value to a huge one of the other sign passes the unit circle within
  // less than its own error.
  const double noise = std::max(path.view(i, &Sample::noise)[first_modulus], 1e-9);
  return !(changes(fold_test) && changes(flip_test) &&
           std::min(before[first_modulus], after[first_modulus]) > -std::log(noise) + 3);
}

/// That is the product of 1 + |mu| over the multipliers. Without it a test is their characteristic
/// polynomial.
double CycleFamily::log_of_divisor(Index test, const Path::View& tests) const {
  const auto logarithms = tests.tail(tests.size() - first_modulus).array();
  return test < first_modulus ? (logarithms.max(0.0) + (-logarithms.abs()).exp().log1p()).sum() : 0.0;
}

Findings CycleFamily::find_special_points(Trace& trace) {
  PointFinder finder(*this, trace.path);
  finder.add_points_on_path();
  for (Index side = trace.has_origin ? 1 : 0;
       side < 2 && trace.path.size() > 1 && !problem().monitor().is_overdue(); ++side) {
    add_points_at_end(trace, side, finder.found.points);
  }
  return std::move(finder.found);
}

}  // namespace arcfold
