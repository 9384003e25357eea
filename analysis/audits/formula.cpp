#include "analysis/audits/formula.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/load.hpp"
#include "core/model/names.hpp"

namespace arcfold::audits {
namespace {

/// The relative error of a parameter or a state that Newton's method has found.
constexpr double input_error = 1e-12;

bool is_letter(unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; }

/// The text as one line, on which nothing can start a comment or another statement.
std::string one_line(const Node& node) {
  if (node.type != Node::Type::text && node.type != Node::Type::number) {
    node.fail(fmt::format("{} must be a number, or a formula in quotes", node.key));
  }
  if (const auto at = node.text.find_first_of("#\\[;"); at != std::string::npos) {
    node.fail(fmt::format("a formula cannot hold '{}'", node.text[at]));
  }
  std::string line = node.text;
  std::ranges::replace_if(
      line, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  return line;
}

/// Whether `name` is a whole word of `text`, in any letter case.
bool mentions(std::string_view text, std::string_view name) {
  const std::string padded = fmt::format(" {} ", lower_case(text));
  const std::string word = lower_case(name);
  for (auto at = padded.find(word, 1); at != std::string::npos; at = padded.find(word, at + 1)) {
    if (!is_letter(padded[at - 1]) && !is_letter(padded[at + word.size()])) {
      return true;
    }
  }
  return false;
}

/// The formula, and then the definitions that it needs.
std::vector<const Node*> needed_lines(const Node& source, const Node* definitions) {
  std::vector<const Node*> lines{&source};
  for (std::size_t i = 0; definitions != nullptr && i < lines.size(); ++i) {
    for (const Node& definition : definitions->items) {
      if (definition.key.empty() || !std::ranges::all_of(definition.key, is_letter)) {
        definition.fail(fmt::format("'{}' cannot be a name in a formula", definition.key));
      }
      if (std::ranges::count(lines, &definition) == 0 && mentions(lines[i]->text, definition.key)) {
        lines.push_back(&definition);
      }
    }
  }
  return lines;
}

/// An .ode file with one line for each of `lines`, after one that declares the names that they mention.
std::string program(const std::vector<const Node*>& lines, const std::vector<std::string>& names) {
  std::string equations;
  for (const Node* line : lines) {
    equations +=
        fmt::format("{}={}\n", line == lines.front() ? "printed_formula'" : line->key, one_line(*line));
  }
  std::string declarations;
  for (const std::string& name : names) {
    if (name != "t" && mentions(equations, name)) {
      declarations += fmt::format("{}{}=1", declarations.empty() ? "par " : ",", name);
    }
  }
  return fmt::format("{}\n{}", declarations, equations);
}

Model compile(const Node& source, const std::vector<std::string>& names, const Node* definitions) {
  const std::vector<const Node*> lines = needed_lines(source, definitions);
  const std::string text = program(lines, names);
  try {
    return read_ode(text, "");
  } catch (const std::invalid_argument& error) {
    // The reader's ":LINE:COLUMN: problem" gives way to the place in the claims file.
    const std::string message = error.what();
    const long line = std::strtol(message.substr(message.find(':') + 1).c_str(), nullptr, 10);
    const Node& culprit = *lines[static_cast<std::size_t>(std::clamp(line - 2, 0L, std::ssize(lines) - 1))];
    culprit.fail("in this formula, " + message.substr(message.find(' ') + 1));
  }
}

}  // namespace

Formula::Formula(const Node& source, const std::vector<std::string>& names, const Node* definitions)
    : model_(compile(source, names, definitions)) {
  if (!model_.is_autonomous()) {
    source.fail("a formula cannot depend on the time t");
  }
}

Estimate Formula::operator()(const Values& scope) const {
  std::vector<Assignment> inputs;
  for (const Assignment& parameter : model_.parameters()) {
    if (const auto value = find_value(scope, parameter.name)) {
      inputs.push_back({parameter.name, *value});
    }
  }
  const auto evaluate = [&] { return model_.with(inputs).rates(std::array{0.0}).front(); };
  Estimate estimate{evaluate()};
  for (Assignment& input : inputs) {
    const double value = input.value.value();
    input.value = value * (1 + input_error);
    // At the edge of a square root's domain the change is NaN, which fmax drops.
    estimate.error += std::fmax(std::abs(evaluate() - estimate.value), 0.0);
    input.value = value;
  }
  return estimate;
}

}  // namespace arcfold::audits
