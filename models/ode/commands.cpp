#include "models/ode/commands.hpp"

#include <array>

#include <fmt/core.h>

#include "core/model/names.hpp"
#include "models/reading/text.hpp"

namespace arcfold::ode {
namespace {

using namespace reading;

struct Refusal {
  std::string_view command;
  std::size_t letters;  ///< By which XPPAUT knows it.
  std::string_view feature;
};

constexpr auto refusals = std::to_array<Refusal>({
    {"wiener", 1, "noise"},
    {"markov", 1, "Markov processes"},
    {"table", 1, "tables"},
    {"global", 1, "events"},
    {"volterra", 1, "Volterra integrals"},
    {"solve", 2, "algebraic constraints"},
    {"special", 2, "special network sums"},
    {"export", 2, "calls to compiled code"},
});

/// Whether `word` is `full` with some letters left out, though none of the first `kept`.
bool abbreviates(std::string_view word, std::string_view full, std::size_t kept) {
  std::size_t matched = 0;
  for (const char letter : full) {
    matched += matched < word.size() && word[matched] == letter ? 1 : 0;
  }
  return matched == word.size() && word.starts_with(full.substr(0, kept));
}

/// Whether the line is "set NAME {...}". XPPAUT does not insist on the braces.
bool is_set(std::string_view key, Cursor rest) {
  rest.skip_spaces();
  const std::string_view name = rest.take(rest.text().find_first_of(" \t{=")).text();
  return abbreviates(key, "sets", 2) && !name.empty() && !rest.accept("=") &&
         rest.text().find_first_of("{=") != std::string_view::npos;
}

/// A line that neither declares nor sets anything.
Command identify_other(std::string_view word, Place place, Cursor rest, Context context) {
  Diagnostics& diagnostics = context.program.diagnostics;
  const std::string key = lower_case(word);
  const bool is_alone = trim(rest.text()).empty();
  const std::string hint = suggestion(word, {"par", "init", "aux", "number", "set", "done"});
  if (has_assignment(rest.text())) {
    context.fail(
        place,
        fmt::format("this line starts with {} and is no statement, so what it defines would be "
                    "lost; write it as in x' = ..., par a=1 or init x=1, or start a comment with '#'{}",
                    quote(word), key == "set" ? "; a set is written as in set NAME {a=1}" : hint));
  }
  if (key.starts_with('d')) {
    return is_alone && (key == "done" || key == "d") ? Command::done : Command::doubtful_done;
  }
  if ((abbreviates(key, "boundaryconditions", 1) && !is_prose(rest)) || abbreviates(key, "only", 2)) {
    return Command::ignored;
  }
  if (abbreviates(key, "options", 2) && !is_prose(rest)) {
    diagnostics.warn(place, "the file of options is not read");
    return Command::ignored;
  }
  diagnostics.warn(place, quote(word) + " is not a command, so the line is ignored" + hint);
  return Command::unknown;
}

}  // namespace

bool is_prose(Cursor text) {
  while (!text.empty()) {
    if (text.take_name().empty()) {
      text.take(1);
    } else if (text.skip_spaces() && letter_length(text.text()) > 0) {
      return true;
    }
  }
  return false;
}

void refuse_factor_of_derivative(std::string_view word, Place place, Cursor rest, Context context) {
  rest.accept("*");
  rest.skip_spaces();
  const Cursor start = rest;
  if (rest.take_name().empty() || !(rest.accept("'") || (rest.accept("/") && rest.accept("dt")))) {
    return;
  }
  const std::string_view derivative = start.text().substr(0, start.text().size() - rest.text().size());
  if (rest.accept("=")) {
    context.fail(place, fmt::format("only a derivative such as x' or dx/dt may stand before '='; if {} is a "
                                    "factor, divide by it, as in {} = (...)/{}",
                                    quote(word), one_line(derivative), word));
  }
}

bool is_command(Cursor rest) {
  const bool is_spaced = rest.skip_spaces();
  return rest.empty() || (is_spaced && std::string_view("=('/").find(rest.peek()) == std::string_view::npos);
}

Command identify_command(std::string_view word, Place place, Cursor rest, Context context) {
  const std::string key = lower_case(word);
  const bool is_alone = trim(rest.text()).empty();
  // An output may have any name, even x'.
  if (!key.starts_with("aux")) {
    refuse_factor_of_derivative(word, place, rest, context);
  }
  for (const auto& [command, letters, feature] : refusals) {
    if (is_alone || !key.starts_with(command.substr(0, letters))) {
      continue;
    }
    if (abbreviates(key, command, letters)) {
      context.program.diagnostics.out_of_scope(place, feature, word);
    }
    context.fail(place, fmt::format("XPPAUT takes {} for the command '{}', and arcfold does not read {}; "
                                    "write a statement as in x' = ..., or start a comment with '#'",
                                    quote(word), command, feature));
  }
  if (rest.peek() == '\t' && !is_alone) {
    context.program.diagnostics.warn(place, "XPPAUT does not see a command where a tab follows it");
  }
  switch (key.front()) {
    case 'p': return Command::parameters;
    case 'n': return Command::constants;
    case 'i': return Command::initial_values;
    default: break;
  }
  if (key.starts_with("au")) {
    return Command::output;
  }
  return is_set(key, rest) ? Command::set : identify_other(word, place, rest, context);
}

}  // namespace arcfold::ode
