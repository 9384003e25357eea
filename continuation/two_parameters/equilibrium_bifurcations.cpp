#include "continuation/two_parameters/equilibrium_bifurcations.hpp"

#include <algorithm>

#include "continuation/engine/events.hpp"
#include "continuation/engine/tabulate.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/refine.hpp"

namespace arcfold {
namespace {

/// A sample a short step from the estimate, where curves that meet there can be told apart.
std::optional<Sample> step_off(EquilibriumBifurcationCurve& curve) {
  auto sample = sample_near(curve, curve.shape().z, {}, 0.02);
  if (!sample) {
    return std::nullopt;
  }
  Corrector corrector(curve);
  corrector.weigh(sample->u);
  const Vector step = 1e-3 * sample->tangent / corrector.norm(sample->tangent);
  for (const double side : {1.0, -1.0}) {
    if (auto off = sample_near(curve, sample->u + side * step, step, 1e-3);
        off && off->margins.minCoeff() > -margin_tolerance) {
      return off;
    }
  }
  return std::nullopt;
}

std::vector<SpecialPointOnPath> mark_curve(EquilibriumBifurcationCurve& curve, const Path& path,
                                           DiagramBuilder& builder) {
  const Problem& problem = curve.problem();
  std::vector<SpecialPointOnPath> landmarks;
  for (const Event& event : find_events(curve, path)) {
    if (event.jumps) {
      continue;
    }
    const PointType type = curve.meaning(event.test, event.sample);
    const Vector u = event.sample.u.head(problem.inputs());
    const auto point = refine(
        problem, estimate_singularity(problem, type, u, curve.shape().face, curve.omega(event.sample)), 1e-4);
    if (!point && event.at_end) {
      continue;
    }
    const std::size_t index =
        point ? builder.add(problem, *point) : builder.add(type, {u, problem.scale(u), 1e-5}, [&] {
          SpecialPoint rough = describe_place(problem, type, u);
          rough.note =
              "this point is more degenerate than its type, so it has no normal form here, and fewer digits "
              "may be right";
          return rough;
        });
    landmarks.push_back({event, index});
    curve.write_place(builder.entries[index].place, landmarks.back().sample.row);
    if (type == PointType::generalised_hopf) {
      landmarks.back().sample.row[problem.inputs() + 1] = 0.0;
    }
  }
  return landmarks;
}

}  // namespace

void SingularCurves::trace_from(const std::optional<Singularity>& estimate) {
  if (!estimate || problem_.monitor().stopped()) {
    return;
  }
  Traced& added = curves_.emplace_back(problem_, *estimate);
  const auto start = step_off(added.curve);
  const auto has_it = [&](Traced& known) {
    return known.path.size() > 0 && known.curve.shape().type == estimate->type &&
           passes_through(known.curve, known.path, start->row);
  };
  if (!start || std::ranges::any_of(curves_, has_it)) {
    curves_.pop_back();
    return;
  }
  Trace traced = trace(added.curve, *start, problem_.monitor(), problem_.options().budget.points);
  builder_.add(tabulate(added.curve, traced, mark_curve(added.curve, traced.path, builder_)));
  added.path = std::move(traced.path);
}

void SingularCurves::switch_curves() {
  for (; switched_ < builder_.entries.size(); ++switched_) {
    const auto point = builder_.entries[switched_].singularity;
    if (!point) {
      continue;
    }
    const auto trace_kind = [&](PointType type, double omega) {
      trace_from(estimate_singularity(problem_, type, point->u(), point->face, omega));
    };
    if (point->type == PointType::bogdanov_takens) {
      Singularity hopf = *point;
      hopf.type = PointType::hopf;
      trace_from(hopf);
    }
    if (point->type == PointType::bogdanov_takens || point->type == PointType::zero_hopf) {
      trace_kind(PointType::fold, 0.0);
    }
    if (point->type == PointType::zero_hopf || point->type == PointType::double_hopf) {
      trace_kind(PointType::hopf, std::sqrt(point->determinant(point->z, 0)));
    }
    if (point->type == PointType::double_hopf) {
      trace_kind(PointType::hopf, std::sqrt(point->determinant(point->z, 1)));
    }
  }
}

std::optional<Sample> SingularCurves::hopf_point_near(const Singularity& double_zero, double distance) {
  const auto away = [&](const Path& path, Index i) {
    return problem_.distance(double_zero.z, path.view(i, &Sample::u));
  };
  for (const Traced& traced : curves_) {
    const Path& path = traced.path;
    for (const Index side : {0, 1}) {
      Index i = side * (path.size() - 1);
      if (traced.curve.shape().type != PointType::hopf || path.size() < 4 || away(path, i) > 1e-3) {
        continue;
      }
      for (Index steps = 0; steps + 2 < path.size() && away(path, i) < distance; ++steps) {
        i += 1 - 2 * side;
      }
      return path[i];
    }
  }
  return std::nullopt;
}

}  // namespace arcfold
