#include "continuation/problem/problem.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "core/field/natural_sizes.hpp"
#include "core/field/sign_guards.hpp"
#include "core/model/box.hpp"
#include "core/model/frozen.hpp"
#include "core/model/kinds.hpp"
#include "core/model/names.hpp"
#include "core/sparse/sparsity.hpp"
#include "proofs/prove.hpp"

namespace arcfold {
namespace {

void check_range(const Range& range, std::string_view what) {
  if (!(range.lower < range.upper)) {
    throw std::invalid_argument(fmt::format("the {} of '{}' is empty: {} is not below {}", what, range.name,
                                            range.lower, range.upper));
  }
}

void check_budget(const Options& options) {
  constexpr int most_threads = 1024;
  const Budget& budget = options.budget;
  if (options.threads < 0 || options.threads > most_threads) {
    throw std::invalid_argument(
        fmt::format("threads is {}, but it must be from 1 to {}, or 0 for one on each core", options.threads,
                    most_threads));
  }
  const auto require = [](std::string_view name, auto value, bool may_be_zero) {
    if (!(value > 0) && !(may_be_zero && value == 0)) {
      throw std::invalid_argument(fmt::format("budget.{} is {}, but it must be {} 0", name, value,
                                              may_be_zero ? "at least" : "above"));
    }
  };
  require("boxes (--max-boxes)", budget.boxes, true);
  require("points (--max-steps)", budget.points, false);
  require("switching_depth (--depth)", budget.switching_depth, true);
  require("effort (--effort)", budget.effort, false);
  require("seconds (--time-limit)", budget.seconds, false);
  if (constexpr int most = 64; budget.longest_period < 1 || budget.longest_period > most) {
    throw std::invalid_argument(
        fmt::format("budget.longest_period (--longest-period) is {}, but it must be from 1 to {}",
                    budget.longest_period, most));
  }
  if (!(options.largest_step >= 1e-6)) {
    throw std::invalid_argument(fmt::format(
        "largest_step (--largest-step) is {}, but it must be at least 1e-6", options.largest_step));
  }
}

Vector start_state(const Model& model, const std::vector<Assignment>& given) {
  std::vector<double> state = model.initial_state();
  for (const auto& [name, value] : given) {
    for (const Index i : states_named(model.definition(), name)) {
      state[i] = value.value();
    }
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!std::isfinite(state[i])) {
      throw std::invalid_argument(fmt::format("the start value of '{}' is {}, not a finite number",
                                              model.definition().states[i].name, state[i]));
    }
  }
  return Eigen::Map<Vector>(state.data(), std::ssize(state));
}

/// The positions of the ranges' parameters, which must all exist if `strict`.
std::vector<Index> free_parameters(const Model& model, const std::vector<Range>& vary, bool strict) {
  std::vector<Index> free;
  for (const Range& range : vary) {
    if (!strict && !has_parameter(model.definition(), range.name)) {
      continue;
    }
    const Index index = parameter_index(model.definition(), range.name);
    if (std::ranges::count(free, index) > 0) {
      throw std::invalid_argument(fmt::format("'{}' is varied twice", range.name));
    }
    check_range(range, "range");
    require_changeable(model, index);
    free.push_back(index);
  }
  return free;
}

/// Only a callback needs one.
CallbackDomain domain_of(const Model& model, const Options& options, const Vector& start) {
  if (!model.definition().callback) {
    return {};
  }
  CallbackDomain domain{std::vector(start.size(), Interval::entire()), {start.begin(), start.end()}};
  for (const auto& [name, lower, upper] : options.box) {
    for (const Index i : states_named(model.definition(), name)) {
      domain.box[i] = {lower, upper};
    }
  }
  for (Index i = 0; i < start.size(); ++i) {
    Interval& side = domain.box[i];
    side.lo = options.nonnegative ? std::max(side.lo, 0.0) : side.lo;
    check_range({model.definition().states[i].name, side.lo, side.hi}, "range in the box");
  }
  return domain;
}

System compiled(const Model& model, const std::vector<Range>& vary, bool strict, const CallbackDomain& domain,
                Algebra algebra, bool proves) {
  std::vector<Interval> ranges;
  for (const auto& [name, lower, upper] : vary) {
    if (has_parameter(model.definition(), name)) {
      ranges.emplace_back(lower, upper);
    }
  }
  const std::vector<Index> free = free_parameters(model, vary, strict);
  if (const auto obstacle = proves ? proofs::obstacle_to_proofs(model, free) : std::nullopt) {
    throw std::invalid_argument(*obstacle);
  }
  return {model, free, ranges, domain, algebra != Algebra::dense, proves ? proofs::rigorous_image : nullptr};
}

/// A total that the user has not named is that of the first start state, wherever the parameters take it.
Conservation conservation_of(const System& system, const Vector& start, const Options& options,
                             const std::vector<Range>& vary) {
  Conservation conservation(system, start);
  if (conservation.size() > 0) {
    std::vector<std::optional<Decimal>> given(system.states());
    for (const Assignment& each : options.from.front()) {
      for (const Index i : states_named(system.model().definition(), each.name)) {
        given[i] = each.value;
      }
    }
    std::vector<std::string> named = list_of(options.set, &Assignment::name);
    append(named, list_of(vary, &Range::name));
    conservation.take_totals(system, given, named);
  }
  return conservation;
}

/// The model without its guards against negative values, for the states that the box and an invariant
/// plane keep from ever having one.
std::optional<Model> unguarded_model(const Problem& problem) {
  const System& system = problem.system();
  if (system.is_smooth() || problem.is_callback() || system.written()) {
    return std::nullopt;
  }
  const auto is_nonnegative = [&](Index i) {
    return problem.lower()[i] >= 0 && system.plane(i) != Plane::crossed &&
           std::ranges::all_of(problem.starts(), [=](const Vector& start) { return start[i] >= 0; });
  };
  const Model& model = system.model();
  auto equations = without_sign_guards(model.definition(), positions_where(problem.states(), is_nonnegative));
  if (!equations) {
    return std::nullopt;
  }
  std::vector<Assignment> values = model.parameters();
  if (equations->time && !model.freezes_time()) {
    values.erase(values.begin() + *equations->time);  // To set the time would freeze it.
  }
  return Model(std::move(*equations)).with(values);
}

/// The work on cycles that is allowed, as a multiple of that for one parameter. A step costs the cube of the
/// number of states, so a model that gets its cycles only on request gets more.
double effort_for(const Model& model, const Options& options, const std::vector<Range>& vary) {
  const auto states = std::min<long>(std::ssize(model.definition().states), options.budget.cycle_states);
  const double excess = static_cast<double>(states) / static_cast<double>(Budget{}.cycle_states);
  return (vary.size() > 1 ? 5.0 : 1.0) * std::pow(std::max(excess, 1.0), 3);
}

}  // namespace

