#include "continuation/engine/explorer.hpp"

#include <fmt/format.h>

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/engine/user_points.hpp"
#include "continuation/problem/tasks.hpp"

namespace arcfold {
namespace {

bool is_cut_short(const Trace& trace) {
  return std::ranges::any_of(trace.ends, [](const End& end) { return stops_short(end.reason); });
}

class Explorer {
 public:
  Explorer(const Problem& problem, DiagramBuilder& diagram, const Plan& plan, Exploration earlier)
      : problem_(problem), diagram_(diagram), plan_(plan), done_(std::move(earlier)) {
    done_.fates.clear();
    if (!done_.uncharged) {
      done_.uncharged = std::make_unique<Problem>(problem.fork());
    }
  }

  Exploration run() && {
    for (std::size_t k = 0; k <= plan_.sources.size() && !problem_.monitor().stopped(); ++k) {
      if (k > 0) {
        follow(plan_.sources[k - 1](done_));
      }
      if (k >= plan_.switches_after) {
        switch_branches();
      }
    }
    log_doubts();
    return std::move(done_);
  }

 private:
  /// A start that waits for its turn.
  struct Candidate : Start {
    std::size_t seed;
    Match match = Match::none;
    std::size_t compared = 0;  ///< With this many of the traced branches.
  };

  /// What a task has found, before any of it is in the diagram.
  struct Traced {
    std::unique_ptr<Curve> curve;
    Trace trace{};
    Findings findings{};
  };

  void switch_branches() {
    while (plan_.seeds_at && done_.switched < diagram_.entries.size() && !problem_.monitor().stopped()) {
      std::vector<Seed> seeds;
      for (; done_.switched < diagram_.entries.size() && !problem_.monitor().stopped(); ++done_.switched) {
        if (!is_users(diagram_.result.points[done_.switched].type)) {
          append(seeds, plan_.seeds_at(done_.switched));
        }
      }
      follow(std::move(seeds));
    }
  }

  void set_fate(std::size_t seed, Fate fate) { done_.fates[seed] = std::max(done_.fates[seed], fate); }

  [[nodiscard]] bool has_its_branch(std::size_t seed) const {
    const Seed& each = seeds_[seed];
    return (each.point && done_.origins.contains(*each.point)) ||
           (each.generation > 0 && each.expected && has_traced(*each.expected));
  }

  std::vector<Candidate> start_all(std::vector<Seed> seeds) {
    std::vector<Candidate> candidates;
    for (Seed& each : seeds) {
      const std::size_t seed = seeds_.size();
      seeds_.push_back(std::move(each));
      done_.fates.push_back(has_its_branch(seed) ? Fate::known : Fate::failed);
      if (has_its_branch(seed) || problem_.monitor().is_overdue() || problem_.monitor().stopped()) {
        continue;
      }
      auto starts = seeds_[seed].start();
      if (!starts) {
        failures_.emplace_back(seed, starts.failure());
        continue;
      }
      set_fate(seed, Fate::outside);
      for (Start& start : *starts) {
        if (start.sample.is_inside()) {
          orient(start, problem_.options().direction);
          candidates.push_back({std::move(start), seed});
        }
      }
    }
    for (const Candidate& candidate : candidates) {
      candidate.curve->release_memory();
    }
    return candidates;
  }

  Match match(Candidate& candidate) {
    candidate.match = has_its_branch(candidate.seed) ? Match::traced : candidate.match;
    for (; candidate.match != Match::traced && !candidate.is_crowded &&
           candidate.compared < done_.branches.size();
         ++candidate.compared) {
      const TracedBranch& known = done_.branches[candidate.compared];
      if (known.curve->is_comparable(*candidate.curve)) {
        candidate.match = std::max(candidate.match, known.curve->match(known.trace.path, candidate.sample));
      }
    }
    if (candidate.match != Match::none) {
      set_fate(candidate.seed, Fate::known);
    }
    return candidate.match;
  }

  /// A few rows beside a special point would show no more than that point does.
  [[nodiscard]] bool lacks_effort(const Candidate& candidate) const {
    return seeds_[candidate.seed].generation > 0 && candidate.curve->control().effort_share > 0 &&
           problem_.monitor().is_nearly_spent();
  }

