#include "models/sbml/translator/math.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <variant>
#include <vector>

#include <fmt/core.h>
#include <sbml/SyntaxChecker.h>
#include <sbml/math/L3FormulaFormatter.h>

#include "models/reading/limits.hpp"
#include "models/sbml/translator/records.hpp"

namespace arcfold::sbml {
namespace {

/// A node still to be written, or finished terms.
using Piece = std::variant<const ASTNode*, std::string>;
using Pieces = std::vector<Piece>;

/// An operation on a fixed number of operands, which A and B stand for.
struct Pattern {
  ASTNodeType_t type;
  unsigned operands;
  std::string_view terms;
};

constexpr auto patterns = std::to_array<Pattern>({
    {AST_NAME_TIME, 0, "time"},
    {AST_NAME_AVOGADRO, 0, "#6.02214179e23"},
    {AST_CONSTANT_E, 0, "#1 exp"},
    {AST_CONSTANT_PI, 0, "pi"},
    {AST_CONSTANT_TRUE, 0, "#1"},
    {AST_CONSTANT_FALSE, 0, "#0"},
    {AST_PLUS, 0, "#0"},
    {AST_TIMES, 0, "#1"},
    {AST_LOGICAL_AND, 0, "#1"},
    {AST_LOGICAL_OR, 0, "#0"},
    {AST_LOGICAL_XOR, 0, "#0"},
    {AST_MINUS, 1, "#0 A -"},
    {AST_MINUS, 2, "A B -"},
    {AST_DIVIDE, 2, "A B /"},
    {AST_POWER, 2, "A B ^"},
    {AST_FUNCTION_POWER, 2, "A B ^"},
    {AST_FUNCTION_ROOT, 1, "A sqrt"},
    {AST_FUNCTION_ROOT, 2, "B #1 A / ^"},
    {AST_FUNCTION_EXP, 1, "A exp"},
    {AST_FUNCTION_LN, 1, "A ln"},
    {AST_FUNCTION_LOG, 1, "A log10"},
    {AST_FUNCTION_LOG, 2, "B ln A ln /"},
    {AST_FUNCTION_ABS, 1, "A abs"},
    {AST_FUNCTION_FLOOR, 1, "A floor"},
    {AST_FUNCTION_CEILING, 1, "A ceil"},
    {AST_FUNCTION_QUOTIENT, 2, "A B / sign A B / abs floor *"},
    {AST_FUNCTION_REM, 2, "A sign A abs B abs mod *"},
    {AST_FUNCTION_SIN, 1, "A sin"},
    {AST_FUNCTION_COS, 1, "A cos"},
    {AST_FUNCTION_TAN, 1, "A tan"},
    {AST_FUNCTION_SEC, 1, "#1 A cos /"},
    {AST_FUNCTION_CSC, 1, "#1 A sin /"},
    {AST_FUNCTION_COT, 1, "A cos A sin /"},
    {AST_FUNCTION_SINH, 1, "A sinh"},
    {AST_FUNCTION_COSH, 1, "A cosh"},
    {AST_FUNCTION_TANH, 1, "A tanh"},
    {AST_FUNCTION_SECH, 1, "#1 A cosh /"},
    {AST_FUNCTION_CSCH, 1, "#1 A sinh /"},
    {AST_FUNCTION_COTH, 1, "#1 A tanh /"},
    {AST_FUNCTION_ARCSIN, 1, "A asin"},
    {AST_FUNCTION_ARCCOS, 1, "A acos"},
    {AST_FUNCTION_ARCTAN, 1, "A atan"},
    {AST_FUNCTION_ARCSEC, 1, "#1 A / acos"},
    {AST_FUNCTION_ARCCSC, 1, "#1 A / asin"},
    {AST_FUNCTION_ARCCOT, 1, "#1 A / atan"},
    {AST_FUNCTION_ARCSINH, 1, "A asinh"},
    {AST_FUNCTION_ARCCOSH, 1, "A acosh"},
    {AST_FUNCTION_ARCTANH, 1, "A atanh"},
    {AST_FUNCTION_ARCSECH, 1, "#1 A / acosh"},
    {AST_FUNCTION_ARCCSCH, 1, "#1 A / asinh"},
    {AST_FUNCTION_ARCCOTH, 1, "#1 A / atanh"},
    {AST_LOGICAL_NOT, 1, "A not"},
    {AST_LOGICAL_IMPLIES, 2, "A not B |"},
    {AST_RELATIONAL_NEQ, 2, "A B !="},
});

/// An operation on any number of operands. A comparison holds between each and the next.
struct Repeated {
  ASTNodeType_t type;
  std::string_view terms;
  bool is_comparison = false;
};

constexpr auto repeated = std::to_array<Repeated>({
    {AST_PLUS, "+"},
    {AST_TIMES, "*"},
    {AST_FUNCTION_MIN, "min"},
    {AST_FUNCTION_MAX, "max"},
    {AST_LOGICAL_AND, "&"},
    {AST_LOGICAL_OR, "|"},
    {AST_LOGICAL_XOR, "xor"},
    {AST_RELATIONAL_EQ, "==", true},
    {AST_RELATIONAL_LT, "<", true},
    {AST_RELATIONAL_GT, ">", true},
    {AST_RELATIONAL_LEQ, "<=", true},
    {AST_RELATIONAL_GEQ, ">=", true},
});

Pieces fill(const Pattern& pattern, const ASTNode& node) {
  Pieces pieces;
  for (std::string_view rest = pattern.terms; !rest.empty();) {
    const std::string_view term = rest.substr(0, rest.find(' '));
    rest.remove_prefix(std::min(term.size() + 1, rest.size()));
    pieces.push_back(term == "A" || term == "B" ? Piece(node.getChild(term[0] - 'A'))
                                                : Piece(std::string(term)));
  }
  return pieces;
}

Pieces fill(const Repeated& operation, const ASTNode& node) {
  Pieces pieces{operation.is_comparison ? Piece("#1") : Piece(node.getChild(0))};
  for (unsigned i = 1; i < node.getNumChildren(); ++i) {
    if (operation.is_comparison) {
      pieces.emplace_back(node.getChild(i - 1));
    }
    pieces.emplace_back(node.getChild(i));
    pieces.emplace_back(std::string(operation.terms) + (operation.is_comparison ? " &" : ""));
  }
  return pieces;
}

/// The children are value, condition, value, condition, and so on, and perhaps a last value. Without that
/// SBML leaves the rest undefined, and it is 0 here.
Pieces piecewise(const ASTNode& node) {
  const unsigned count = node.getNumChildren();
  Pieces pieces;
  for (unsigned i = 0; i + 1 < count; i += 2) {
    pieces.emplace_back(node.getChild(i + 1));
    pieces.emplace_back(node.getChild(i));
  }
  pieces.push_back(count % 2 == 1 ? Piece(node.getChild(count - 1)) : Piece("#0"));
  pieces.resize(pieces.size() + count / 2, "if");
  return pieces;
}

std::string identifier(const ASTNode& node, const ::SBase& owner) {
  std::string name = node.getName() == nullptr ? "" : node.getName();
  if (!SyntaxChecker::isValidSBMLSId(name)) {
    fail(owner, "'{}' is not an identifier", name);
  }
  return name;
}

Pieces call(const ASTNode& node, const ::SBase& owner) {
  Pieces pieces;
  for (unsigned i = 0; i < node.getNumChildren(); ++i) {
    pieces.emplace_back(node.getChild(i));
  }
  pieces.emplace_back(fmt::format("{}:{}", node.getNumChildren(), identifier(node, owner)));
  return pieces;
}

std::string scientific(const ASTNode& node) {
  const std::string mantissa = fmt::format("{}", node.getMantissa());
  return mantissa.find('e') == std::string::npos ? fmt::format("#{}e{}", mantissa, node.getExponent())
                                                 : fmt::format("#{}", node.getReal());
}

Pieces pieces_of(const ASTNode& node, const ::SBase& owner, const Scope& scope) {
  const ASTNodeType_t type = node.getType();
  const unsigned count = node.getNumChildren();
  switch (type) {
    case AST_INTEGER: return {fmt::format("#{}", node.getInteger())};
    case AST_REAL: return {fmt::format("#{}", node.getReal())};
    case AST_REAL_E: return {scientific(node)};
    case AST_RATIONAL: return {fmt::format("#{} #{} /", node.getNumerator(), node.getDenominator())};
    case AST_NAME: return {scope.value(identifier(node, owner))};
    case AST_FUNCTION: return call(node, owner);
    case AST_FUNCTION_PIECEWISE: return piecewise(node);
    case AST_FUNCTION_DELAY: refuse(owner, "delays");
    default: break;
  }
  if (type == AST_FUNCTION_RATE_OF && count == 1 && node.getChild(0)->getType() == AST_NAME) {
    return {scope.rate(identifier(*node.getChild(0), owner))};
  }
  for (const Pattern& pattern : patterns) {
    if (pattern.type == type && pattern.operands == count) {
      return fill(pattern, node);
    }
  }
  for (const Repeated& operation : repeated) {
    if (operation.type == type && count > 0) {
      return fill(operation, node);
    }
  }
  fail(owner, "the operation in '{:.60}' is not supported", infix(node));
}

}  // namespace

// libSBML nests a long sum as deeply as it is long, so this keeps its own stack.
std::string postfix(const ::ASTNode& math, const ::SBase& owner, const Scope& scope) {
  std::string terms;
  for (Pieces pending{&math}; !pending.empty();) {
    const Piece piece = std::move(pending.back());
    pending.pop_back();
    if (const auto* const text = std::get_if<std::string>(&piece)) {
      terms += terms.empty() ? "" : " ";
      terms += *text;
    } else {
      const Pieces pieces = pieces_of(*std::get<const ASTNode*>(piece), owner, scope);
      pending.insert(pending.end(), pieces.rbegin(), pieces.rend());
    }
    if (std::ssize(terms) > reading::limits::statement_bytes) {
      fail(owner, "this passes the limit of {} bytes in a formula", reading::limits::statement_bytes);
    }
  }
  return terms;
}

std::string infix(const ::ASTNode& math) {
  const std::unique_ptr<char, void (*)(void*)> text(SBML_formulaToL3String(&math), std::free);
  return text ? text.get() : "";
}

}  // namespace arcfold::sbml
