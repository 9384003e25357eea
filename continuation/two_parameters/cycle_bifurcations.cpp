#include <fmt/format.h>

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/cycle_bifurcation_curve.hpp"
#include "continuation/cycles/families.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {
namespace {

/// The sample of a Hopf curve that lies this far from the Bogdanov-Takens point at which the curve ends.
std::optional<Sample> hopf_point_near(const Problem& problem, const Exploration& curves,
                                      const Vector& double_zero, double distance) {
  for (const TracedBranch& branch : curves.branches) {
    const Path& path = branch.trace.path;
    const auto away = [&](Index i) { return problem.distance(double_zero, path.view(i, &Sample::u)); };
    for (const Index side : {0, 1}) {
      Index i = side * (path.size() - 1);
      if (point_type(branch.curve->kind()) != PointType::hopf || path.size() < 4 || away(i) > 1e-3) {
        continue;
      }
      for (Index steps = 0; steps + 2 < path.size() && away(i) < distance; ++steps) {
        i += 1 - 2 * side;
      }
      return path[i];
    }
  }
  return std::nullopt;
}

/// Makes the seeds of curves of special cycles. It must outlast their use.
class CycleBifurcationSeeds {
 public:
  CycleBifurcationSeeds(const Problem& problem, const DiagramBuilder& diagram) : problem_(problem) {
    for (std::size_t point = 0; point < diagram.entries.size(); ++point) {
      end_points_->emplace_back(diagram.result.points[point], diagram.entries[point]);
    }
  }

  /// The folds of cycles start at a generalised Hopf point.
  [[nodiscard]] Seed at_generalised_hopf(const Singularity& hopf, std::size_t point) const {
    const auto start = [this, hopf] {
      return start_at_hopf(problem_, hopf, {1e-2, 3e-3, 3e-2}, [this](const LogTransform& transform) {
        return curve(transform, PointType::cycle_fold);
      });
    };
    return {start,
            explanation(problem_, DoubtCode::cycle_curve_not_started,
                        "the folds of cycles could not be started from the degenerate Hopf point", hopf.u()),
            point};
  }

  /// The cycles of the Hopf curve near a Bogdanov-Takens point grow into its homoclinic loop. Too far from
  /// the point they may end in another way, so ever nearer ones are tried.
  [[nodiscard]] std::vector<Seed> near_double_zero(const Singularity& double_zero,
                                                   const Exploration& curves) const {
    const Index n = problem_.states();
    std::vector<Seed> seeds;
    Failure failure{Cause::other_solution, "the cycles beside it end in another way"};
    for (const double distance : {0.05, 0.01, 0.002}) {
      const auto near = hopf_point_near(problem_, curves, double_zero.z, distance);
      if (!near) {
        return seeds;  // No Hopf curve leads from the point into the rectangle.
      }
      Index held = 0;
      near->tangent.segment(n, 2).cwiseQuotient(problem_.scale(near->u).tail(2)).cwiseAbs().maxCoeff(&held);
      Slice slice(problem_, held, near->u[n + held]);
      Vector u(n + 1);
      u << near->u.head(n), near->u[n + 1 - held];
      const auto hopf = refine(slice.problem, PointType::hopf, u, 1e-3);
      if (!hopf) {
        failure = hopf.failure();
        continue;
      }
      slice.diagram.add(describe(slice.problem, *hopf), identity_of(slice.problem, *hopf));
      trace_cycle_families(slice.problem, slice.diagram, 0);
      std::ranges::move(on_slice(slice), std::back_inserter(seeds));
      const auto is_loop = [](const SpecialPoint& point) {
        const auto kind = from_label<PointKind>(point.kind);
        return kind == PointKind::homoclinic || kind == PointKind::heteroclinic;
      };
      if (std::ranges::any_of(slice.diagram.result.points, is_loop)) {
        return seeds;
      }
    }
    // Of the degenerate points, only some have a curve of loops.
    if (double_zero.type == PointType::degenerate_bogdanov_takens) {
      return seeds;
    }
    seeds.push_back({[failure] { return failure; },
                     explanation(problem_, DoubtCode::cycle_curve_not_started,
                                 "the homoclinic curve could not be started from the Bogdanov-Takens point",
                                 double_zero.u())});
    return seeds;
  }