Problem::Problem(const Model& model, const Options& options, const std::vector<Range>& vary, Algebra algebra)
    : model_(model),
      options_(options),
      algebra_(algebra),
      monitor_(std::make_shared<Monitor>(options, effort_for(model, options, vary), vary.size() == 1)) {
  check_budget(options);
  if (const Index n = std::ssize(model.definition().states);
      n > most_states::dense && (algebra == Algebra::dense || model.definition().callback)) {
    throw std::invalid_argument(fmt::format(
        "{} has {} states. Above {}, a model can only be inspected and simulated, and have its equilibria "
        "found and traced in one parameter, without cycles; and it cannot be a plain callback",
        model.name(), n, most_states::dense));
  }
  // Conserved totals become parameters only once the others and the start state are known.
  std::vector<Assignment> own = options.set;
  std::erase_if(own, [&](const Assignment& each) { return !has_parameter(model.definition(), each.name); });
  Model set = take_kind(model.with(own), vary);
  if (options_.from.empty()) {
    options_.from.emplace_back();
  }
  for (const auto& from : options_.from) {
    starts_.push_back(start_state(set, from));
  }
  system_ = std::make_shared<const System>(
      compiled(set, vary, false, domain_of(set, options_, starts_.front()), algebra_, options.prove));
  if (set.is_autonomous()) {
    conservation_ = conservation_of(*system_, starts_.front(), options_, vary);
  }
  const std::shared_ptr<const System> unconstrained = system_;
  set = conservation_.enforce(set).with(options.set);
  const auto free = free_parameters(set, vary, true);
  if (conservation_.size() > 0) {
    system_ =
        std::make_shared<const System>(compiled(set, vary, true, system_->domain(), algebra_, options.prove));
  }

  names_ = set.states();
  for (Vector& start : starts_) {
    start.conservativeResize(inputs());
  }
  for (const Index index : free) {
    for (Vector& start : starts_) {
      start[std::ssize(names_)] = set.parameters()[index].value.value();
    }
    names_.push_back(set.parameters()[index].name);
  }
  const bool takes_sparse =
      (algebra_ == Algebra::either || algebra_ == Algebra::summary) && arcfold::is_sparse(*system_->plain());
  if (takes_sparse || !options_.show.empty()) {
    // A wrong name is an error even where every state is shown anyway.
    const auto columns = std::make_shared<const LargeModelColumns>(set.definition(), options_.show);
    large_model_columns_ = takes_sparse ? columns : nullptr;
  }
  set_region(vary);
  if (const auto unguarded = unguarded_model(*this)) {
    system_ = std::make_shared<const System>(compiled(*unguarded, vary, true, {}, algebra_, options.prove));
    set_region(vary);
  }
  if (kind_ == ModelKind::delay) {
    check_delays(*unconstrained);
  }
}

