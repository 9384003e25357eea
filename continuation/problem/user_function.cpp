#include "continuation/problem/user_function.hpp"

#include <fmt/format.h>

#include "models/expression.hpp"
#include "results/lookup.hpp"
#include "support/constants.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// The parameters that the problem does not vary.
Values held_parameters(const Problem& problem) {
  Values held;
  const auto& all = problem.model().parameters();
  for (Index k = 0; k < std::ssize(all); ++k) {
    if (std::ranges::count(problem.system().plain()->free, k) == 0) {
      held.push_back({all[k].name, all[k].value.value()});
    }
  }
  return held;
}

ParsedFormula parse(const Problem& problem, const std::string& formula) {
  std::vector<std::string> names = quantity_names(problem, Invariant::equilibrium);
  append(names, list_of(held_parameters(problem), &NamedValue::name));
  if (!problem.is_sparse()) {
    const auto on_cycles = quantity_names(problem, Invariant::cycle);
    append(names, std::span(on_cycles).subspan(problem.parameters()));
  }
  // An output may repeat a state or a parameter under its own name.
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  try {
    return {formula, names, {}, problem.model().definition().ignores_case};
  } catch (const ExpressionError& error) {
    throw std::invalid_argument(fmt::format("in the formula '{}': {}", formula, error.what()));
  }
}

}  // namespace

std::vector<UserRequest> user_requests(const Options& options) {
  auto requests = list_of(options.marks, [](const Level& level) { return UserRequest{level}; });
  for (const auto& [formula, function, stops] : options.extrema) {
    requests.push_back({{formula, 0.0, function, stops}, PointType::extremum});
  }
  return requests;
}

std::vector<std::string> quantity_names(const Problem& problem, Invariant invariant) {
  auto names = list_of(positions_below(problem.inputs()), [&](Index i) { return problem.name(i); });
  append(names, Outputs(problem).names());
  if (invariant == Invariant::equilibrium) {
    return names;
  }
  const Values held = held_parameters(problem);
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(names, name) > 0 || find_value(held, name);
  };
  std::vector on_cycles(names.begin() + problem.states(), names.begin() + problem.inputs());
  on_cycles.push_back(untaken("period", is_taken));
  for (Index i = 0; i < std::ssize(names); ++i) {
    for (const char* suffix : {"_min", "_max", "_mean"}) {
      if (i < problem.states() || i >= problem.inputs()) {
        on_cycles.push_back(untaken(names[i] + suffix, is_taken));
      }
    }
  }
  return on_cycles;
}

UserFunction::UserFunction(const Problem& problem, Invariant invariant, const Level& request)
    : function_(request.function),
      values_(list_of(quantity_names(problem, invariant),
                      [](const std::string& name) { return NamedValue{name}; })) {
  append(values_, held_parameters(problem));
  if (function_) {
    return;
  }
  const ParsedFormula parsed = parse(problem, request.formula);
  used_ = list_of(parsed.inputs(), [&](const Assignment& input) {
    return static_cast<std::size_t>(std::ranges::find(values_, input.name, &NamedValue::name) -
                                    values_.begin());
  });
  if (std::ranges::count(used_, values_.size()) == 0) {
    const Model& own = parsed.model();
    formula_.emplace(own, std::array{own.definition().states.front().rate},
                     positions_below(std::ssize(used_)));
  }
}

double UserFunction::operator()(std::span<const double> quantities) {
  if (formula_) {
    inputs_ = {0.0};  // The model of a parsed formula has one state, which it does not use.
    for (const std::size_t k : used_) {
      inputs_.push_back(k < quantities.size() ? quantities[k] : values_[k].value);
    }
    return (*formula_)(inputs_).front();
  }
  for (std::size_t k = 0; k < quantities.size(); ++k) {
    values_[k].value = quantities[k];
  }
  try {
    return complaint_.empty() ? function_(values_) : undefined;
  } catch (const UnknownName& error) {
    complaint_ = error.what();
    return undefined;
  }
}

void check_user_functions(const Problem& problem) {
  for (const UserRequest& request : user_requests(problem.options())) {
    if (!std::isfinite(request.value)) {
      throw std::invalid_argument(fmt::format("the value to mark for '{}' is {}, not a finite number",
                                              request.formula, request.value));
    }
    UserFunction on_equilibria(problem, Invariant::equilibrium, request);
    std::vector<double> start(problem.starts().front().begin(), problem.starts().front().end());
    if (request.function) {
      append(start, Outputs(problem)(problem.starts().front()));
      static_cast<void>(on_equilibria(start));
    }
    if (on_equilibria.is_defined() && on_equilibria.complaint().empty()) {
      continue;
    }
    UserFunction on_cycles(problem, Invariant::cycle, request);
    if (!on_cycles.is_defined()) {
      throw std::invalid_argument(
          fmt::format("the formula '{}' mixes what only equilibria have with what only cycles have; on "
                      "cycles a state x is "
                      "x_min, x_max or x_mean",
                      request.formula));
    }
    static_cast<void>(on_cycles(std::vector(quantity_names(problem, Invariant::cycle).size(), 1.0)));
    if (!on_cycles.complaint().empty()) {
      throw std::invalid_argument(fmt::format("the function '{}' has no value on any branch: {}",
                                              request.formula, on_equilibria.complaint()));
    }
  }
}

}  // namespace arcfold