  void follow(std::vector<Seed> seeds) {
    std::vector<Candidate> candidates = start_all(std::move(seeds));
    const auto trace_all = [&](std::span<Candidate> some, Match wanted) {
      const auto task = [&](Index i, Problem& own) -> Commit {
        const auto traced = std::make_shared<Traced>(trace_from(some[i], own, wanted == Match::stepped_over));
        return [this, &candidate = some[i], traced] { commit(candidate, *traced); };
      };
      const auto is_wanted = [&](Index i) {
        return match(some[i]) == wanted && done_.branches.size() < plan_.most_branches &&
               (seeds_[some[i].seed].generation == 0 || diagram_.entries.size() < plan_.most_points) &&
               !lacks_effort(some[i]);
      };
      run_tasks(problem_,
                {std::ssize(some), task, is_wanted, plan_.is_worth_threads && wanted == Match::none});
    };
    // The seeds of a search often all lie on one branch, and a second thread would only trace it again.
    const bool first_goes_alone =
        done_.branches.empty() && !candidates.empty() && !seeds_[candidates[0].seed].point;
    trace_all(std::span(candidates).first(first_goes_alone ? 1 : 0), Match::none);
    trace_all(std::span(candidates).subspan(first_goes_alone ? 1 : 0), Match::none);
    trace_all(candidates, Match::stepped_over);
    for (const Candidate& candidate : candidates) {
      if (candidate.match != Match::traced && lacks_effort(candidate)) {
        done_.fates[candidate.seed] = Fate::failed;
        failures_.emplace_back(candidate.seed,
                               Failure{Cause::out_of_effort, "the effort allowed for cycles is used up"});
      } else if (candidate.match != Match::traced) {
        done_.fates[candidate.seed] = Fate::failed;
        problem_.doubt(DoubtCode::too_many_branches,
                       fmt::format("no more than {} branches were traced", done_.branches.size()), {}, {},
                       plan_.advice_at_limit);
      }
    }
  }

  /// From between two special points that a step passed over, steps that start tiny cannot miss them.
  static Traced trace_from(const Start& start, const Problem& own, bool starts_tiny) {
    Traced traced{start.curve->copy_for(own)};
    Curve& curve = *traced.curve;
    StepControl control = curve.control();
    control.initial = starts_tiny ? 100 * control.min : control.initial;
    // A test is only defined up to a factor that each copy of a curve chooses, so the start is evaluated
    // anew.
    const auto again = sample_near(curve, start.sample);
    own.monitor().begin_budget(control.effort_share);
    traced.trace = trace(curve, again ? *again : start.sample, control, start.origin);
    own.monitor().begin_budget(control.effort_share);
    own.monitor().renew_earnings();
    traced.findings = find_all_points(curve, traced.trace);
    return traced;
  }

  void commit(Candidate& candidate, Traced& traced) {
    Curve& curve = *traced.curve;
    set_fate(candidate.seed, Fate::traced);
    const bool is_retraced = std::exchange(candidate.match, Match::traced) == Match::stepped_over;
    TracedBranch added{curve.copy_for(*done_.uncharged), std::move(traced.trace)};
    if (is_retraced || !is_part_of_known(added)) {
      const std::vector<MarkedRow> marked = add_findings(candidate, traced);
      problem_.monitor().begin_budget(curve.control().effort_share / 2);
      Tabulated table = tabulate(curve, added.trace, marked);
      added.doubts = check_branch(curve, added.trace, table);
      if (table.modes.size() > 1) {
        withdraw_covered_by(added);
        added.listed = diagram_.add(std::move(table.branch));
      }
    }
    done_.branches.push_back(std::move(added));
  }

  /// A search can come upon a branch that a switch would have led to. If that branch begins at a period
  /// doubling, it counts as the switch there toward the depth of the diagram.
  [[nodiscard]] int generation_of(const Seed& seed, const Findings& findings) const {
    int generation = seed.generation;
    for (const SpecialPointOnPath& found : findings.points) {
      if (seed.generation == 0 && found.is_origin && found.report.type == PointType::period_doubling) {
        const auto known = diagram_.find(found.report, found.identity);
        generation = std::max(generation, known ? diagram_.entries[*known].generation + 1 : 1);
      }
    }
    return generation;
  }

  /// Adds the special points and the notes of a branch to the diagram, and returns the rows of the points.
  std::vector<MarkedRow> add_findings(const Candidate& candidate, Traced& traced) {
    const Seed& seed = seeds_[candidate.seed];
    std::vector<MarkedRow> marked;
    if (candidate.first_row) {
      marked.push_back({{-1.0, *candidate.first_row}, *seed.point});
    }
    const int generation = generation_of(seed, traced.findings);
    for (SpecialPointOnPath& found : traced.findings.points) {
      const bool is_bifurcation = !is_users(found.report.type);
      const std::size_t point = diagram_.add(std::move(found.report), std::move(found.identity), generation);
      const auto is_same = [&](const MarkedRow& row) {
        return row.point == point && std::abs(row.position - found.position) < 1;
      };
      if (std::ranges::none_of(marked, is_same)) {
        if (is_bifurcation) {
          traced.curve->move_onto(diagram_.entries[point], found.sample);
        }
        marked.push_back({{found.position, std::move(found.sample)}, point, is_bifurcation});
      }
      if (found.is_origin) {
        done_.origins.insert(point);
      }
    }
    for (const std::string& note : traced.findings.notes) {
      diagram_.note(note);
    }
    return marked;
  }