Problem Problem::fork() const {
  Problem copy = *this;
  copy.monitor_ = std::make_shared<Monitor>(monitor_->fork());
  return copy;
}

void Problem::renew_monitor() {
  const auto fresh = std::make_shared<Monitor>(options_);
  fresh->stop_with(*monitor_);
  monitor_ = fresh;
}

void Problem::set_region(const std::vector<Range>& vary) {
  const Definition& model = system_->model().definition();
  widest_.setConstant(inputs(), infinity);
  turns_.setZero(inputs());
  lower_.setConstant(inputs(), -infinity);
  upper_.setConstant(inputs(), infinity);
  const auto bound = [this](Index i, double lower, double upper) {
    lower_[i] = options_.nonnegative && i < states() ? std::max(lower, 0.0) : lower;
    upper_[i] = upper;
    check_range({names_[i], lower_[i], upper_[i]}, "range in the box");
  };
  for (Index i = 0; i < shown_states(); ++i) {
    bound(i, -infinity, infinity);
  }
  if (is_forced()) {
    turns_[states() - 1] = 1.0;
  }
  const auto varied = list_of(vary, [](const Range& r) {
    return Definition::Limits{r.name, r.lower, r.upper};
  });
  for (const auto& [name, lower, upper] : default_box(system_->model(), varied)) {
    bound(state_index(model, name), lower, upper);
  }
  for (const auto& [name, lower, upper] : options_.box) {
    for (const Index i : states_named(model, name)) {
      bound(i, model.states[i].is_hidden ? -infinity : lower, model.states[i].is_hidden ? infinity : upper);
    }
  }
  const CallbackDomain domain = system_->domain();
  for (Index i = 0; i < std::ssize(domain.box); ++i) {
    bound(i, domain.box[i].lo, domain.box[i].hi);
  }
  for (Index j = 0; j < parameters(); ++j) {
    bound(states() + j, vary[j].lower, vary[j].upper);
  }

  const Vector width = upper_ - lower_;
  coarse_.setZero(inputs());
  typical_ = Vector::NullaryExpr(inputs(), [&](Index i) {
    if (std::isfinite(width[i])) {
      return width[i] / 5;
    }
    return starts_.front()[i] == 0 ? 1.0 : std::abs(starts_.front()[i]);
  });
  if (is_bounded() || is_sparse() || !system_->plain()->shared.empty()) {
    return;
  }
  std::vector<Assignment> usual;
  for (const auto& [name, lower, upper] : vary) {
    if (std::isfinite(upper - lower)) {
      usual.push_back({name, (std::abs(lower) + std::abs(upper)) / 2});
    }
  }
  Vector natural = natural_sizes(system_->model().with(usual), typical_.head(states()));
  // The fit would make a sum over many patches as large as its neighbouring terms by inflating a few of them.
  for (const StateArray& array : state_arrays(system_->model().definition())) {
    if (constexpr std::size_t many = 8; array.members.size() >= many) {
      natural(array.members).setConstant(std::exp(natural(array.members).array().log().mean()));
    }
  }
  for (Index i = 0; i < states(); ++i) {
    // A start value may be a tiny inoculum, or a 1 that was never thought about.
    const double trust = starts_.front()[i] == 0 ? 1.0 : 1e3;
    if (!std::isfinite(width[i]) && turns_[i] == 0) {
      typical_[i] = std::clamp(typical_[i], natural[i] / trust, natural[i] * trust);
    }
  }
}

