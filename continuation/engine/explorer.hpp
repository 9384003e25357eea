#pragma once

#include <deque>

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/tabulate.hpp"

namespace arcfold {

/// A point from which a curve can be traced.
struct Start {
  std::shared_ptr<Curve> curve;
  Sample sample;
  /// If given, the branch begins here for this reason, and is followed forward only.
  std::optional<End> origin{};
  /// If given, this row comes first, and stands for the special point of the seed.
  std::optional<Sample> first_row{};
  /// Several branches begin here so close together that only whole ones can be told apart.
  bool is_crowded = false;
};

/// Makes a start that has no origin lead one way only, unless the direction is `both`.
void orient(Start& start, Direction direction);

/// What is known of a branch before it is started.
struct ExpectedBranch {
  std::string_view kind;
  Vector place;  ///< The first entries of one of its places.
};

/// A place where a branch is expected.
struct Seed {
  /// Corrects the seed onto each curve that passes there.
  std::function<Outcome<std::vector<Start>>()> start;
  /// The doubt for a failure. It is asked when all else has been traced, and gives none if the diagram then
  /// shows that no branch is missing there.
  std::function<std::optional<PendingDoubt>(const Failure&)> explain;
  std::optional<std::size_t> point{};  ///< The special point at which the branch begins, if there is one.
  int generation = 0;                  ///< How many switches from one branch to another have led here.
  std::shared_ptr<void> owner{};       ///< If given, it keeps alive what the two functions refer to.
  /// If given, a failure is no doubt once such a branch has been traced from another seed. After a switch,
  /// where a start is often singular, none is then tried.
  std::optional<ExpectedBranch> expected{};
};

/// The usual `Seed::explain`, which says "`what` at `u`: the reason". u is as for `Problem::describe`.
[[nodiscard]] decltype(Seed::explain) explanation(const Problem& problem, DoubtCode code, std::string what,
                                                  Vector u);

/// What became of a seed. Of several starts, the one that is latest in this list counts.
enum class Fate { failed, outside, known, traced };

/// A branch that has been traced.
struct TracedBranch {
  std::unique_ptr<Curve> curve;  ///< For further work on the path. That work is not charged to the effort.
  Trace trace;
  /// Its position in the result, unless it has no extent or was withdrawn.
  std::optional<std::size_t> listed{};
  std::vector<PendingDoubt> doubts{};
};

/// All that `explore` did, besides what it added to the diagram.
struct Exploration {
  std::unique_ptr<Problem> uncharged{};  ///< The copy of the problem that the curves borrow.
  std::deque<TracedBranch> branches{};
  std::vector<Fate> fates{};        ///< One for each seed.
  std::set<std::size_t> origins{};  ///< The special points whose one branch has been traced into them.
  std::size_t switched = 0;         ///< `Plan::seeds_at` has been asked for so many points.

  /// Whether no seed failed, and each listed branch was followed to its ends.
  [[nodiscard]] bool is_whole() const;
};

/// Where `explore` is to look for branches.
struct Plan {
  /// Each gives seeds, once all that the earlier ones lead to has been traced.
  std::vector<std::function<std::vector<Seed>(const Exploration&)>> sources{};
  /// The seeds at the special point with this position in the diagram. It is asked once for each point, those
  /// that were there before included.
  std::function<std::vector<Seed>(std::size_t point)> seeds_at{};
  std::size_t switches_after = 0;  ///< It is not asked before so many of the sources have been followed.
  std::size_t most_branches = 2000;
  /// No branch is begun at a special point once the diagram has this many of those.
  std::size_t most_points = std::numeric_limits<std::size_t>::max();
  std::string advice_at_limit{};  ///< In place of the usual advice, if there are more branches.
  bool is_worth_threads = true;
};

/// The one loop of every diagram. It starts each seed, skips those that lie on a known branch, traces the
/// others side by side, finds their special points, and adds them to the diagram in the order of the seeds.
/// It logs a doubt for each seed that failed and each branch that fails a check. It can go on from what an
/// `earlier` call has done in the same diagram.
Exploration explore(const Problem& problem, DiagramBuilder& diagram, const Plan& plan,
                    Exploration earlier = {});

}  // namespace arcfold
