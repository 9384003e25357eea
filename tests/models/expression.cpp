#include "models/expression.hpp"

#include <doctest/doctest.h>

namespace arcfold::test {
namespace {

/// The number of the definition at fault from 1, or 0 for the expression, and the problem.
std::string fault(const std::string& text, const std::vector<NamedFormula>& definitions = {}) {
  try {
    return std::to_string(ParsedFormula(text, std::vector<std::string>{"a"}, definitions)({}));
  } catch (const ExpressionError& error) {
    return std::to_string(error.definition ? *error.definition + 1 : 0) + ": " + error.what();
  }
}

TEST_CASE("an expression takes the names and the definitions that it needs") {
  const std::vector<std::string> names{"a", "K", "unused"};
  const std::vector<NamedFormula> definitions{{"v", "sqrt(k)"}, {"w", "V\n \u2212 a"}, {"broken", "(("}};
  const ParsedFormula expression("2*w^2", names, definitions);
  CHECK(expression.inputs().size() == 2);
  CHECK(expression({{"a", 1.0}, {"K", 16.0}}) == 18);
}

TEST_CASE("a fault in an expression names the formula that has it") {
  CHECK(fault("a + zebra").starts_with("0: 'zebra' is not defined"));
  CHECK(fault("").starts_with("0: the formula ends"));
  CHECK(fault("a; a=2").starts_with("0: expected an operator"));
  CHECK(fault("w", {{"v", "t"}, {"w", "v"}}) == "1: the time t cannot be used");
  CHECK(fault("w", {{"v", "1"}, {"w", "(v"}}) == "2: this '(' is never closed");
  CHECK(fault("w", {{"w", "w + 1"}}).starts_with("1: "));
  CHECK(fault("a", {{"A", "1"}}).starts_with("1: 'A' is already a name"));
  CHECK(fault("pi", {{"pi", "3"}}).starts_with("0: 'pi' is the number pi"));
}

}  // namespace
}  // namespace arcfold::test