Problem Problem::slice(const Vector& values) const {
  Problem part = *this;
  part.options_.budget.boxes /= 10;
  part.options_ = without_steering(part.options_);
  std::vector<Index> kept = positions_below(states());
  std::vector<Index> free;
  std::vector<Interval> ranges;
  std::vector<Assignment> fixed;
  for (Index j = 0; j < parameters(); ++j) {
    if (std::isnan(values[j])) {
      kept.push_back(states() + j);
      free.push_back(system_->plain()->free[j]);
      ranges.push_back(system_->ranges()[j]);
    } else {
      fixed.push_back({names_[states() + j], values[j]});
      part.held_.push_back({names_[states() + j], values[j]});
    }
  }
  part.system_ = std::make_shared<const System>(system_->model().with(fixed), free, ranges, system_->domain(),
                                                algebra_ != Algebra::dense, system_->plain()->image);
  part.keep_entries(kept);
  return part;
}

Vector Problem::whole_turns(const Vector& change) const {
  return Vector::NullaryExpr(
      change.size(), [&](Index i) { return turn(i) > 0 ? turn(i) * std::round(change[i] / turn(i)) : 0.0; });
}

void Problem::keep_entries(const std::vector<Index>& kept) {
  names_ = list_of(kept, [this](Index i) { return names_[i]; });
  for (Vector* entries : {&lower_, &upper_, &typical_, &widest_, &turns_, &coarse_}) {
    *entries = Vector((*entries)(kept));
  }
  for (Vector& start : starts_) {
    start = Vector(start(kept));
  }
}

Definition Problem::equations_at(const Vector& u) const {
  Definition equations = at_present_values(model());
  for (Index j = 0; j < parameters(); ++j) {
    equations.parameters[system_->plain()->free[j]].value = u[states() + j];
  }
  equations.time_place.clear();
  equations.outputs.clear();
  return equations;
}

Problem Problem::with_equations(Definition equations, const std::vector<Index>& kept,
                                std::optional<Interval> added) const {
  Problem other = *this;
  other.options_ = without_steering(options_);
  std::vector<Index> entries = kept;
  std::vector<Index> free;
  std::vector<Interval> ranges;
  for (const Index i : std::span(kept).subspan(equations.states.size())) {
    free.push_back(system_->plain()->free[i - states()]);
    ranges.push_back(system_->ranges()[i - states()]);
  }
  entries.resize(kept.size() + (added ? 1 : 0));
  other.keep_entries(entries);
  if (const Index last = std::ssize(kept); added) {
    free.push_back(std::ssize(equations.parameters) - 1);
    ranges.push_back(*added);
    other.names_.back() = equations.parameters.back().name;
    other.set_bounds(last, added->lo, added->hi);
    other.typical_[last] = added->width() / 5;
    other.limit_scale(last, infinity);
  }
  if (std::ssize(equations.states) < states()) {
    other.conservation_ = {};
    other.large_model_columns_ = nullptr;
    other.kind_ = ModelKind::ode;
  }
  other.system_ = std::make_shared<const System>(Model(std::move(equations)), free, ranges);
  return other;
}

