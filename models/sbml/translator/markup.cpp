#include "models/sbml/translator/markup.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <sbml/xml/XMLErrorLog.h>
#include <sbml/xml/XMLInputStream.h>

#include "models/sbml/translator/records.hpp"

namespace arcfold::sbml {
namespace {

constexpr std::string_view mathml = "http://www.w3.org/1998/Math/MathML";

/// An element whose end is still to come.
struct Element {
  XMLToken start;
  bool is_checked = true;  ///< False in notes, annotations and packages.
  bool is_math = false;
  std::vector<std::string> texts{""};  ///< Its own text, in parts between <sep/> elements.
  int children = 0;
  int qualifiers = 0;  ///< The children that are <degree> or <logbase>.
  std::string first_child{};
  std::string last_child{};
};

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

/// Whether libSBML, which reads as far as it can, reads all of the text as a `Number`. Of "2.0" as a whole
/// number it leaves only zeros, which is harmless.
template <class Number>
bool is_read_whole(std::string_view text) {
  text = trimmed(text);
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::string_view rest = text.substr(end - text.data());
  return error == std::errc{} &&
         (rest.empty() || (rest[0] == '.' && rest.find_first_not_of('0', 1) == std::string_view::npos));
}

void check_number(const Element& number) {
  const auto& parts = number.texts;
  const std::string base = number.start.getAttrValue("base");
  if (!base.empty() && trimmed(base) != "10") {
    fail(number.start, "a number in another base is not supported; write it in base 10");
  }
  const std::string type = number.start.getAttrValue("type");
  const bool is_pair = type == "rational" || type == "e-notation";
  const bool is_whole = type == "rational" || type == "integer";
  if (parts.size() <= (is_pair ? 2U : 1U) &&
      (is_whole ? is_read_whole<long>(parts[0]) : is_read_whole<double>(parts[0])) &&
      (parts.size() == 1 || is_read_whole<long>(parts[1]))) {
    return;
  }
  const std::string_view form = type == "integer"    ? "write a whole number, or remove type=\"integer\""
                                : type == "rational" ? "write two whole numbers, as in 1<sep/>2"
                                : type == "e-notation"
                                    ? "write a number and a whole exponent, as in 1.5<sep/>-3"
                                    : "write one number, as in 0.5 or 1.5e-3";
  fail(number.start, "'{:.60}' cannot be read in full as the number in a <cn>; {}",
       trimmed(fmt::format("{}", fmt::join(parts, "<sep/>"))), form);
}

void check_text(const Element& element) {
  const std::string& name = element.start.getName();
  const std::string& text = element.texts.front();
  if (name == "cn") {
    check_number(element);
  } else if (name != "ci" && name != "csymbol" && !trimmed(text).empty() &&
             (element.is_math ||
              std::ranges::any_of(text, [](unsigned char c) { return std::isalnum(c) != 0; }))) {
    fail(element.start,
         "the text '{:.60}' in <{}> would be lost; write a formula as MathML, with numbers in <cn> and names "
         "in <ci>, a value as an attribute, and a remark in <notes>",
         trimmed(text), name);
  }
}

/// Checks that a MathML element may come next in its parent.
void check_position(const XMLToken& child, const Element& parent) {
  const std::string& name = child.getName();
  const std::string& outer = parent.start.getName();
  if (name == "degree" || name == "logbase") {
    const std::string_view operation = name == "degree" ? "root" : "log";
    if (parent.children != 1 || parent.first_child != operation) {
      fail(child, "<{}> is out of place; put it directly after <{}/>", name, operation);
    }
    return;
  }
  const bool is_operand = is_one_of(name, {"cn", "ci", "csymbol", "apply", "piecewise", "semantics", "true",
                                           "false", "pi", "exponentiale", "infinity", "notanumber"});
  if (outer == "piecewise") {
    if (!is_one_of(name, {"piece", "otherwise"}) || parent.last_child == "otherwise") {
      fail(child, "<{}> is out of place; a <piecewise> holds each <piece>, and then at most one <otherwise>",
           name);
    }
    return;
  }
  const bool holds_elements = is_one_of(outer, {"math", "apply", "lambda", "bvar", "piece", "otherwise",
                                                "degree", "logbase", "semantics"}) ||
                              (outer == "cn" && name == "sep");
  const bool fits_apply =
      parent.children > 0 ? is_operand : !is_operand || is_one_of(name, {"ci", "csymbol"});
  if (!holds_elements || (outer == "apply" && !fits_apply)) {
    fail(child,
         "<{}> is out of place in <{}>; an <apply> holds one empty operator, such as <plus/>, and then its "
         "operands",
         name, outer);
  }
}

/// libSBML keeps the parts of these elements in one flat list, so a wrong count would shift their roles.
void check_count(const Element& element) {
  const std::string& name = element.start.getName();
  if (is_one_of(name, {"degree", "logbase", "otherwise", "bvar"}) && element.children != 1) {
    fail(element.start, "<{}> must hold exactly one element", name);
  }
  if (name == "piece" && element.children != 2) {
    fail(element.start, "<piece> must hold exactly a value and then a condition");
  }
  if (name == "apply" && is_one_of(element.first_child, {"root", "log"}) &&
      element.children - element.qualifiers != 2) {
    fail(element.start, "<{}/> takes exactly one operand; put a degree in <degree>, and a base in <logbase>",
         element.first_child);
  }
}

Element enter(const XMLToken& start, std::vector<Element>& open) {
  if (open.empty()) {
    return {start};
  }
  Element& parent = open.back();
  const std::string& name = start.getName();
  const std::string& space = start.getURI();
  const bool is_math = parent.is_math || space == mathml;
  const bool is_checked = parent.is_checked &&
                          !is_one_of(name, {"notes", "message", "annotation", "annotation-xml"}) &&
                          (is_math || space.empty() || space == open.front().start.getURI());
  if (is_checked && parent.is_math) {
    check_position(start, parent);
  }
  if (is_checked && start.hasAttr("stoichiometry") && trimmed(start.getAttrValue("stoichiometry")).empty()) {
    fail(start, "this stoichiometry is empty; give it a number");
  }
  if (parent.children++ == 0) {
    parent.first_child = name;
  }
  parent.last_child = name;
  parent.qualifiers += is_one_of(name, {"degree", "logbase"}) ? 1 : 0;
  if (name == "sep") {
    parent.texts.emplace_back();
  }
  return {start, is_checked, is_math};
}

}  // namespace

void require_sound_markup(const std::string& document) {
  XMLErrorLog log;
  XMLInputStream stream(document.c_str(), /*isFile=*/false, "", &log);
  std::vector<Element> open;
  while (stream.isGood()) {
    const XMLToken token = stream.next();
    if (token.isStart()) {
      open.push_back(enter(token, open));
    }
    if (token.isText() && !open.empty()) {
      open.back().texts.back() += token.getCharacters();
    }
    if (token.isEnd() && !open.empty()) {
      if (open.back().is_checked) {
        check_text(open.back());
        check_count(open.back());
      }
      open.pop_back();
    }
  }
}

}  // namespace arcfold::sbml
