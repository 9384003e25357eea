#include "core/graph/expanded.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace arcfold {
namespace {

using Integer = boost::multiprecision::mpz_int;

// These limits keep the work for one node small, and its exponents from overflowing.
constexpr std::size_t most_terms = 20'000;
constexpr int highest_exponent = 1000;
constexpr std::size_t most_words = 400;

/// a times b^`exponent`.
Monomial product(const Monomial& a, const Monomial& b, int exponent = 1) {
  Monomial result;
  result.reserve(a.size() + b.size());
  auto next = a.begin();
  for (const auto& [variable, power] : b) {
    for (; next != a.end() && next->first > variable; ++next) {
      result.push_back(*next);
    }
    int sum = exponent * power;
    if (next != a.end() && next->first == variable) {
      sum += (next++)->second;
    }
    if (sum != 0) {
      result.emplace_back(variable, sum);
    }
  }
  result.insert(result.end(), next, a.end());
  return result;
}

/// Whether each exponent of `divisor` is matched by one of `monomial` that has its sign and at least its
/// size.
bool divides(const Monomial& divisor, const Monomial& monomial) {
  return std::ranges::all_of(divisor, [&](const auto& factor) {
    const auto match = std::ranges::find(monomial, factor.first, &std::pair<int, int>::first);
    const int present = match == monomial.end() ? 0 : match->second;
    return factor.second > 0 ? present >= factor.second : present <= factor.second;
  });
}

/// The monomial that has, for each variable, the least of its exponents in the terms of p.
Monomial common_factor(const Polynomial& p) {
  // For each variable, its least exponent and the number of terms that hold it.
  std::map<int, std::pair<int, std::size_t>, std::greater<>> seen;
  for (const auto& [monomial, coefficient] : p) {
    for (const auto& [variable, exponent] : monomial) {
      auto& [least, count] = seen.try_emplace(variable, exponent, 0).first->second;
      least = std::min(least, exponent);
      ++count;
    }
  }
  Monomial factor;
  for (const auto& [variable, entry] : seen) {
    if (entry.first < 0 || entry.second == p.size()) {
      factor.emplace_back(variable, entry.first);
    }
  }
  return factor;
}

/// Adds `coefficient` times `monomial` times p to the sum.
void add_multiple(Polynomial& sum, const Polynomial& p, const Rational& coefficient,
                  const Monomial& monomial = {}) {
  for (const auto& [term, weight] : p) {
    const auto entry = sum.try_emplace(product(term, monomial)).first;
    entry->second += coefficient * weight;
    if (entry->second == 0) {
      sum.erase(entry);
    }
  }
}

/// `coefficient` times `monomial` times p.
Polynomial multiple(const Polynomial& p, const Rational& coefficient, const Monomial& monomial = {}) {
  Polynomial result;
  add_multiple(result, p, coefficient, monomial);
  return result;
}

Polynomial constant_polynomial(const Rational& value) {
  return value == 0 ? Polynomial{} : Polynomial{{{}, value}};
}

bool is_arithmetic(Op op) { return op == Op::neg || op == Op::powi || (op >= Op::add && op <= Op::div); }

bool is_small(const Polynomial& p) {
  return p.size() <= most_terms && std::ranges::all_of(p, [](const auto& term) {
           const auto* fraction = term.second.backend().data();
           return mpz_size(mpq_numref(fraction)) + mpz_size(mpq_denref(fraction)) <= most_words &&
                  std::ranges::all_of(term.first, [](const auto& factor) {
                    return std::abs(factor.second) <= highest_exponent;
                  });
         });
}

/// The coefficient of the last monomial, by which a polynomial is normalised.
const Rational& leading(const Polynomial& p) { return p.rbegin()->second; }

Polynomial sum(Polynomial a, const Polynomial& b, const Rational& factor = 1) {
  add_multiple(a, b, factor);
  return a;
}

/// The value of a function at a rational number, where it is known to be rational too.
std::optional<Rational> exact_value(Op op, const Rational& x) {
  switch (op) {
    case Op::sign: return Rational(x.sign());
    case Op::step: return Rational(x >= 0 ? 1 : 0);
    case Op::log: return x == 1 ? std::optional(Rational(0)) : std::nullopt;
    case Op::cos:
    case Op::cosh: return x == 0 ? std::optional(Rational(1)) : std::nullopt;
    case Op::sqrt: {
      const Rational root = Rational(Integer(sqrt(Integer(abs(numerator(x)))))) /
                            Rational(Integer(sqrt(Integer(denominator(x)))));
      return root * root == x ? std::optional(root) : std::nullopt;
    }
    default: return x == 0 && is_odd(op) ? std::optional(x) : std::nullopt;
  }
}

}  // namespace

