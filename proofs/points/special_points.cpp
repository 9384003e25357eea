#include "proofs/points/special_points.hpp"

#include <fmt/core.h>

#include "core/linear/lu.hpp"
#include "proofs/algebra/roots.hpp"
#include "proofs/points/invariance.hpp"
#include "proofs/points/trivial_branch.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// The work grows with the cube of the number of unknowns, and is some seconds here.
constexpr Index most_unknowns = 700;

/// How a type of point is defined.
struct PointDefinition {
  Critical critical = Critical::zero;
  int degree = 2;                ///< Of the normal form.
  std::vector<int> vanishing{};  ///< The degrees whose coefficient g is zero.
};

Outcome<PointDefinition> definition_of(const SpecialPoint& point) {
  const auto free = static_cast<int>(point.parameters.size());
  switch (point.type) {
    case PointType::fold:
    case PointType::branch_point: return PointDefinition{Critical::zero, 2, {1}};
    case PointType::cusp: return PointDefinition{Critical::zero, 3, {1, 2}};
    case PointType::bogdanov_takens: return PointDefinition{Critical::double_zero, 2, {1}};
    case PointType::hopf:
    case PointType::generalised_hopf:
    case PointType::degenerate_hopf:
      return PointDefinition{
          Critical::imaginary_pair, 2 * free + 1,
          list_of(positions_below(free), [](Index j) { return static_cast<int>(2 * j + 1); })};
    default: return Failure{Cause::other_solution, fmt::format("{} points have no proof", label(point.type))};
  }
}

/// A null vector of a nearly singular matrix, by inverse iteration. Its length is 1, and its largest entry is
/// positive. Of entries that are equal by symmetry, the first counts as the largest.
std::pair<ComplexVector, Index> null_vector(const Matrix& jacobian, double omega) {
  const Index n = jacobian.rows();
  MatrixOf<Complex> shifted = jacobian.cast<Complex>();
  shifted.diagonal().array() -= Complex(0.0, omega);
  const Lu<Complex> lu(shifted);
  ComplexVector q = lu.solve(scattered(n).cast<Complex>()).normalized();
  Index largest = 0;
  for (Index i = 1; i < n; ++i) {
    largest = std::norm(q[i]) > (1 + 1e-9) * std::norm(q[largest]) ? i : largest;
  }
  return {q * (std::abs(q[largest]) / q[largest]), largest};
}

class PointProver {
 public:
  PointProver(const Equations& equations, const SpecialPoint& point, const PointDefinition& definition,
              const Vector& u, const Matrix& jacobian)
      : equations_(equations),
        point_(point),
        definition_(definition),
        omega_(definition.critical == Critical::imaginary_pair ? point.coefficient("omega") : 0.0),
        mode_(null_vector(jacobian, omega_)),
        system_(equations, definition.critical, definition.degree, mode_.second),
        guess_(Vector::Zero(system_.unknowns())) {
    const Index n = equations.states();
    const ComplexVector& q = mode_.first;
    guess_.head(u.size()) = u;
    guess_.segment(system_.h.at({1, 0}), n) = (omega_ == 0 ? 1 : 2) * q.real();
    if (definition.critical == Critical::imaginary_pair) {
      guess_.segment(system_.h.at({0, 1}), n) = -2 * q.imag();
      guess_[system_.k.at(1)] = omega_;
    } else if (definition.critical == Critical::double_zero) {
      // The generalised eigenvector solves A q_1 = q_0, and is orthogonal to q_0.
      Matrix bordered = Matrix::Zero(n + 1, n + 1);
      bordered.topLeftCorner(n, n) = jacobian;
      bordered.col(n).head(n) = scattered(n, 1) * jacobian.norm();
      bordered.row(n).head(n) = q.real();
      guess_.segment(system_.h.at({0, 1}), n) =
          (approximate_inverse(bordered).leftCols(n) * q.real()).head(n);
    }
  }

  /// `equilibrium` says that the state is an equilibrium.
  Outcome<std::vector<Wide>> enclose(const std::vector<NodeId>& equilibrium, const Vector& scale) {
    Graph& graph = system_.graph;
    std::vector<NodeId> all = equilibrium;
    for (const int degree : definition_.vanishing) {
      all.push_back(graph.state(system_.g.at(degree)));
    }
    if (definition_.critical == Critical::double_zero) {
      all.push_back(graph.state(system_.k.at(1)));
    }
    if (std::ssize(all) != equations_.inputs()) {
      return Failure{Cause::singular, "the number of varied parameters is not its codimension"};
    }
    for (const Invariance::Degree& degree : system_.degrees) {
      append(all, degree.equations);
    }
    const SmoothMap map(graph, all, system_.unknowns());
    for (const Invariance::Degree& degree : system_.degrees) {
      const auto jacobian = map.jacobian(exactly(guess_));
      if (!jacobian) {
        return Failure{Cause::not_finite, "its normal form does not exist"};
      }
      const auto rows = Eigen::seqN(degree.first, degree.count);
      guess_(rows) -= approximate_inverse(jacobian->middle()(rows, rows)) *
                      middle(map.values().over(exactly(guess_)).values)(rows);
    }
    auto zero = enclose_zero(map, guess_);
    if (!zero) {
      return zero;
    }
    const Index m = equations_.inputs();
    const Vector moved = (middle(outward(*zero)) - guess_).head(m).cwiseAbs();
    if (!(moved.array() <= 1e-5 * (scale + guess_.head(m).cwiseAbs()).array()).all()) {
      return Failure{Cause::other_solution, "Newton's method leads to another point"};
    }
    return is_alone(map, outward(*zero)) ? zero
                                         : Failure{Cause::singular, "it cannot be told from its neighbours"};
  }

