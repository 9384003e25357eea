#include "tests/continuation/written_formula.hpp"

#include <array>
#include <cctype>
#include <map>

#include <fmt/core.h>

// NOLINTBEGIN(misc-no-recursion): a formula is a tree of a few levels.
namespace arcfold::test {
namespace {

using P = const Precise&;

Precise truth(bool holds) { return holds ? 1 : 0; }
Precise no_value() { return std::numeric_limits<double>::quiet_NaN(); }

const std::map<std::string, Precise (*)(P)>& functions_of_one() {
  static const std::map<std::string, Precise (*)(P)> table{{"exp", [](P a) { return exp(a); }},
                                                           {"ln", [](P a) { return log(a); }},
                                                           {"log", [](P a) { return log(a); }},
                                                           {"log10", [](P a) { return log10(a); }},
                                                           {"sqrt", [](P a) { return sqrt(a); }},
                                                           {"sin", [](P a) { return sin(a); }},
                                                           {"cos", [](P a) { return cos(a); }},
                                                           {"tan", [](P a) { return tan(a); }},
                                                           {"asin", [](P a) { return asin(a); }},
                                                           {"acos", [](P a) { return acos(a); }},
                                                           {"atan", [](P a) { return atan(a); }},
                                                           {"sinh", [](P a) { return sinh(a); }},
                                                           {"cosh", [](P a) { return cosh(a); }},
                                                           {"tanh", [](P a) { return tanh(a); }},
                                                           {"asinh", [](P a) { return asinh(a); }},
                                                           {"acosh", [](P a) { return acosh(a); }},
                                                           {"atanh", [](P a) { return atanh(a); }},
                                                           {"erf", [](P a) { return erf(a); }},
                                                           {"erfc", [](P a) { return erfc(a); }},
                                                           {"abs", [](P a) { return abs(a); }},
                                                           {"flr", [](P a) { return floor(a); }},
                                                           {"floor", [](P a) { return floor(a); }},
                                                           {"ceil", [](P a) { return ceil(a); }},
                                                           {"sign", [](P a) { return Precise(a.sign()); }},
                                                           {"heav", [](P a) { return truth(a >= 0); }},
                                                           {"not", [](P a) { return truth(a == 0); }},
                                                           {"-", [](P a) { return -a; }}};
  return table;
}

const std::map<std::string, Precise (*)(P, P)>& functions_of_two() {
  static const std::map<std::string, Precise (*)(P, P)> table{
      {"+", [](P a, P b) { return a + b; }},
      {"-", [](P a, P b) { return a - b; }},
      {"*", [](P a, P b) { return a * b; }},
      {"/", [](P a, P b) { return a / b; }},
      {"^", [](P a, P b) { return pow(a, b); }},
      {"pow", [](P a, P b) { return pow(a, b); }},
      {"atan2", [](P a, P b) { return atan2(a == 0 ? Precise(0) : a, b); }},
      {"min", [](P a, P b) { return a < b ? a : b; }},
      {"max", [](P a, P b) { return a > b ? a : b; }},
      {"mod", [](P a, P b) { return a - b * floor(a / b); }},
      {"<", [](P a, P b) { return truth(a < b); }},
      {">", [](P a, P b) { return truth(a > b); }},
      {"<=", [](P a, P b) { return truth(a <= b); }},
      {">=", [](P a, P b) { return truth(a >= b); }},
      {"==", [](P a, P b) { return truth(a == b); }},
      {"!=", [](P a, P b) { return truth(a != b); }},
      {"&", [](P a, P b) { return truth(a != 0 && b != 0); }},
      {"|", [](P a, P b) { return truth(a != 0 || b != 0); }},
      {"xor", [](P a, P b) { return truth((a != 0) != (b != 0)); }}};
  return table;
}

template <class Table>
std::string any_name(Random& random, const Table& table) {
  return std::next(table.begin(), static_cast<long>(random.below(table.size())))->first;
}

bool is_number(const std::string& name) { return std::isdigit(name.front()) != 0; }

}  // namespace

WrittenFormula WrittenFormula::constant(Random& random, double decades) {
  return WrittenFormula(random.below(2) == 0 ? std::to_string(1 + random.below(4))
                                             : fmt::format("{:.2g}", random.size(decades)));
}

/// Quotients that are 0/0 where a = b, and others that look so on part of their domain only.
WrittenFormula WrittenFormula::near_quotient(Random& random, const WrittenFormula& a,
                                             const WrittenFormula& b) {
  const auto f = [](const std::string& name, const auto&... operands) {
    return WrittenFormula(name, {operands...});
  };
  const WrittenFormula one("1");
  const WrittenFormula two("2");
  const std::string name = any_name(random, functions_of_one());
  const WrittenFormula gap = f("-", a, b);
  const WrittenFormula square = f("^", b, two);
  switch (random.below(9)) {
    case 0: return f("/", f("-", f(name, a), f(name, b)), gap);
    case 1: return f("/", gap, f("-", f(name, a), f(name, b)));
    case 2: return f("/", f(name, gap), gap);
    case 3: return f("/", f("-", f("sqrt", f("+", square, a)), b), a);
    case 4: return f("/", f("-", f("sqrt", f("^", a, two)), b), gap);
    case 5: return f("/", f("+", a, f("max", f("-", b, two), WrittenFormula("0"))), f(name, a));
    case 6: return f("/", one, f("+", one, f("^", f("/", b, a), two)));
    case 7: return f("/", f("*", f(name, a), b), f(name, a));
    default: return f("/", f("-", f("^", a, two), square), f("-", f("exp", a), f("exp", b)));
  }
}

WrittenFormula::WrittenFormula(Random& random, int depth, double decades)
    : name_(random.below(3) == 0 ? "y" : "x") {
  if (depth == 0) {
    return;
  }
  const auto part = [&] {
    return WrittenFormula(random, depth - 1 - (depth > 1 && random.below(3) == 0 ? 1 : 0), decades);
  };
  const WrittenFormula a = part();
  WrittenFormula b = part();
  if (random.below(2) == 0 || b.text() == a.text()) {
    b = constant(random, decades);
  }
  const std::size_t kind = random.below(20);
  if (kind < 5) {
    *this = WrittenFormula(any_name(random, functions_of_one()), {a});
  } else if (kind < 15) {
    const std::string name =
        kind < 9 ? any_name(random, functions_of_two()) : std::string(1, "+-*/"[random.below(4)]);
    *this = WrittenFormula(name, random.below(3) == 0 ? Operands{b, a} : Operands{a, b});
  } else if (kind < 16) {
    *this = WrittenFormula("if", {WrittenFormula("<", {part(), constant(random, decades)}), a, b});
  } else {
    *this = near_quotient(random, a, b);
  }
}

std::string WrittenFormula::text(const std::string& x, const std::string& y) const {
  const auto operand = [&](std::size_t k) { return operands_[k].text(x, y); };
  switch (operands_.size()) {
    case 0: return is_number(name_) ? name_ : name_ == "x" ? x : y;
    case 1: return fmt::format("({}({}))", name_, operand(0));
    case 2:
      return std::isalpha(name_.front()) != 0 ? fmt::format("{}({},{})", name_, operand(0), operand(1))
                                              : fmt::format("({}{}{})", operand(0), name_, operand(1));
    default: return fmt::format("(if({})then({})else({}))", operand(0), operand(1), operand(2));
  }
}

Precise WrittenFormula::result(Place& place) const {
  const Precise a = operands_[0].value(place);
  if (isnan(a)) {
    // By convention a condition is absent if its two branches are the same.
    const bool is_absent =
        name_ == "|"
            ? operands_[1].value(place) != 0
            : name_ == "if" && abs(operands_[1].value(place) / operands_[2].value(place) - 1) < 1e-100;
    place.is_extreme = place.is_extreme || is_absent;
    return no_value();
  }
  if (operands_.size() == 1) {
    return functions_of_one().at(name_)(a);
  }
  if (name_ == "if") {
    return operands_[a != 0 ? 1 : 2].value(place);
  }
  if ((name_ == "&" && a == 0) || (name_ == "|" && a != 0)) {
    return truth(a != 0);
  }
  const Precise b = operands_[1].value(place);
  place.is_extreme = place.is_extreme || (b == 0 && (name_ == "/" || name_ == "mod")) ||
                     (a == 0 && (name_ == "atan2" || name_ == "^" || name_ == "pow"));
  if ((name_ == "==" || name_ == "!=") && a != b && abs(a - b) < 1e-100 * abs(a)) {
    place.is_extreme = true;  // Rounding alone may have parted the two.
    return no_value();
  }
  return isnan(b) ? b : functions_of_two().at(name_)(a, b);
}

Precise WrittenFormula::value(Place& place) const {
  if (operands_.empty()) {
    return is_number(name_) ? Precise(name_) : name_ == "x" ? place.x : place.y;
  }
  const Precise value = result(place);
  const bool has_underflowed =
      value == 0 && (name_ == "exp" || name_ == "erfc" || name_ == "^" || name_ == "pow");
  if (abs(value) > 1e60 || (value != 0 && abs(value) < 1e-60) || has_underflowed) {
    place.is_extreme = true;
    return no_value();
  }
  return value * (1 + Precise(place.noise * place.random.between(-1, 1)));
}

std::vector<double> WrittenFormula::constants() const {
  std::vector<double> all;
  if (is_number(name_)) {
    all.push_back(std::stod(name_));
  }
  for (const WrittenFormula& operand : operands_) {
    std::ranges::copy(operand.constants(), std::back_inserter(all));
  }
  return all;
}

std::vector<std::string> WrittenFormula::operations() const {
  std::vector<std::string> names{name_};
  for (const WrittenFormula& operand : operands_) {
    std::ranges::copy(operand.operations(), std::back_inserter(names));
  }
  return names;
}

}  // namespace arcfold::test
// NOLINTEND(misc-no-recursion)