Rational to_rational(const Decimal& number) {
  if (number.is_exact()) {
    return {number.value()};
  }
  const std::string text = number.text();
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  int exponent = mark < text.size() ? std::stoi(text.substr(mark + 1)) : 0;
  Integer digits = 0;
  bool is_fraction = false;
  for (const char character : text.substr(0, mark)) {
    if (character >= '0' && character <= '9') {
      digits = 10 * digits + (character - '0');
      exponent -= is_fraction ? 1 : 0;
    }
    is_fraction = is_fraction || character == '.';
  }
  const Rational mantissa(number.value() < 0 ? Integer(-digits) : digits);
  const Rational power(Integer(pow(Integer(10), static_cast<unsigned>(std::abs(exponent)))));
  return exponent < 0 ? mantissa / power : mantissa * power;
}

std::optional<Rational> constant_of(const Polynomial& p) {
  if (p.empty()) {
    return Rational(0);
  }
  return p.size() == 1 && p.begin()->first.empty() ? std::optional(leading(p)) : std::nullopt;
}

const Polynomial& Expanded::of(NodeId formula) {
  for (std::vector<NodeId> pending{formula}; !pending.empty();) {
    const NodeId id = pending.back();
    const Node node = graph_[id];
    if (known_.contains(id)) {
      pending.pop_back();
      continue;
    }
    if (const auto value = substitution_ && !is_arithmetic(node.op) ? substitution_(id) : std::nullopt) {
      known_.emplace(id, constant_polynomial(*value));
      continue;
    }
    std::ranges::copy_if(node.operands(), std::back_inserter(pending),
                         [this](NodeId operand) { return operand != no_node && !known_.contains(operand); });
    if (pending.back() == id) {
      Attempt expansion = expand(id);
      known_.emplace(id, expansion && is_small(*expansion) ? std::move(*expansion)
                                                           : variable({Op::constant, id, {}, {}}));
    }
  }
  return known_.at(formula);
}

Expanded::Attempt Expanded::expand(NodeId id) {
  const Node node = graph_[id];
  if (arity(node.op) == 0) {
    return node.op == Op::constant ? constant_polynomial(to_rational(graph_.literal(id)))
                                   : variable({node.op, node.k, {}, {}});
  }
  const Polynomial& a = known_.at(node.a);
  if (arity(node.op) == 1) {
    return function(node.op, node.k, a);
  }
  const Polynomial& b = known_.at(node.b);
  switch (node.op) {
    case Op::add: return sum(a, b);
    case Op::sub: return sum(a, b, -1);
    case Op::mul: return times(a, b);
    case Op::div: return quotient(node.a, node.b);
    case Op::select: return conditional(node);
    case Op::min:
    case Op::max: {
      // They are (a + b -+ |a - b|)/2.
      const Attempt gap = absolute(sum(a, b, -1));
      return gap ? Attempt(multiple(sum(sum(a, b), *gap, node.op == Op::min ? -1 : 1), Rational(1) / 2))
                 : gap;
    }
    default: return variable({node.op, 0, a, b});
  }
}