  /// Through the special cycles of a slice whose families have been traced. Its held parameter is not moved
  /// to reach them.
  [[nodiscard]] std::vector<Seed> on_slice(const Slice& slice) const {
    std::vector<Seed> seeds;
    for (std::size_t point = 0; point < slice.diagram.entries.size(); ++point) {
      const PointType type = slice.diagram.result.points[point].type;
      const auto* const special = slice.diagram.entries[point].get<SpecialCycle>();
      if (special == nullptr || special->is_near_loop) {
        continue;
      }
      const Vector parameters = slice.parameters(special->sample.u[0]);
      const TransformedOrbit cycle = with_free_parameters(
          {special->transform, {Mesh(special->sample.mesh, problem_.states(), 1), special->sample.u}},
          problem_, parameters);
      seeds.push_back(through(cycle, type, slice.held));
    }
    return seeds;
  }

  /// Through the cycles at which the families of a slice reach a face of the box.
  [[nodiscard]] std::vector<Seed> at_box(const Slice& slice, const Exploration& families) const {
    std::vector<Seed> seeds;
    for (const TracedBranch& branch : families.branches) {
      for (const Index side : {0, 1}) {
        const Path& path = branch.trace.path;
        if (!branch.listed || branch.trace.ends.at(side).reason != EndReason::box || path.size() < 2) {
          continue;
        }
        const Index first = side * (path.size() - 2);
        const auto room = [](const Sample& sample) { return sample.margins.minCoeff(); };
        const Sample last = Segment(*branch.curve, path, first)
                                .zero_of(room, {0.0, 1.0, room(path[first]), room(path[first + 1])})
                                .sample;
        const TransformedOrbit cycle = dynamic_cast<CycleCurve&>(*branch.curve).orbit(last);
        seeds.push_back(along_box(with_free_parameters(cycle, problem_, slice.parameters(last.u[0])),
                                  last.place.tail(2 * problem_.states()), slice.held));
      }
    }
    return seeds;
  }

  /// The other curves that meet at a codimension-two point of cycles.
  [[nodiscard]] std::vector<Seed> at_special_orbit(PointType type, const PointIdentity& point) const {
    if (const auto* const loop = point.get<OtherLoop>()) {
      const auto start = [this, loop = *loop] {
        const auto other =
            std::make_shared<ConnectionCurve>(problem_, loop.transform, loop.shape, end_points_);
        return starts_of(other, other->sample_across(loop.sample));
      };
      return {{start, failure_of(PointType::infinite_period, point.place.head(2))}};
    }
    const auto* const special = point.get<SpecialCycle>();
    if (special == nullptr) {
      return {};
    }
    const TransformedOrbit cycle{special->transform,
                                 {Mesh(special->sample.mesh, problem_.states(), 2), special->sample.u}};
    if (type == PointType::generalised_period_doubling) {
      return {{[this, cycle] { return folds_of_doubled(cycle); },
               failure_of(PointType::cycle_fold, point.place.head(2))}};
    }
    std::vector<Seed> seeds;
    for (const PointType other :
         curves_through(type).size() > 1 ? curves_through(type) : std::vector<PointType>{}) {
      seeds.push_back(through(cycle, other, 0));
    }
    return seeds;
  }

 private:
  static Outcome<std::vector<Start>> starts_of(const std::shared_ptr<Curve>& curve,
                                               const Outcome<Sample>& sample) {
    return sample ? Outcome(std::vector<Start>{{curve, *sample}}) : sample.failure();
  }

  [[nodiscard]] decltype(Seed::explain) failure_of(PointType type, const Vector& parameters) const {
    return explanation(problem_, DoubtCode::cycle_curve_not_started,
                       fmt::format("a curve of kind {} could not be started", label(type)), parameters);
  }

  [[nodiscard]] Seed through(const TransformedOrbit& cycle, PointType type, Index held) const {
    const auto start = [this, cycle, type, held] {
      const auto found = start_of_plane_curve(problem_, cycle, type, held, end_points_);
      return found ? Outcome(std::vector{*found}) : found.failure();
    };
    const Vector parameters = cycle.orbit.u.head(2);
    return {.start = start,
            .explain = failure_of(type, parameters),
            .expected = ExpectedBranch{label(type), Eigen::Vector3d(parameters[0], parameters[1],
                                                                    cycle.orbit.mesh.period(cycle.orbit.u))}};
  }

