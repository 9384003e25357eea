#include "continuation/sparse/sparse_branches.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "continuation/engine/tabulate.hpp"
#include "continuation/points/outputs.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/reach/reach.hpp"
#include "continuation/sparse/sparse_census.hpp"
#include "continuation/sparse/sparse_points.hpp"

namespace arcfold {
namespace {

/// A path keeps every state and tangent, and may take a gigabyte in each direction.
long most_steps(const Problem& problem) {
  return std::min<long>(problem.options().budget.points, std::max<long>(60'000'000 / problem.states(), 100));
}

/// Patterns on a grid can branch without end.
std::size_t most_branches(const Problem& problem) {
  return static_cast<std::size_t>(std::clamp(64 * problem.options().budget.effort, 1.0, 1e6));
}

}  // namespace

/// A branch whose marks are positions in `points`.
struct SparseBranches::Traced {
  Traced(const Problem& problem, const Sample& near) {
    SparseCurve curve(problem);
    const auto start = sample_near(curve, near.u, near.tangent, 0.02);
    if (!start) {
      return;
    }
    Trace traced = trace(curve, *start, problem.monitor(), most_steps(problem));
    points = find_sparse_points(curve, traced.path);
    std::vector<SpecialPointOnPath> landmarks;
    for (SparsePoint& point : points) {
      point.sample.u = point.entry.place;
      landmarks.push_back({{point.position, std::move(point.sample)}, landmarks.size()});
    }
    OutputColumns outputs(problem);
    Reachability reach(problem);
    branch = tabulate(curve, traced, landmarks, [&](const Sample& sample, Branch&) {
      outputs.add_row(sample.u);
      unreachable.push_back(reach.excludes(sample.u) ? 1.0 : 0.0);
    });
    branch.columns.erase(branch.columns.begin() + 1, branch.columns.begin() + 1 + SparseCurve::projections);
    outputs.move_to(branch.columns);
    path = std::move(traced.path);
    doubt = curve.doubt();
  }