  /// A start beside the end of a known branch, or where that is hard to follow, is not seen to lie on it.
  bool is_part_of_known(const TracedBranch& added) {
    return std::ranges::any_of(done_.branches, [&](const TracedBranch& known) {
      return known.listed && known.curve->is_comparable(*added.curve) &&
             covers(*known.curve, known.trace.path, added.trace.path) &&
             !(is_cut_short(known.trace) && covers(*added.curve, added.trace.path, known.trace.path));
    });
  }

  /// A branch can stop where it is hard to follow, and a later one can pass there from the other side. The
  /// later one then holds all of the earlier, which goes with its doubts.
  void withdraw_covered_by(const TracedBranch& added) {
    for (TracedBranch& known : done_.branches) {
      if (known.listed && known.curve->is_comparable(*added.curve) &&
          covers(*added.curve, added.trace.path, known.trace.path)) {
        diagram_.withdraw(*std::exchange(known.listed, std::nullopt));
        known.doubts.clear();
      }
    }
  }

  /// Whether a listed branch passes so near that the chords between its rows show no difference.
  [[nodiscard]] bool has_traced(const ExpectedBranch& expected) const {
    const Index size = expected.place.size();
    return std::ranges::any_of(done_.branches, [&](const TracedBranch& known) {
      const Path& path = known.trace.path;
      for (Index i = 1; known.listed && known.curve->kind() == expected.kind && i < path.size(); ++i) {
        const Vector from = path.view(i - 1, &Sample::place);
        const Vector scale = known.curve->place_scale(from).head(size);
        const Vector chord = (path.view(i, &Sample::place) - from).head(size).cwiseQuotient(scale);
        const Vector offset = (expected.place - from.head(size)).cwiseQuotient(scale);
        const double along = std::clamp(offset.dot(chord) / chord.squaredNorm(), 0.0, 1.0);
        if ((offset - along * chord).norm() < 0.02 * chord.norm() + 1e-4) {
          return true;
        }
      }
      return false;
    });
  }

  void log_doubts() {
    const auto log = [this](const PendingDoubt& doubt) {
      problem_.doubt(doubt.code, doubt.message, doubt.from, doubt.to, doubt.advice);
    };
    for (const auto& [seed, failure] : failures_) {
      const std::optional<ExpectedBranch>& expected = seeds_[seed].expected;
      const bool is_known = has_its_branch(seed) || (expected && has_traced(*expected));
      if (const auto doubt = is_known ? std::nullopt : seeds_[seed].explain(failure)) {
        log(*doubt);
      } else {
        set_fate(seed, Fate::known);
      }
    }
    for (const TracedBranch& branch : done_.branches) {
      std::ranges::for_each(branch.doubts, log);
    }
  }

  const Problem& problem_;
  DiagramBuilder& diagram_;
  const Plan& plan_;
  Exploration done_;
  std::vector<Seed> seeds_;
  std::vector<std::pair<std::size_t, Failure>> failures_;
};

}  // namespace

decltype(Seed::explain) explanation(const Problem& problem, DoubtCode code, std::string what, Vector u) {
  return [&problem, code, what = std::move(what), u = std::move(u)](const Failure& failure) {
    return PendingDoubt{failure.cause == Cause::out_of_effort ? DoubtCode::effort_exhausted : code,
                        fmt::format("{} at {}: {}", what, problem.describe(u), failure.reason()), u};
  };
}

void orient(Start& start, Direction direction) {
  if (direction != Direction::both && !start.origin) {
    const bool rises = start.sample.tangent[start.curve->first_parameter()] >= 0;
    start.sample.tangent *= rises == (direction == Direction::up) ? 1.0 : -1.0;
    start.origin = End{EndReason::start};
  }
}

bool Exploration::is_whole() const {
  return std::ranges::count(fates, Fate::failed) == 0 &&
         std::ranges::none_of(branches, [](const TracedBranch& branch) {
           return !branch.doubts.empty() && is_cut_short(branch.trace);
         });
}

Exploration explore(const Problem& problem, DiagramBuilder& diagram, const Plan& plan, Exploration earlier) {
  return Explorer(problem, diagram, plan, std::move(earlier)).run();
}

}  // namespace arcfold