bool Problem::contains(const Vector& u, double rounding) const {
  return positions_where(inputs(), [&](Index i) { return !(margin(i, u[i]) > -rounding); }).empty();
}

Vector Problem::norm_scale(const Vector& u) const {
  Vector scales = scale(u);
  scales.head(states()) *= is_sparse() ? std::sqrt(states()) : 1.0;
  return scales;
}

double Problem::distance(const Vector& a, const Vector& b) const {
  const double share = is_sparse() ? 1 / static_cast<double>(states()) : 1.0;
  double sum = 0.0;
  for (Index i = 0; i < inputs(); ++i) {
    sum += (i < states() ? share : 1.0) * std::pow((a[i] - b[i]) / scale(i, a[i]), 2);
  }
  return std::sqrt(sum);
}

void Problem::calibrate(const std::vector<Vector>& points) {
  for (Index i = 0; i < states(); ++i) {
    std::vector<double> sizes;
    for (const Vector& u : points) {
      if (std::abs(u[i]) > 1e-30 * typical_[i] && std::isfinite(u[i])) {
        sizes.push_back(std::abs(u[i]));
      }
    }
    if (sizes.empty()) {
      continue;
    }
    // The upper quartile, since points crowd where branches meet at zero.
    std::ranges::sort(sizes);
    // A concentration can be tiny throughout. A state whose box has both signs only happens to be near 0.
    const bool has_both_signs =
        std::isfinite(upper_[i] - lower_[i]) && std::min(-lower_[i], upper_[i]) > 0.1 * typical_[i];
    typical_[i] = std::max(sizes[3 * sizes.size() / 4],
                           std::min(1e-4 * typical_[i], has_both_signs ? infinity : 1e-2 * sizes.back()));
  }
}

Face Problem::snap_to_invariant_planes(Vector& u, double distance) const {
  Face face(states());
  distance = distance > 0 ? noise().of_slopes(distance) : 0.0;
  for (Index i = 0; i < states() && !is_sparse(); ++i) {
    face[i] = system_->plane(i) != Plane::crossed && std::abs(u[i]) <= distance * scale(i, 0.0);
    u[i] = face[i] ? 0.0 : u[i];
  }
  return face;
}

Vector point_in_row(const Problem& problem, const Branch& branch, Index row) {
  return Vector::NullaryExpr(problem.inputs(), [&](Index i) {
    return branch.columns[(i + problem.parameters()) % problem.inputs()].values[row];
  });
}

std::vector<Range> ranges_to_vary(const Model& model, const Options& options) {
  const auto as_range = [](const Definition::Limits& each) {
    return Range{each.name, each.lower, each.upper};
  };
  const auto ranges =
      options.vary.empty() ? list_of(model.definition().default_vary, as_range) : options.vary;
  if (ranges.empty()) {
    throw std::invalid_argument(model.name() +
                                " has no default range: name a parameter to vary, as in --vary NAME=LO:HI");
  }
  if (ranges.size() > 2) {
    throw std::invalid_argument(fmt::format("{} parameters are varied, but the most is 2", ranges.size()));
  }
  for (const Range& range : ranges) {
    if (!std::isfinite(range.upper - range.lower)) {
      throw std::invalid_argument(fmt::format("the range of '{}' is {}:{}, which is not finite", range.name,
                                              range.lower, range.upper));
    }
  }
  return ranges;
}

Options without_steering(Options options) {
  options.marks.clear();
  options.extrema.clear();
  options.direction = Direction::both;
  return options;
}

bool calls_user_code(const Model& model, const Options& options) {
  const auto has_function = [](const auto& request) { return static_cast<bool>(request.function); };
  return model.definition().callback || std::ranges::any_of(options.marks, has_function) ||
         std::ranges::any_of(options.extrema, has_function);
}

}  // namespace arcfold