  [[nodiscard]] std::vector<Range> bounds(const std::vector<Wide>& zero) const {
    std::vector<Range> found;
    const auto add = [&](const std::string& name, const Wide& value) {
      found.push_back({name, value.outward().lo, value.outward().hi});
    };
    const Index n = equations_.states();
    for (Index i = 0; i < equations_.inputs(); ++i) {
      const Index place = (i + n) % equations_.inputs();  // The parameters come first.
      add(equations_.names[place], zero[place]);
    }
    const Wide& leading = zero[system_.g.at(definition_.degree)];
    if (definition_.critical == Critical::imaginary_pair) {
      const Wide& omega = zero[system_.k.at(1)];
      const Wide minus_one = Interval(-1.0);
      add("omega", omega);
      add("period", apply(Op::acos, 0, minus_one, minus_one) * Interval(2.0) / omega);
      add(fmt::format("l{}", definition_.degree / 2), leading / omega);
    } else {
      add(point_.type == PointType::cusp ? "c" : "a", leading);
    }
    if (definition_.critical == Critical::double_zero) {
      add("b", zero[system_.k.at(2)]);
    }
    return found;
  }

  /// The critical eigenvector of a zero eigenvalue.
  [[nodiscard]] Box eigenvector(const std::vector<Wide>& zero) const {
    const auto first = zero.begin() + system_.h.at({1, 0});
    return outward({first, first + equations_.states()});
  }

  [[nodiscard]] Graph& graph() { return system_.graph; }

 private:
  /// Whether no other such point has its state and parameters within the same bounds. Those are rounded to
  /// doubles, and so far wider than the enclosure. The unknowns of the normal form are functions of them, so
  /// a box is found that holds these functions, and the whole system must be one-to-one on that.
  [[nodiscard]] bool is_alone(const SmoothMap& map, Box box) const {
    const Index m = equations_.inputs();
    for (Interval& side : box) {
      side = Interval::outward(side.lo, side.hi, 2.0);  // They are printed wider still.
    }
    const auto rest = enclose_implicit_function(map, box, m);
    if (rest) {
      std::ranges::copy(*rest, box.begin() + m);
    }
    return rest && is_one_to_one(map, box);
  }

  const Equations& equations_;
  const SpecialPoint& point_;
  PointDefinition definition_;
  double omega_;
  std::pair<ComplexVector, Index> mode_;
  Invariance system_;
  Vector guess_;
};

}  // namespace

Outcome<std::vector<Range>> enclose_special_point(const Equations& equations, const SpecialPoint& point,
                                                  const Vector& scale) {
  const auto definition = definition_of(point);
  if (!definition) {
    return definition.failure();
  }
  const Index n = equations.states();
  const Index terms = definition->critical == Critical::zero
                          ? definition->degree + 1
                          : (definition->degree + 1) * (definition->degree + 2) / 2;
  if (n * terms > most_unknowns || std::ssize(point.state) != n) {
    return Failure{Cause::out_of_effort, "the model has too many states for its proof"};
  }
  Values values = point.state;
  append(values, point.parameters);
  const Vector u = Vector::NullaryExpr(std::ssize(values), [&](Index i) { return values[i].value; });
  Graph graph = equations.graph;
  const auto jacobian = SmoothMap(graph, equations.rates, n).jacobian(exactly(u));
  if (!jacobian || (definition->critical == Critical::imaginary_pair && !(point.coefficient("omega") > 0))) {
    return Failure{Cause::not_finite, "the rates are not smooth there"};
  }
  PointProver prover(equations, point, *definition, u, jacobian->middle());
  if (point.type != PointType::branch_point) {
    const auto zero = prover.enclose(equations.rates, scale);
    return zero ? Outcome(prover.bounds(*zero)) : zero.failure();
  }

  // Where a simple eigenvalue crosses zero along a branch within an invariant subspace, and its eigenvector
  // leaves that subspace, exactly one other branch crosses (Crandall and Rabinowitz, 1971).
  Failure failure{Cause::singular, "neither branch is known to stay in an invariant subspace"};
  for (const Subspace& subspace : invariant_subspaces(equations, u, scale)) {
    const auto zero = prover.enclose(subspace.equilibrium_equations(prover.graph(), equations), scale);
    if (zero && subspace.is_left_by(prover.eigenvector(*zero))) {
      return prover.bounds(*zero);
    }
    failure = zero ? failure : zero.failure();
  }
  return failure;
}

}  // namespace arcfold::proofs
