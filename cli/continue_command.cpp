#include <fmt/format.h>

#include "arcfold/json.hpp"
#include "cli/commands.hpp"
#include "results/labels.hpp"
#include "results/text/words.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {
namespace {

template <class Item>
const Item& numbered(const std::vector<Item>& items, std::size_t number, std::string_view option,
                     std::string_view one, std::string_view many) {
  if (number > items.size()) {
    throw std::invalid_argument(
        fmt::format("{} {}: the result has {}", option, number, counted(items.size(), one, many)));
  }
  return items[number - 1];
}

/// Fills in the ranges and the bounds that are not given from those of the stored result.
void inherit_settings(const Result& stored, const Model& model, Options& options) {
  if (stored.model.dimension != model.states().size() ||
      !std::ranges::all_of(stored.model.states, [states = model.states()](const std::string& name) {
        return std::ranges::count(states, name) > 0;
      })) {
    throw std::invalid_argument(
        fmt::format("--start: the result is one of {}, whose states are not those of {}", stored.model.name,
                    model.name()));
  }
  if (options.vary.empty()) {
    options.vary = stored.settings.vary;
  }
  // Of two bounds on a state, the later counts. A large model stores those of a few states only.
  if (stored.model.states.size() == stored.model.dimension) {
    options.box.insert(options.box.begin(), stored.settings.box.begin(), stored.settings.box.end());
  }
}

Result step_from(const Result& stored, const ContinueArguments& start, const Model& model,
                 const Options& options) {
  if (start.point > 0) {
    return branches_from(
        model, numbered(stored.points, start.point, "--point", "special point", "special points"), options);
  }
  if (start.equilibrium > 0) {
    return trace_branch(
        model, numbered(stored.equilibria, start.equilibrium, "--equilibrium", "equilibrium", "equilibria"),
        options);
  }
  if (start.cycle > 0) {
    return trace_cycles(model, numbered(stored.cycles, start.cycle, "--cycle", "cycle", "cycles"), options);
  }
  if (is_from(stored, AnalysisKind::simulate)) {
    return trace_cycles(model, stored, options);
  }
  if (stored.points.size() == 1) {
    return branches_from(model, stored.points.front(), options);
  }
  throw std::invalid_argument(
      fmt::format("--start: say where to go on from, with --point N, --equilibrium N or --cycle N. The "
                  "result has {}, {} and {}",
                  counted(stored.points.size(), "special point", "special points"),
                  counted(stored.equilibria.size(), "equilibrium", "equilibria"),
                  counted(stored.cycles.size(), "cycle", "cycles")));
}

}  // namespace

Result continue_step(const ContinueArguments& start, const Model& model, Options options) {
  if (start.type) {
    const auto typed = [](const Assignment& each) { return NamedValue{each.name, each.value.value()}; };
    return branches_from(
        model, {.type = *start.type, .parameters = list_of(to_assignments("--at", start.at), typed)},
        options);
  }
  if (start.result.empty()) {
    return start.from_cycle ? trace_cycles(model, options) : trace_branch(model, options);
  }
  const Result stored = read_result(start.result);
  inherit_settings(stored, model, options);
  const Result step = step_from(stored, start, model, options);
  return start.joins ? join({stored, step}) : step;
}

}  // namespace arcfold::cli
