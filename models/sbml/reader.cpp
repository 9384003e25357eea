#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "arcfold/load.hpp"
#include "core/model/formulas.hpp"
#include "models/reading/build.hpp"
#include "models/reading/builtins.hpp"
#include "models/reading/limits.hpp"
#include "models/reading/text.hpp"
#include "models/sbml/listing.hpp"
#include "support/constants.hpp"
#include "support/lists.hpp"
#include "support/process.hpp"
#include "support/utf8.hpp"

namespace arcfold {
namespace sbml {
namespace {

using namespace reading;
using Kind = Term::Kind;

struct Declaration {
  std::string_view kind;
  Role role;
};

constexpr auto declarations = std::to_array<Declaration>({
    {"state", Role::state},
    {"parameter", Role::parameter},
    {"constant", Role::constant},
    {"derived", Role::derived},
    {"variable", Role::variable},
    {"function", Role::function},
});

std::string_view take_until(char separator, std::string_view& text) {
  const std::string_view first = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(first.size() + 1, text.size()));
  return first;
}

std::int32_t whole_number(std::string_view digits) {
  std::int32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

Term parse_term(Program& program, std::string_view word, Place place) {
  if (word.starts_with('#')) {
    const auto number = Decimal::parse(word.substr(1));
    if (!number) {
      program.diagnostics.fail(
          place,
          quote(word.substr(1)) + " is not a finite number; write a finite one in its place, such as 1e300");
    }
    return {.kind = Kind::literal, .index = program.model.graph.constant(*number)};
  }
  if (word.starts_with('$')) {
    return {.kind = Kind::name, .index = program.mention(word.substr(1), place)};
  }
  if (word.starts_with('@')) {
    return {.kind = Kind::argument, .index = whole_number(word.substr(1))};
  }
  if (word == "time") {
    return {.kind = Kind::time};
  }
  if (const auto builtin = find_builtin(word)) {
    return {.kind = Kind::builtin, .index = *builtin, .count = builtins()[*builtin].arity};
  }
  const std::int32_t count = whole_number(take_until(':', word));
  return {.kind = Kind::call, .index = program.mention(word, place), .count = count};
}

Formula parse_formula(Program& program, std::string_view text, Place place) {
  const std::int32_t begin = program.next_term();
  while (!text.empty()) {
    Term term = parse_term(program, take_until(' ', text), place);
    term.place = place;
    program.emit(term);
  }
  return {begin, program.next_term()};
}

void read_named_record(Program& program, std::string_view kind, Place place, std::string_view rest) {
  const std::string_view name = take_until(' ', rest);
  const auto* const declaration = std::ranges::find(declarations, kind, &Declaration::kind);
  if (declaration != declarations.end()) {
    const std::int32_t arity = declaration->role == Role::function ? whole_number(take_until(' ', rest)) : 0;
    const SymbolId id = program.declare(name, declaration->role, place, parse_formula(program, rest, place));
    program.symbols[id].arity = arity;
  } else if (kind == "initial") {
    const SymbolId id = program.mention(name, place);
    const Formula initial = parse_formula(program, rest, place);
    program.symbols[id].initial = initial;
  } else if (kind == "output") {
    program.outputs.push_back({std::string(name), parse_formula(program, rest, place)});
  } else if (kind == "meaning") {
    program.meanings[program.mention(name, place)] = one_line(rest);
  } else {
    program.diagnostics.out_of_scope(place, rest, name);
  }
}

void read_record(Program& program, std::string_view record, std::vector<Index>& species) {
  const std::string_view kind = take_until(' ', record);
  const Place place{.line = whole_number(take_until(' ', record)),
                    .column = whole_number(take_until(' ', record))};
  if (kind == "error") {
    program.diagnostics.fail(place, one_line(record));
  } else if (kind == "warning") {
    program.diagnostics.warn(place, one_line(record));
  } else if (kind == "title") {
    program.model.title = one_line(record);
  } else if (kind == "source") {
    program.model.source = one_line(record);
  } else if (kind == "equation") {
    program.model.equations.push_back(one_line(record));
  } else if (kind == "species") {
    species.push_back(program.symbols[program.mention(record, place)].position);
  } else {
    read_named_record(program, kind, place, record);
  }
}

/// The listing that the program arcfold-sbml makes of a document in UTF-8. Loading libSBML takes longer than
/// a small diagram, so it has a process of its own. That also keeps its global state and its crashes out.
std::string run_translator(std::string_view document, const std::string& name, bool amounts) {
  const auto program = find_helper("arcfold-sbml");
  if (!program) {
    throw std::invalid_argument(
        name + " is SBML, which needs the program arcfold-sbml; build arcfold with -DARCFOLD_SBML=ON");
  }
  ProgramRun run = run_program({program->string(), amounts ? "amounts" : "concentrations"}, document);
  if (!run.failure.empty()) {
    throw std::invalid_argument(name + " cannot be read: " + program->string() + " " + run.failure);
  }
  return std::move(run.output);
}

/// Trying each species at zero costs the square of their number.
constexpr std::size_t most_species_tried = 500;

/// The start, with a trace of whatever is absent from it.
std::vector<double> with_traces(std::vector<double> state) {
  double least = infinity;
  for (const double x : state) {
    least = x == 0 ? least : std::min(least, std::abs(x));
  }
  std::ranges::replace(state, 0.0, 1e-3 * (std::isfinite(least) ? least : 1.0));
  return state;
}

/// Removes the species whose rate is negative where it alone is set to zero. Returns whether there were any.
bool drop_falling(Formulas& rates, std::vector<double> state, std::vector<Index>& species) {
  return std::erase_if(species, [&](Index i) {
           const double held = std::exchange(state[i], 0.0);
           const bool falls = rates(state)[i] < 0;
           state[i] = held;
           return falls;
         }) > 0;
}

void keep_nonnegative(const Model& model, const std::vector<double>& start, std::vector<Index>& species) {
  const auto formulas = list_of(model.definition().states, [](const auto& state) { return state.rate; });
  Formulas rates(model, formulas);
  const std::vector<double> present = with_traces(start);
  const std::vector<Index> candidates = species;
  drop_falling(rates, start, species);
  drop_falling(rates, present, species);
  // A species that can be negative may drag others down with it.
  for (bool has_dropped = species != candidates; has_dropped;) {
    std::vector<double> state = present;
    for (const Index i : candidates) {
      state[i] *= std::ranges::binary_search(species, i) ? 1 : -1;
    }
    has_dropped = drop_falling(rates, state, species);
  }
}

/// The model with a default lower bound of 0 on these states. Authors also use species for voltages and the
/// like, so one is left unbounded if it starts below zero, or if its rate is seen to carry it there.
Model bound_species(const Model& model, std::vector<Index> species) {
  const std::vector<double> start = model.initial_state();
  std::erase_if(species, [&](Index i) { return start[i] < 0; });
  if (species.size() <= most_species_tried) {
    keep_nonnegative(model, start, species);
  }
  Definition bounded = model.definition();
  for (const Index i : species) {
    bounded.box_formulas.push_back({.state = i, .lower = Graph::zero});
  }
  return Model(std::move(bounded));
}

}  // namespace
}  // namespace sbml

Model read_sbml(std::string_view text, const std::string& name, const LoadOptions& options) {
  reading::Program program(name, /*ignores_case=*/false);
  program.diagnostics.require_within(reading::limits::file_bytes, std::ssize(text), "bytes in a file", {});
  if (!options.named_set.empty()) {
    throw std::invalid_argument(name + " is SBML, and only .ode files have named sets");
  }
  const std::string listing = decode(sbml::run_translator(decode(text), name, options.amounts));
  if (!listing.starts_with(sbml::listing_heading)) {
    throw std::invalid_argument(name + " cannot be read: arcfold-sbml is from another version of arcfold");
  }
  std::vector<Index> species;
  for (auto rest = std::string_view(listing).substr(sbml::listing_heading.size()); !rest.empty();) {
    sbml::read_record(program, sbml::take_until('\n', rest), species);
  }
  if (program.declared(reading::Role::state).empty()) {
    program.diagnostics.fail(
        {}, "the model has no differential equation: no reaction or rate rule changes anything");
  }
  return sbml::bound_species(reading::build(std::move(program)), std::move(species));
}

}  // namespace arcfold
