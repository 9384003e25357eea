#include "core/graph/polynomial.hpp"

#include <algorithm>
#include <string>

namespace arcfold {
namespace {

int exponent_of(const Monomial& monomial, int variable) {
  const auto factor = std::ranges::find(monomial, variable, &std::pair<int, int>::first);
  return factor == monomial.end() ? 0 : factor->second;
}

}  // namespace

Rational to_rational(const Decimal& number) {
  if (number.is_exact()) {
    return {number.value()};
  }
  using Integer = boost::multiprecision::mpz_int;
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

Monomial product(const Monomial& a, const Monomial& b, int exponent) {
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

bool divides(const Monomial& divisor, const Monomial& monomial) {
  return std::ranges::all_of(divisor, [&](const auto& factor) {
    const int present = exponent_of(monomial, factor.first);
    return factor.second > 0 ? present >= factor.second : present <= factor.second;
  });
}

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

void add_multiple(Polynomial& sum, const Polynomial& p, const Rational& coefficient,
                  const Monomial& monomial) {
  for (const auto& [term, weight] : p) {
    const auto entry = sum.try_emplace(product(term, monomial)).first;
    entry->second += coefficient * weight;
    if (entry->second == 0) {
      sum.erase(entry);
    }
  }
}

Polynomial multiple(const Polynomial& p, const Rational& coefficient, const Monomial& monomial) {
  Polynomial result;
  add_multiple(result, p, coefficient, monomial);
  return result;
}

Polynomial constant_polynomial(const Rational& value) {
  return value == 0 ? Polynomial{} : Polynomial{{{}, value}};
}

}  // namespace arcfold
