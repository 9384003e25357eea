#include "report/figure/typeset.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "results/text/printable.hpp"
#include "support/utf8.hpp"

namespace arcfold::report {
namespace {

constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
constexpr std::string_view digits = "0123456789";

/// Empty if `name` is not that of a Greek letter.
std::string_view greek_letter(std::string_view name) {
  using Letter = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Letter, 35> alphabet{{
      {"alpha", "α"},   {"beta", "β"},    {"gamma", "γ"}, {"delta", "δ"},  {"epsilon", "ε"}, {"eps", "ε"},
      {"zeta", "ζ"},    {"eta", "η"},     {"theta", "θ"}, {"iota", "ι"},   {"kappa", "κ"},   {"lambda", "λ"},
      {"mu", "μ"},      {"nu", "ν"},      {"xi", "ξ"},    {"pi", "π"},     {"rho", "ρ"},     {"sigma", "σ"},
      {"tau", "τ"},     {"upsilon", "υ"}, {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},     {"omega", "ω"},
      {"Gamma", "Γ"},   {"Delta", "Δ"},   {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Xi", "Ξ"},      {"Sigma", "Σ"},
      {"Upsilon", "Υ"}, {"Phi", "Φ"},     {"Psi", "Ψ"},   {"Omega", "Ω"},  {"lam", "λ"},
  }};
  const auto* const found = std::ranges::find(alphabet, name, &Letter::first);
  return found == alphabet.end() ? std::string_view() : found->second;
}

/// Removes and returns the leading characters of `text` that are among `characters`.
std::string_view take(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

void append(Text& text, std::string_view characters, Face face) {
  if (!text.empty() && text.back().face == face) {
    text.back().text += characters;
  } else if (!characters.empty()) {
    text.push_back({std::string(characters), face});
  }
}

/// A symbol is a Latin or Greek letter, perhaps with digits, and perhaps with a suffix after an underscore.
void append_word(Text& text, std::string_view word) {
  std::string_view rest = word;
  const std::string_view base = take(rest, letters);
  const std::string_view index = take(rest, digits);
  const std::string_view symbol = base.size() == 1 ? base : greek_letter(base);
  const bool suffixed = rest.size() > 1 && rest.front() == '_';
  if (symbol.empty() || !(rest.empty() || suffixed)) {
    append(text, word, Face::upright);
    return;
  }
  append(text, symbol, Face::italic);
  if (suffixed) {
    append(text, index, Face::subscript);
    append(text, index.empty() ? "" : ",", Face::subscript);
    append(text, rest.substr(1), Face::subscript);
    return;
  }
  constexpr std::array<std::string_view, 10> lowered{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
  for (const char digit : index) {
    append(text, lowered.at(digits.find(digit)), Face::upright);
  }
}

/// In units of the font size.
double advance(const Character& character, Face face) {
  using Class = std::pair<std::string_view, double>;
  constexpr std::array<Class, 6> classes{{
      {"ijl'|", 0.23},
      {" ft.,:;!/I[]", 0.28},
      {"r()-\"", 0.35},
      {"cksvxyzJ", 0.5},
      {"mMW%@", 0.9},
      {"wGOQ", 0.78},
  }};
  const char32_t code = character.code;
  double width = 0.565;
  if (code >= 0x80) {
    width = code < 0x2E80 ? 0.65 : 1.0;  // From there on, East Asian scripts fill a square.
  } else if (code >= 'A' && code <= 'Z') {
    width = 0.7;
  }
  for (const auto& [members, class_width] : classes) {
    width = members.find(character.bytes) == std::string_view::npos ? width : class_width;
  }
  if (face == Face::subscript || face == Face::superscript) {
    return 0.75 * width;
  }
  return face == Face::bold ? 1.1 * width : width;
}

}  // namespace

Text verbatim(std::string_view words, Face face) {
  Text text;
  append(text, printable(words), face);
  return text;
}

Text typeset(std::string_view words) {
  const std::string safe = printable(words);
  Text text;
  for (std::string_view rest = safe; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" ,"));
    rest.remove_prefix(word.size());
    append_word(text, word);
    append(text, take(rest, " ,"), Face::upright);
  }
  return text;
}

std::string flattened(const Text& text) {
  std::string flat;
  for (const Run& run : text) {
    flat += run.face == Face::subscript ? "_" : "";
    flat += run.face == Face::superscript ? "^" : "";
    flat += run.text;
  }
  return flat;
}

double width_of(const Text& text, double size) {
  double width = 0;
  for (const Run& run : text) {
    for (std::string_view rest = run.text; !rest.empty();) {
      width += size * advance(take_character(rest), run.face);
    }
  }
  return width;
}

Text fitted(const Text& text, double size, double width) {
  if (width_of(text, size) <= width) {
    return text;
  }
  Text shortened;
  double used = size;  // The ellipsis.
  for (const Run& run : text) {
    for (std::string_view rest = run.text; !rest.empty() && used <= width;) {
      const Character character = take_character(rest);
      used += size * advance(character, run.face);
      append(shortened, used <= width ? character.bytes : "", run.face);
    }
  }
  append(shortened, "…", Face::upright);
  return shortened;
}

}  // namespace arcfold::report
