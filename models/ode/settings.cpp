#include "models/ode/settings.hpp"

#include <stdexcept>

#include <fmt/format.h>

#include "core/model/names.hpp"
#include "models/ode/formula.hpp"
#include "models/reading/text.hpp"

namespace arcfold::ode {
namespace {

using namespace reading;

/// The words of a comment, without the marks that open and decorate it.
std::string comment_text(std::string_view comment) {
  constexpr std::string_view decoration = "#%\"*=-~_: \t";
  comment.remove_prefix(std::min(comment.find_first_not_of(decoration), comment.size()));
  return one_line(comment.substr(0, comment.find_last_not_of("#%*=-~_ \t") + 1));
}

/// Whether a comment is "#include FILE", and not a sentence that starts with that word.
bool is_inclusion(Cursor comment) {
  if (!comment.text().starts_with("#include") || !comment.accept("#include") || !comment.skip_spaces()) {
    return false;
  }
  const std::string_view file = trim(comment.text().substr(0, comment.text().find('#')));
  return !file.empty() && file.find(' ') == std::string_view::npos;
}

}  // namespace

void Settings::read_comment(Cursor comment, bool is_heading) {
  const std::string_view text = comment.text();
  if (is_inclusion(comment)) {
    context_.fail(comment.place(), "'#include' is not supported; paste that file's lines here");
  }
  if (Cursor rest = comment; rest.accept("#:") && read_note(rest)) {
    return;
  }
  if (Cursor rest = comment;
      rest.accept("%") && !rest.take_name().empty() && (rest.accept("'=") || rest.accept("/dt="))) {
    context_.diagnostics.warn(comment.place(), "this is a comment, but XPPAUT makes a state of it");
  }
  if (is_heading && context_.program.model.title.empty()) {
    context_.program.model.title = comment_text(text);
  }
}

bool Settings::read_note(Cursor text) {
  text.skip_spaces();
  Cursor rest = text;
  const std::string key = lower_case(rest.take_name());
  if (key.empty()) {
    return false;
  }
  const bool has_range = rest.text().find(':', rest.text().find('=')) != std::string_view::npos;
  if (rest.accept("=") || key == "vary" || key == "box") {
    notes_.emplace_back().append(text);
  } else if (key == "title") {
    context_.program.model.title = one_line(rest.text());
  } else if (key == "source") {
    std::string& source = context_.program.model.source;
    source += (source.empty() ? "" : " ") + one_line(rest.text());
  } else if (const std::string hint = suggestion(key, {"box", "vary"}); has_range && !hint.empty()) {
    context_.fail(text.place(), quote(key) + " is not a note, so its ranges would be lost" + hint);
  } else {
    return false;
  }
  return true;
}

void Settings::apply_note(Cursor text) {
  Program& program = context_.program;
  const Place place = text.place();
  const std::string_view key = text.take_name();
  if (!text.accept("=")) {
    while (const auto item = take_item(text)) {
      add_range(*item, lower_case(key) == "box" ? Role::state : Role::parameter);
    }
  } else if (const auto id = program.find(key)) {
    program.meanings[*id] = one_line(text.text());
  } else {
    program.diagnostics.warn(place, quote(key) + " is described here, but is not defined");
  }
}

void Settings::add_range(const Item& item, Role role) {
  Program& program = context_.program;
  const std::string_view name = require_name(item, context_);
  const auto id = program.find(name);
  if (!id || program.symbols[*id].role != role) {
    context_.fail(item.name.place(), "{} is not a {}{}", quote(name),
                  role == Role::state ? "state" : "parameter", suggestion(name, program.names({role})));
  }
  if (!item.value || item.value->text().find(':') == std::string_view::npos) {
    context_.fail(item.name.place(), "expected {}=LOW:HIGH, with LOW below HIGH", name);
  }
  Cursor upper = *item.value;
  const Cursor lower = upper.take(upper.text().find(':'));
  upper.take(1);
  if (role == Role::state) {
    program.box.push_back(
        {*id, parse_note_formula(lower, context_), parse_note_formula(upper, context_), item.name.place()});
    return;
  }
  const std::string& declared = program.symbols[*id].name;
  const auto low = Decimal::parse(trim(lower.text()));
  const auto high = Decimal::parse(trim(upper.text()));
  if (!low || !high || low->value() >= high->value()) {
    context_.fail(item.name.place(), "expected {}=LOW:HIGH, with LOW below HIGH", declared);
  }
  program.model.default_vary.push_back({declared, low->value(), high->value()});
}

void Settings::read_set(Cursor text) {
  text.skip_spaces();
  const std::string name(text.take(text.text().find_first_of(" \t{")).text());
  set_names_.push_back(one_line(name));
  Cursor list = text.take(text.text().find('}'));
  if (has_assignment(text.text())) {
    context_.fail(text.place(), "what follows the end of this set would be lost; give it a line of its own");
  }
  if (lower_case(name) != lower_case(context_.options.named_set)) {
    return;
  }
  if (!list.accept("{")) {
    context_.fail(list.place(), "expected '{' after the name of the set");
  }
  if (text.empty()) {
    context_.fail(text.place(), "this set is never closed by '}'; end a line with '\\' to continue it");
  }
  chosen_set_.emplace().append(list);
}

void Settings::apply_set() {
  Program& program = context_.program;
  if (!chosen_set_) {
    const std::string known =
        set_names_.empty() ? "it has no sets" : fmt::format("its sets are {}", fmt::join(set_names_, ", "));
    throw std::invalid_argument(
        fmt::format("{} has no set {}; {}", program.model.name, quote(context_.options.named_set), known));
  }
  Cursor list = chosen_set_->cursor();
  while (const auto item = take_item(list)) {
    const auto id = program.find(item->name.text());
    const Role role = id ? program.symbols[*id].role : Role::undeclared;
    if (role == Role::state || role == Role::parameter || role == Role::constant) {
      const Formula value = item_value(*item, context_);
      Symbol& symbol = program.symbols[*id];
      (role == Role::state ? symbol.initial : symbol.formula) = value;
    } else if (is_option(item->name.text())) {
      options_.read(*item);
    } else {
      context_.refuse_unless_xppaut(
          item->name.place(),
          quote(item->name.text()) + " is no parameter, state or option, so the set cannot give it a value" +
              suggestion(item->name.text(), program.names({Role::parameter, Role::state, Role::constant})),
          "ignores this item");
    }
  }
}

void Settings::apply() {
  for (const Line& note : notes_) {
    apply_note(note.cursor());
  }
  if (!context_.options.named_set.empty()) {
    apply_set();
  }
  options_.apply();
}

}  // namespace arcfold::ode