Expanded::Attempt Expanded::function(Op op, int k, const Polynomial& a) {
  const auto x = constant_of(a);
  if (const auto value = x ? exact_value(op, *x) : std::nullopt) {
    return constant_polynomial(*value);
  }
  const int sign = a.empty() ? 1 : leading(a).sign();
  switch (op) {
    case Op::neg: return multiple(a, -1);
    case Op::powi: return power(a, k);
    case Op::exp: return exponential(a);
    case Op::abs: return absolute(a);
    case Op::erfc: return sum(constant_polynomial(1), variable({Op::erf, 0, multiple(a, sign), {}}), -sign);
    case Op::sqrt: return variable({op, 0, a, {}}, a);
    case Op::cos:
    case Op::cosh: {
      // cos^2 = 1 - sin^2 and cosh^2 = 1 + sinh^2.
      const Polynomial sine = variable({op == Op::cos ? Op::sin : Op::sinh, 0, multiple(a, sign), {}});
      const Polynomial square = multiple(sine, op == Op::cos ? -1 : 1, sine.begin()->first);
      return variable({op, 0, multiple(a, sign), {}}, sum(constant_polynomial(1), square));
    }
    default:
      return is_odd(op) ? multiple(variable({op, k, multiple(a, sign), {}}), sign) : variable({op, k, a, {}});
  }
}

Expanded::Attempt Expanded::times(const Polynomial& a, const Polynomial& b) const {
  if (a.size() * b.size() > most_terms || !is_small(a) || !is_small(b)) {
    return std::nullopt;
  }
  Polynomial result;
  for (const auto& [monomial, coefficient] : b) {
    add_multiple(result, a, coefficient, monomial);
  }
  return reduced(std::move(result));
}

Expanded::Attempt Expanded::power(const Polynomial& base, int exponent) const {
  Attempt result = exponent <= highest_exponent ? Attempt(constant_polynomial(1)) : std::nullopt;
  std::size_t work = 0;
  for (int k = 0; k < exponent && result; ++k) {
    work += result->size() * base.size();
    result = work <= most_terms ? times(*result, base) : std::nullopt;
  }
  return result;
}

Expanded::Attempt Expanded::reduced(Polynomial p) const {
  const auto relation_for = [this](const Monomial& monomial) -> const Relation* {
    for (const auto& [number, exponent] : monomial) {
      for (const Relation& relation : variables_[number].relations) {
        if (divides(relation.power, monomial)) {
          return &relation;
        }
      }
    }
    return nullptr;
  };
  Polynomial result;
  for (std::size_t work = 0; !p.empty();) {
    auto term = p.extract(std::prev(p.end()));
    if (const Relation* relation = relation_for(term.key())) {
      add_multiple(p, relation->value, term.mapped(), product(term.key(), relation->power, -1));
      work += relation->value.size();
    } else {
      add_multiple(result, constant_polynomial(1), term.mapped(), term.key());
    }
    if (work > most_terms) {
      return std::nullopt;
    }
  }
  return result;
}

/// The factors of the divisor are inverted one by one, so that a/(b c) and a/b/c agree.
Expanded::Attempt Expanded::quotient(NodeId dividend, NodeId divisor) {
  constexpr int most_factors = 64;
  Attempt result = known_.at(dividend);
  std::vector<NodeId> pending{divisor};
  for (int count = 0; result && !pending.empty(); ++count) {
    const NodeId id = pending.back();
    const Node node = graph_[id];
    pending.pop_back();
    if (count < most_factors && node.op == Op::mul) {
      pending.insert(pending.end(), {node.a, node.b});
    } else if (count < most_factors && node.op == Op::powi && node.k <= most_factors) {
      pending.insert(pending.end(), node.k, node.a);
    } else {
      const Attempt inverse = reciprocal(known_.at(id));
      result = inverse ? times(*result, *inverse) : inverse;
    }
  }
  return result;
}

