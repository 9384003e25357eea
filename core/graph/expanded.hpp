#pragma once

#include <functional>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include <boost/multiprecision/gmp.hpp>

#include "core/graph/graph.hpp"

namespace arcfold {

using Rational =
    boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

/// The exact value of a decimal.
[[nodiscard]] Rational to_rational(const Decimal& number);

/// A product of powers, as pairs of a variable's number and its exponent, by falling variable. An exponent
/// may be negative, but not zero. Where none is negative, `<` is the lexicographic order of monomials.
using Monomial = std::vector<std::pair<int, int>>;

/// The coefficient of each monomial. None is zero, so the zero polynomial is empty.
using Polynomial = std::map<Monomial, Rational>;

/// The value of a polynomial that has no variable.
[[nodiscard]] std::optional<Rational> constant_of(const Polynomial& p);

/// Formulas multiplied out exactly, so that an identity between them can be proved and not merely sampled.
///
/// A formula becomes a polynomial with rational coefficients. Its variables are the states, the parameters,
/// the reciprocals of sums, and the functions of expanded arguments. The polynomial equals the formula
/// wherever that is defined. Known relations between the variables, such as sqrt(a)^2 = a, are applied, but
/// not every identity is known, and a formula that would grow too large becomes a variable itself. So equal
/// polynomials prove an identity, and different ones prove nothing.
class Expanded {
 public:
  /// May give a number that is to stand for a node. It is asked about every node but sums, products,
  /// quotients and whole powers.
  using Substitution = std::function<std::optional<Rational>(NodeId)>;

  /// The graph may grow between questions.
  explicit Expanded(const Graph& graph, Substitution substitution = {})
      : graph_(graph), substitution_(std::move(substitution)) {}

  [[nodiscard]] const Polynomial& of(NodeId formula);

 private:
  /// The relation `power` = `value`, by which a multiple of `power` is rewritten in lower terms.
  struct Relation {
    Monomial power;
    Polynomial value;
  };
  struct Variable {
    bool is_leaf = false;
    bool is_indicator = false;  ///< Whether it is the 1 or 0 that selects a branch of a conditional.
    std::vector<Relation> relations{};
  };
  using Key = std::tuple<Op, int, Polynomial, Polynomial>;
  /// Empty if the polynomial would be too large.
  using Attempt = std::optional<Polynomial>;

  [[nodiscard]] Attempt expand(NodeId id);
  [[nodiscard]] Attempt function(Op op, int k, const Polynomial& a);
  [[nodiscard]] Attempt times(const Polynomial& a, const Polynomial& b) const;
  [[nodiscard]] Attempt power(const Polynomial& base, int exponent) const;
  [[nodiscard]] Attempt reduced(Polynomial p) const;
  [[nodiscard]] Attempt quotient(NodeId dividend, NodeId divisor);
  [[nodiscard]] Attempt reciprocal(const Polynomial& p);
  [[nodiscard]] Attempt conditional(const Node& node);
  [[nodiscard]] Polynomial exponential(const Polynomial& a);
  [[nodiscard]] Attempt absolute(const Polynomial& a);
  /// The variable that is known by this key. If `square` is given, its square is rewritten as that.
  [[nodiscard]] Polynomial variable(Key key, const Attempt& square = {});
  [[nodiscard]] int number_of(Key key);

  const Graph& graph_;
  Substitution substitution_;
  std::unordered_map<NodeId, Polynomial> known_;
  std::map<Key, int> numbers_;
  std::vector<Variable> variables_;
};

}  // namespace arcfold