  /// The curve of the cycles that touch the same face as this one, whose `extremes` are the least and the
  /// greatest value of each state in turn. It keeps just inside, since a curve ends where it leaves the box.
  [[nodiscard]] Seed along_box(const TransformedOrbit& cycle, const Vector& extremes, Index held) const {
    const auto bound = [this](Index k) { return (k % 2 == 0 ? problem_.lower() : problem_.upper())[k / 2]; };
    const Index k = std::ranges::min(positions_below(extremes.size()), {}, [&](Index j) {
      return bound(j) == 0 && problem_.can_pin(j / 2) ? infinity
                                                      : std::abs(problem_.margin(j / 2, extremes[j]));
    });
    // The quantities are the two parameters, the period, and three for each state.
    const Level face{
        .value = bound(k) + (k % 2 == 0 ? 1e-6 : -1e-6) * problem_.scale(k / 2, bound(k)),
        .function = [position = 3 + k / 2 * 3 + k % 2](const Values& all) { return all[position].value; },
        .stops = true};
    const auto start = [this, cycle, face, held] {
      const auto found = start_through(std::make_shared<CycleBifurcationCurve>(
                                           problem_, cycle.transform, PointType::mark, end_points_, face),
                                       cycle.orbit, held);
      return found ? Outcome(std::vector{*found}) : found.failure();
    };
    return {start, explanation(problem_, DoubtCode::cycle_curve_not_started,
                               "the curve along which a cycle leaves the box could not be started",
                               cycle.orbit.u.head(2))};
  }

  /// The cycles of twice the period fold along a curve that begins at a generalised period doubling.
  [[nodiscard]] Outcome<std::vector<Start>> folds_of_doubled(const TransformedOrbit& cycle) const {
    const auto birth = birth_at_doubling(problem_, cycle, 1e-2);
    if (!birth) {
      return birth.failure();
    }
    const auto folds = curve(birth->guess.transform, PointType::cycle_fold);
    auto starts = starts_of(folds, folds->sample_at(birth->guess.orbit, birth->direction));
    if (starts) {
      starts->front().origin = End::at(PointType::period_doubling);
    }
    return starts;
  }

  [[nodiscard]] std::shared_ptr<CycleBifurcationCurve> curve(const LogTransform& transform,
                                                             PointType type) const {
    return std::make_shared<CycleBifurcationCurve>(problem_, transform, type, end_points_);
  }

  const Problem& problem_;
  std::shared_ptr<EndPoints> end_points_ = std::make_shared<EndPoints>();
};

}  // namespace

std::vector<Seed> seeds_of_cycle_curves(const Problem& problem, const DiagramBuilder& diagram,
                                        std::size_t point, const Exploration& curves) {
  const auto make = std::make_shared<CycleBifurcationSeeds>(problem, diagram);
  const auto* const singularity = diagram.entries[point].get<Singularity>();
  std::vector<Seed> seeds;
  if (singularity != nullptr && singularity->type == PointType::generalised_hopf) {
    seeds = {make->at_generalised_hopf(*singularity, point)};
  } else if (singularity != nullptr && singularity->has_double_zero()) {
    seeds = make->near_double_zero(*singularity, curves);
  }
  for (Seed& seed : seeds) {
    seed.owner = make;
  }
  return seeds;
}

Exploration trace_cycle_bifurcations(const Problem& problem, DiagramBuilder& diagram,
                                     const Exploration& curves, const std::deque<Slice>& slices,
                                     Exploration earlier) {
  const CycleBifurcationSeeds make(problem, diagram);
  Plan plan;
  for (std::size_t point = earlier.switched; point < diagram.entries.size(); ++point) {
    plan.sources.emplace_back([&, point](const Exploration& done) {
      return done.origins.contains(point) ? std::vector<Seed>{}
                                          : seeds_of_cycle_curves(problem, diagram, point, curves);
    });
  }
  plan.sources.emplace_back([&](const Exploration& /*done*/) {
    std::vector<Seed> seeds;
    const auto trace_families = [&](Index i, Problem& own) -> Commit {
      const auto slice = std::make_shared<Slice>(slices[i]);
      slice->problem.share_monitor(own);
      const Exploration families = trace_cycle_families(slice->problem, slice->diagram, 3, slice->searched);
      return [&, slice, at_box = make.at_box(*slice, families)] {
        append(seeds, make.on_slice(*slice));
        append(seeds, at_box);
      };
    };
    run_tasks(problem, {std::ssize(slices), trace_families, [&](Index i) { return slices[i].has_cycles; }});
    return seeds;
  });
  plan.seeds_at = [&](std::size_t point) {
    const DiagramBuilder::Entry& entry = diagram.entries[point];
    std::vector<Seed> seeds = entry.generation < problem.options().budget.switching_depth
                                  ? make.at_special_orbit(diagram.result.points[point].type, entry)
                                  : std::vector<Seed>{};
    for (Seed& seed : seeds) {
      seed.generation = entry.generation + 1;
    }
    return seeds;
  };
  plan.switches_after = plan.sources.size();
  return explore(problem, diagram, plan, std::move(earlier));
}

}  // namespace arcfold