/// With p = c m d, where m is a monomial and d has the leading coefficient 1, this is z/(c m) for a variable
/// z with z d = 1.
Expanded::Attempt Expanded::reciprocal(const Polynomial& p) {
  const auto holds_indicator = [this](const auto& term) {
    return std::ranges::any_of(term.first,
                               [this](const auto& f) { return variables_[f.first].is_indicator; });
  };
  // An indicator must stay a factor of its branch, which may be undefined where it is not taken.
  if (p.empty() || std::ranges::any_of(p, holds_indicator)) {
    return variable({Op::div, 1, p, {}});
  }
  const Monomial inverse_factor = product({}, common_factor(p), -1);
  Polynomial d = multiple(p, 1, inverse_factor);
  const Rational inverse_lead = 1 / leading(d);
  if (d.size() == 1) {
    return reduced({{inverse_factor, inverse_lead}});
  }
  d = multiple(d, inverse_lead);
  const int number = number_of({Op::div, 0, d, {}});
  const Monomial z{{number, 1}};
  if (variables_[number].relations.empty()) {
    const Monomial top = product(d.rbegin()->first, z);
    Polynomial value = sum(constant_polynomial(1), multiple(d, 1, z), -1);
    value.erase(top);
    variables_[number].relations = {{top, std::move(value)}, {{{number, -1}}, d}};
  }
  return reduced({{product(z, inverse_factor), inverse_lead}});
}

/// The sum of each branch times an indicator that is 1 where it is taken, and 0 elsewhere. The second
/// indicator is written as 1 minus the first if its branch is a mere polynomial, and so is never undefined.
Expanded::Attempt Expanded::conditional(const Node& node) {
  const Polynomial& condition = known_.at(node.a);
  const Polynomial& otherwise = known_.at(node.c);
  if (constant_of(condition)) {
    return condition.empty() ? otherwise : known_.at(node.b);
  }
  const auto indicator = [&](int branch) {
    const int number = number_of({Op::select, branch, condition, {}});
    variables_[number].is_indicator = true;
    return Monomial{{number, 1}};
  };
  const bool is_polynomial = std::ranges::all_of(otherwise, [this](const auto& term) {
    return std::ranges::all_of(term.first, [this](const auto& factor) {
      return factor.second > 0 && variables_[factor.first].is_leaf;
    });
  });
  Polynomial result = multiple(known_.at(node.b), 1, indicator(1));
  add_multiple(result, otherwise, is_polynomial ? -1 : 1, indicator(is_polynomial ? 1 : 0));
  return is_polynomial ? sum(std::move(result), otherwise) : result;
}

/// The exponential of a sum is the product of those of its terms, and exp(m p/q) is exp(m/q)^p.
Polynomial Expanded::exponential(const Polynomial& a) {
  constexpr int highest = 16;
  Monomial result;
  for (const auto& [monomial, coefficient] : a) {
    const int exponent = abs(numerator(coefficient)) <= highest ? static_cast<int>(numerator(coefficient))
                                                                : coefficient.sign();
    result = product(result, {{number_of({Op::exp, 0, {{monomial, coefficient / exponent}}, {}}), exponent}});
  }
  return {{result, 1}};
}

Expanded::Attempt Expanded::absolute(const Polynomial& a) {
  if (const auto x = constant_of(a)) {
    return constant_polynomial(abs(*x));
  }
  const Polynomial unit = multiple(a, 1 / leading(a));
  return multiple(variable({Op::abs, 0, unit, {}}, times(unit, unit)), abs(leading(a)));
}

Polynomial Expanded::variable(Key key, const Attempt& square) {
  const int number = number_of(std::move(key));
  if (square && variables_[number].relations.empty()) {
    variables_[number].relations.push_back({{{number, 2}}, *square});
  }
  return {{{{number, 1}}, 1}};
}

int Expanded::number_of(Key key) {
  const Op op = std::get<Op>(key);
  const auto [entry, is_new] = numbers_.try_emplace(std::move(key), static_cast<int>(variables_.size()));
  if (is_new) {
    variables_.push_back({.is_leaf = op == Op::state || op == Op::parameter});
  }
  return entry->second;
}

}  // namespace arcfold