  Path path;
  Branch branch;
  std::vector<double> unreachable;  ///< For each row.
  std::vector<SparsePoint> points;
  std::optional<double> doubt;
};

std::optional<Sample> SparseBranches::start_at(const Seed& seed) {
  constexpr double step = 5e-3;
  Corrector corrector(probe_);
  corrector.weigh(seed.u);
  const bool departs = seed.direction.size() > 0;
  const Vector direction = departs ? seed.direction : Vector::Unit(seed.u.size(), problem_.states());
  std::optional<Sample> outside;
  for (const double side : {1.0, -1.0}) {
    Sample start{.u = departs ? Vector(seed.u + side * step * direction) : seed.u};
    if (!corrector.correct(start, direction, 0.02)) {
      continue;
    }
    probe_.glance(start);
    if (start.margins.minCoeff() >= -margin_tolerance) {
      return start;
    }
    outside = std::move(start);
  }
  if (!departs && !outside) {
    builder_.warn(
        fmt::format("no branch could be started from the equilibrium at {}: it is not isolated, as with "
                    "a conserved total or a pattern on a ring, or the equations are singular there",
                    problem_.describe(seed.u)));
  }
  return outside;
}

void SparseBranches::enter(Traced& traced, std::vector<Seed>& next) {
  std::vector<std::size_t> positions;
  for (SparsePoint& found : traced.points) {
    // Where a side branch turns at a multiple branch point, it cannot tell that from a fold.
    const auto is_host = [&](const DiagramBuilder::Entry& entry) {
      const SpecialPoint& known = builder_.result.points[&entry - builder_.entries.data()];
      return found.point.type != PointType::hopf && !found.entry.singularity && known.kind == "degenerate" &&
             probe_.distance(entry.place, found.entry.place) < 1e-2;
    };
    const std::size_t count = builder_.entries.size();
    const auto host = std::ranges::find_if(builder_.entries, is_host);
    positions.push_back(host != builder_.entries.end()
                            ? host - builder_.entries.begin()
                            : builder_.add(found.point.type, found.entry, [&] { return found.point; }));
    for (Vector& direction : found.departures) {
      if (positions.back() == count) {
        next.push_back({found.entry.place, std::move(direction)});
      }
    }
  }
  for (Mark& mark : traced.branch.marks) {
    mark.point = positions[mark.point];
  }
  if (traced.doubt) {
    builder_.warn(fmt::format(
        "from {} = {:.6g} on, a branch has too many eigenvalues near the imaginary axis to find them all; "
        "there its stability is left undefined, and only folds are found",
        problem_.name(problem_.states()), *traced.doubt));
  }
  mark_rows(builder_.result, traced.branch, std::move(traced.unreachable));
  builder_.add(std::move(traced.branch));
  paths_.push_back(std::move(traced.path));
}

void SparseBranches::trace_generation(const std::vector<Seed>& seeds, std::vector<Seed>& next) {
  std::vector<Sample> starts;
  bool has_started = false;
  for (std::size_t k = 0; k < seeds.size() && !problem_.monitor().stopped(); ++k) {
    const auto start = start_at(seeds[k]);
    if (start && start->margins.minCoeff() >= -margin_tolerance) {
      starts.push_back(*start);
    }
    has_started = has_started || start;
    const bool is_last_there = k + 1 == seeds.size() || seeds[k + 1].u != seeds[k].u;
    if (is_last_there && !std::exchange(has_started, false) && seeds[k].direction.size() > 0) {
      builder_.warn(fmt::format("no further branch could be started from the branch point at {}",
                                problem_.describe(seeds[k].u)));
    }
  }
  // A fresh curve keeps the answer from depending on how often it was asked.
  const auto is_new = [&](Index i) {
    std::optional<SparseCurve> curve;
    return std::ranges::none_of(paths_, [&](const Path& path) {
      return passes_through(curve ? *curve : curve.emplace(problem_), path, starts[i].row);
    });
  };
  const auto follow = [&](Index i, Problem& own) -> Commit {
    return [&, traced = std::make_shared<Traced>(own, starts[i])] {
      if (traced->path.size() > 0) {
        enter(*traced, next);
      }
    };
  };
  const auto is_wanted = [&](Index i) { return paths_.size() < most_branches(problem_) && is_new(i); };
  // The first seeds all lie on one branch as a rule, and a second thread would only trace it again.
  run_tasks(problem_, {std::ssize(starts), follow, is_wanted, !paths_.empty()});
  if (paths_.size() >= most_branches(problem_)) {
    builder_.warn(fmt::format("no more than {} branches were traced (--effort)", most_branches(problem_)));
  }
}

void SparseBranches::trace_from(std::vector<Seed> seeds, int generations) {
  for (int generation = 0; generation <= generations && !seeds.empty(); ++generation) {
    std::vector<Seed> next;
    trace_generation(seeds, next);
    seeds = std::move(next);
  }
  if (!seeds.empty()) {
    builder_.note(fmt::format(
        "Branches were followed through {} generations of branch points, and no further (--depth).",
        generations));
  }
}

DiagramBuilder chart_sparse_equilibria(Problem& problem, int generations) {
  DiagramBuilder builder(problem.new_result("diagram"));
  std::vector<SparseBranches::Seed> seeds;
  for (Vector& u : seek_sparse_equilibria(problem, builder.result)) {
    seeds.push_back({std::move(u)});
  }
  SparseBranches(problem, builder).trace_from(std::move(seeds), generations);
  if (!problem.system().kinks().empty()) {
    builder.note("Kinks are not marked in a large model, and a change of stability at one has no point.");
  }
  if (builder.result.branches.empty()) {
    note_failure(problem, builder.result, DoubtCode::no_equilibrium,
                 "no branch of equilibria was found; a start state (--from) may help");
  }
  return builder;
}

}  // namespace arcfold
