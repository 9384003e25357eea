#include "continuation/cycles/families.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/cycles/continuum.hpp"
#include "continuation/problem/tasks.hpp"

namespace arcfold {
namespace {

/// Of the work that is left, so that one endless family does not starve the others.
constexpr double family_share = 0.25;

/// A step on cycles costs as much as some tens on equilibria.
long most_steps(const Problem& problem) { return std::max(problem.options().budget.points / 8, 1L); }

/// Whether the branch turns back in the parameter at the event, as it does at a fold and not at a branch
/// point. Where the parameter is all but constant, a fold is the generic case.
enum class Turn { back, none, unknown };

/// What the parameter does where a multiplier passes 1. In a canard it is flat to rounding, but the
/// multiplier sweeps past. Beside a degenerate Hopf point both are flat, and the errors of the multiplier
/// cross 1.
Turn turn_at(const Problem& problem, const Path& path, const Event& event) {
  constexpr double error_of_rows = 1e-5;
  const Index i = std::min(static_cast<Index>(event.position), path.size() - 2);
  const auto at = [&](Index j) { return path.view(j, &Sample::u)[0]; };
  const double before = event.sample.u[0] - at(i);
  const double after = at(i + 1) - event.sample.u[0];
  const double scale = problem.scale(problem.states(), at(i));
  if (std::abs(before) + std::abs(after) >= 1e-8 * scale) {
    const bool turns =
        before * after < 0 || path.view(i, &Sample::tangent)[0] * path.view(i + 1, &Sample::tangent)[0] < 0;
    return turns ? Turn::back : Turn::none;
  }
  const auto is_clear = [&](Index j) {
    return std::abs(path.view(j, &Sample::tests)[event.test]) > error_of_rows;
  };
  const double rise = event.sample.u[0] - at(std::max<Index>(i - 1, 0));
  const double fall = event.sample.u[0] - at(std::min(i + 2, path.size() - 1));
  const bool is_extreme = rise * fall > 0 && std::min(std::abs(rise), std::abs(fall)) > 1e-14 * scale;
  return is_clear(i) || is_clear(i + 1) || is_extreme ? Turn::back : Turn::unknown;
}

}  // namespace

void add_coarse_orbit(CycleCurve& curve, const Sample& sample, Branch& branch) {
  Table table = orbit_table(curve.problem(), curve.collocation().transform(), curve.orbit(sample),
                            sample.frame.size() > 2 ? 49 : 2);
  for (Column& column : table) {
    // Four digits of each column's range are all that a picture can show.
    const auto [low, high] = std::ranges::minmax(column.values);
    const double factor = std::pow(10.0, 4 - std::ceil(std::log10(high - low)));
    for (double& value : column.values) {
      value = factor < 1e22 ? std::round(value * factor) / factor : value;
    }
  }
  branch.orbits.push_back(std::move(table));
}

CycleFamilies::InChart& CycleFamilies::in_chart(const LogTransform& transform) {
  const auto known = std::ranges::find_if(
      charts_, [&](InChart& in) { return in.curve.collocation().transform() == transform; });
  return known != charts_.end() ? *known : charts_.emplace_back(problem_, transform);
}

void CycleFamilies::add_beginning_at_hopf(std::size_t point, std::vector<Beginning>& beginnings) {
  const auto hopf = builder_.entries[point].singularity;
  if (!hopf || hopf->type != PointType::hopf || problem_.monitor().stopped() || spent_.contains(point)) {
    return;
  }
  const SpecialPoint described = builder_.result.points[point];
  for (const double size : {2e-3, 1e-4, 2e-2}) {
    const Birth birth = birth_at_hopf(problem_, *hopf, size);
    InChart& in = in_chart(birth.guess.transform);
    if (const auto start = in.curve.start(birth.guess.orbit, birth.direction, 0.05)) {
      const Sample centre =
          in.curve.point_orbit(hopf->u(), described.eigenvalues, described.coefficient("period"));
      beginnings.push_back({birth.guess.transform, *start, Origin{point, centre}});
      return;
    }
  }
  builder_.warn(fmt::format("no family of cycles could be started from the Hopf point at {}",
                            problem_.describe(hopf->u())));
}

void CycleFamilies::trace_from_hopf(std::size_t point) {
  std::vector<Beginning> beginnings;
  add_beginning_at_hopf(point, beginnings);
  follow(std::move(beginnings));
}

void CycleFamilies::trace_from_hopf_points() {
  std::vector<Beginning> beginnings;
  for (std::size_t point = 0; point < builder_.entries.size(); ++point) {
    add_beginning_at_hopf(point, beginnings);
  }
  follow(std::move(beginnings));
}

void CycleFamilies::trace_through(TransformedOrbit guess) {
  InChart& in = in_chart(guess.transform);
  Collocation& collocation = in.curve.collocation();
  if (problem_.monitor().stopped() || !correct_cycle(collocation, guess.orbit, {})) {
    return;
  }
  // A cycle with a second multiplier at 1 is one of a continuum, as around a centre.
  const auto is_neutral = [](const Complex& logarithm) { return std::abs(logarithm) < 1e-8; };
  if (std::ranges::any_of(collocation.log_multipliers(guess.orbit.u), is_neutral)) {
    return;
  }
  if (const auto start = in.curve.start(guess.orbit, Vector::Unit(guess.orbit.u.size(), 0), 0.05)) {
    follow({{guess.transform, *start}});
  }
}

void CycleFamilies::add_beginnings_on(const SpecialCycle& parent, std::vector<Beginning>& beginnings) {
  const bool doubles = parent.type == PointType::period_doubling;
  if ((!doubles && parent.type != PointType::cycle_branch_point) || spent_.contains(parent.point)) {
    return;
  }
  if (parent.generation >= problem_.options().budget.switching_depth) {
    builder_.note(
        fmt::format("Families of cycles were followed through {} generations of period doublings and "
                    "branch points, and no further.",
                    parent.generation));
    return;
  }
  for (const Birth& birth : births_on_cycle(problem_, parent.cycle, parent.tangent, doubles)) {
    Sample first{
        .u = parent.cycle.orbit.u, .tangent = parent.tangent, .frame = parent.cycle.orbit.mesh.breaks()};
    CycleFamily& old = in_chart(parent.cycle.transform).curve;
    old.enter(first, false);
    old.collocation().rescale(first.u);
    old.collocation().condense(first.u);
    old.examine(first);
    const auto start = in_chart(birth.guess.transform).curve.start(birth.guess.orbit, birth.direction, 0.05);
    if (!start) {
      continue;
    }
    first.row[1] *= doubles ? 2 : 1;
    first.row.tail(1) = start->row.tail(1);
    first.u = start->u;  // For its picture.
    first.frame = start->frame;
    beginnings.push_back({birth.guess.transform, *start, Origin{parent.point, first}, parent.generation + 1});
  }
}

void CycleFamilies::switch_families() {
  while (switched_ < special_.size() && !problem_.monitor().stopped()) {
    std::vector<Beginning> beginnings;
    for (; switched_ < special_.size() && !problem_.monitor().stopped(); ++switched_) {
      add_beginnings_on(special_[switched_], beginnings);
    }
    follow(std::move(beginnings));
  }
}

bool CycleFamilies::is_traced(const Beginning& beginning) {
  InChart& in = in_chart(beginning.transform);
  return std::ranges::any_of(
      in.paths, [&](const Path& path) { return passes_through(in.curve, path, beginning.start.row); });
}

void CycleFamilies::follow(std::vector<Beginning> beginnings) {
  std::erase_if(beginnings, [this](const Beginning& beginning) {
    return beginning.start.margins.minCoeff() < -margin_tolerance || is_traced(beginning);
  });
  std::vector<std::optional<BranchEnd>> reasons;
  reasons.reserve(beginnings.size());
  for (const auto& [transform, start, origin, generation] : beginnings) {
    reasons.push_back(
        origin ? std::optional(BranchEnd{std::string(label(builder_.result.points[origin->point].type))})
               : std::nullopt);
  }
  const auto trace_family = [&](Index i, Problem& own) -> Commit {
    CycleFamily curve(own, beginnings[i].transform);
    own.monitor().begin_budget(family_share);
    curve.set_precise(false);
    auto traced = std::make_shared<Traced>(
        Traced{trace(curve, beginnings[i].start, own.monitor(), most_steps(own), reasons[i])});
    curve.set_precise(true);
    own.monitor().begin_budget(family_share);
    traced->is_vertical = is_vertical(curve, traced->trace.path);
    if (!traced->is_vertical) {
      traced->events = find_events(curve, traced->trace.path);
    }
    traced->ran_out = !own.monitor().has_budget();
    return [this, &beginning = beginnings[i], traced, i] {
      if (i == 0 || !is_traced(beginning)) {
        enter(beginning, *traced);
      }
    };
  };
  const auto is_wanted = [&](Index i) {
    return !beginnings[i].origin || !spent_.contains(beginnings[i].origin->point);
  };
  run_tasks(problem_, {std::ssize(beginnings), trace_family, is_wanted});
}

void CycleFamilies::enter(const Beginning& beginning, Traced& traced) {
  InChart& in = in_chart(beginning.transform);
  const auto& origin = beginning.origin;
  std::vector<SpecialPointOnPath> landmarks;
  if (origin) {
    landmarks.push_back({{-1.0, origin->sample}, origin->point});
    if (builder_.result.points[origin->point].type == PointType::hopf) {
      spent_.insert(origin->point);
    }
  }
  if (traced.is_vertical) {
    builder_.note(fmt::format(
        "A whole family of cycles lies at {} = {:.10g}, as around a centre. They are not limit cycles.",
        problem_.name(problem_.states()), beginning.start.u[0]));
  }
  if (traced.ran_out) {
    builder_.warn(
        "the effort allowed for cycles (--effort) ran out while special cycles were located, so some may be "
        "missing");
  }
  mark_events(in.curve, traced, beginning.generation, landmarks);
  for (Index side = origin ? 1 : 0; side < 2 && traced.trace.path.size() > 1; ++side) {
    close_end(in.curve, traced.trace, side, landmarks);
  }
  problem_.monitor().begin_budget(family_share / 2);
  Branch family = tabulate(in.curve, traced.trace, landmarks, [&](const Sample& sample, Branch& branch) {
    add_coarse_orbit(in.curve, sample, branch);
  });
  recount_where_flat(family, in.curve, traced.is_vertical);
  if (builder_.add(std::move(family))) {
    // A family can stall in one direction, and be passed from the other side by a later one.
    for (const auto& [path, branch] : in.cut_short) {
      const Path& old = in.paths[path];
      const auto holds = [&](Index i) {
        return passes_through(in.curve, traced.trace.path, old.view(i, &Sample::row));
      };
      if (old.size() > 20 && covers(in.curve, traced.trace.path, old) && holds(8) && holds(old.size() - 9)) {
        builder_.withdraw(branch);
      }
    }
    if (std::ranges::any_of(traced.trace.ends, stops_short)) {
      in.cut_short.emplace(in.paths.size(), builder_.result.branches.size() - 1);
    }
  }
  in.paths.push_back(std::move(traced.trace.path));
}

void CycleFamilies::mark_events(CycleFamily& curve, Traced& traced, int generation,
                                std::vector<SpecialPointOnPath>& landmarks) {
  const Path& path = traced.trace.path;
  for (Event& event : traced.events) {
    auto type = event.jumps || event.at_end ? std::nullopt : CycleFamily::meaning(event.test, event.sample);
    const Turn turn = type == PointType::cycle_fold ? turn_at(problem_, path, event) : Turn::back;
    if (!type || turn == Turn::unknown) {
      continue;
    }
    if (turn == Turn::none) {
      type = PointType::cycle_branch_point;
      // There the tangent is not unique, and this family's is that of its samples.
      Sample before = path[static_cast<Index>(event.position)];
      curve.enter(event.sample, false);
      curve.express(before);
      event.sample.tangent = before.tangent;
    }
    const Index moduli = event.sample.tests.size() - 2;
    event.sample.row.tail(1)[0] =
        static_cast<double>((event.sample.tests.tail(moduli).array() > 1e-3).count());
    landmarks.push_back({event, add_cycle_point(curve, *type, event.sample, 1e-5, generation)});
  }
}

std::size_t CycleFamilies::add_cycle_point(CycleFamily& curve, PointType type, const Sample& sample,
                                           double tolerance, int generation) {
  const Vector scale = curve.place_scale(sample.row);
  const std::size_t known = builder_.entries.size();
  const std::size_t point = builder_.add(type, {sample.row.head(scale.size()), scale, tolerance}, [&] {
    SpecialPoint found{.type = type,
                       .parameters = {{problem_.name(problem_.states()), sample.row[0]}},
                       .coefficients = {{"period", sample.row[1]}},
                       .cycle = curve.report(sample)};
    found.cycle->stable = false;  // A multiplier lies on the unit circle.
    const auto off_circle = [](const Complex& z) {
      return z.imag() > 0 ? std::abs(std::abs(z) - 1) : infinity;
    };
    if (type == PointType::torus) {
      found.coefficients.push_back(
          {"angle", std::arg(*std::ranges::min_element(found.cycle->multipliers, {}, off_circle))});
    }
    return found;
  });
  if (point == known && generation >= 0) {
    special_.push_back(
        {type, point, {curve.collocation().transform(), curve.orbit(sample)}, sample.tangent, generation});
  }
  return point;
}

std::vector<TransformedOrbit> CycleFamilies::cycles_at(double value) {
  std::vector<TransformedOrbit> cycles;
  for (InChart& in : charts_) {
    for (const Path& path : in.paths) {
      for (const PathPoint& point : find_crossings(in.curve, path, 0, value)) {
        cycles.push_back({in.curve.collocation().transform(), in.curve.orbit(point.sample)});
        cycles.back().orbit.u[0] = value;
      }
    }
  }
  return cycles;
}

}  // namespace arcfold
