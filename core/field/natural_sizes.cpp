#include "core/field/natural_sizes.hpp"

#include "core/graph/execute.hpp"
#include "core/linear/lu.hpp"
#include "core/model/definition.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// The fit is dense, so its work is limited.
constexpr double most_work = 2e8;

/// What is known of a node: its value if it does not depend on the states, and the logarithm of its size as
/// an affine function of those of the states, with the constant last.
struct Term {
  std::optional<double> value;
  Vector size;
};

class Fit {
 public:
  explicit Fit(Index states) : n_(states), normal_(Matrix::Zero(states + 1, states + 1)) {}

  [[nodiscard]] Term constant(double value) const {
    return {value, std::log(std::abs(value)) * Vector::Unit(n_ + 1, n_)};
  }
  [[nodiscard]] Term state(Index i) const { return {std::nullopt, Vector::Unit(n_ + 1, i)}; }

  Term apply(const Node& node, const Term& a, const Term& b, const Term& c) {
    if (a.value && b.value && c.value) {
      return constant(evaluate(node.op, node.k, *a.value, *b.value, *c.value));
    }
    return {std::nullopt, size_of(node, a, b, c)};
  }

  [[nodiscard]] Vector solve(const Vector& fallback) const {
    constexpr double pull = 1e-6;
    const Lu<double> lu(normal_.topLeftCorner(n_, n_) + pull * Matrix::Identity(n_, n_));
    return lu.solve(pull * fallback.array().log().matrix() - normal_.col(n_).head(n_)).array().exp();
  }

 private:
  Vector size_of(const Node& node, const Term& a, const Term& b, const Term& c) {
    switch (node.op) {
      case Op::neg:
      case Op::abs: return a.size;
      case Op::mul: return a.size + b.size;
      case Op::div: return a.size - b.size;
      case Op::powi: return node.k * a.size;
      case Op::sqrt: return a.size / 2;
      case Op::pow: return b.value ? Vector(*b.value * a.size) : Vector::Zero(n_ + 1);
      case Op::add:
      case Op::sub:
      case Op::min:
      case Op::max: return balance(a.size, b.size);
      case Op::select: return balance(b.size, c.size);
      case Op::sign:
      case Op::step:
      case Op::atan2: break;
      default: balance(a.size, Vector::Zero(n_ + 1));
    }
    return Vector::Zero(n_ + 1);
  }

  /// Asks for two sizes to be equal, and returns their mean. A term that is zero has no say.
  Vector balance(const Vector& a, const Vector& b) {
    if (!a.allFinite() || !b.allFinite()) {
      return a.allFinite() ? a : b;
    }
    const Vector gap = a - b;
    normal_ += gap.lazyProduct(gap.transpose());
    return (a + b) / 2;
  }

  Index n_;
  Matrix normal_;
};

}  // namespace

Vector natural_sizes(const Model& model, const Vector& fallback) {
  const Graph& graph = model.definition().graph;
  const Index n = fallback.size();
  if (model.definition().callback || static_cast<double>(graph.size() * (n + 8) * (n + 8)) > most_work) {
    return fallback;
  }
  Fit fit(n);
  std::vector<Term> terms(graph.size());
  const Term absent = fit.constant(0.0);
  const auto term = [&](NodeId id) -> const Term& { return id == no_node ? absent : terms[id]; };
  for (const NodeId id : graph.reachable(list_of(model.definition().states, &Definition::State::rate))) {
    const Node node = graph[id];
    if (node.op == Op::state) {
      terms[id] = fit.state(node.k);
    } else if (arity(node.op) == 0) {
      terms[id] = fit.constant(
          (node.op == Op::constant ? graph.literal(id) : model.parameters()[node.k].value).value());
    } else {
      terms[id] = fit.apply(node, term(node.a), term(node.b), term(node.c));
    }
  }
  const Vector sizes = fit.solve(fallback);
  return (sizes.array() > 1e-100 && sizes.array() < 1e100).select(sizes, fallback);
}

}  // namespace arcfold
