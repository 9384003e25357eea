#include "proofs/algebra/roots.hpp"

#include "proofs/algebra/subdivision.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// Bounds |I - Y J| entry by entry. If it maps a positive vector below itself, every J is regular, and
/// x - Y f(x) contracts in the norm with those weights.
IntervalMatrix contraction_bound(const Matrix& inverse, const IntervalMatrix& jacobian) {
  const Index n = inverse.rows();
  return IntervalMatrix(
      (IntervalMatrix(Matrix::Identity(n, n)) - IntervalMatrix(inverse) * jacobian).magnitude());
}

/// Positive radii r with `offset` + M r < r, if a few rounds of inflation find them.
std::optional<Vector> invariant_radii(const IntervalMatrix& m, const Vector& offset) {
  Vector radii = 2 * offset;
  for (int round = 0; round < 12; ++round) {
    const Box spread = m * exactly(radii);
    const Vector image =
        Vector::NullaryExpr(radii.size(), [&](Index i) { return (spread[i] + offset[i]).hi; });
    if ((image.array() < radii.array()).all()) {
      return radii;
    }
    radii = 1.25 * image;
  }
  return std::nullopt;
}

/// Krawczyk's test. If x - Y f(x) maps a box into its interior, the box holds exactly one zero of f. This
/// returns the radii of such a box, about the point at which Y f is `step`.
std::optional<Vector> krawczyk_radii(
    const Matrix& inverse, const Box& step,
    const std::function<std::optional<IntervalMatrix>(const Vector&)>& slopes_within) {
  const Vector offset =
      Vector::NullaryExpr(inverse.rows(), [&](Index i) { return step[i].magnitude() + 1e-200; });
  Vector reach = 4 * offset;
  for (int attempt = 0; attempt < 4 && is_bounded(step); ++attempt) {
    const auto slopes = slopes_within(reach);
    auto radii = slopes ? invariant_radii(contraction_bound(inverse, *slopes), offset) : std::nullopt;
    if (!radii || (radii->array() <= reach.array()).all()) {
      return radii;
    }
    reach = 4 * *radii;
  }
  return std::nullopt;
}

/// Whether the cell holds no zero, by the values of the map, or by the same after it is multiplied by the
/// inverse of its Jacobian.
bool is_free_of_zeros(const SmoothMap& map, const Box& cell) {
  const std::vector<bool> is_nonzero = map.values().over(cell).is_nonzero;
  if (std::ranges::count(is_nonzero, true) > 0) {
    return true;
  }
  const auto jacobian = is_bounded(cell) ? map.jacobian(cell) : std::nullopt;
  if (!jacobian) {
    return false;
  }
  const Box at_middle = map.values().over(exactly(middle(cell))).values;
  const Box offsets = list_of(cell, [](const Interval& side) { return side - side.mid(); });
  const auto excludes = [&](const Box& values, const Box& changes) {
    return !meet(values, list_of(changes, [](const Interval& change) { return -change; }));
  };
  const IntervalMatrix inverse(approximate_inverse(jacobian->middle()));
  return excludes(at_middle, *jacobian * offsets) ||
         excludes(inverse * at_middle, inverse * *jacobian * offsets);
}

}  // namespace

Box outward(const std::vector<Wide>& x) { return list_of(x, &Wide::outward); }

Outcome<std::vector<Wide>> enclose_zero(const SmoothMap& map, const Vector& guess) {
  const Index n = guess.size();
  std::vector<Wide> x = list_of(guess, [](double value) { return Wide(Interval(value)); });
  Matrix inverse;
  Box step;
  double length = infinity;
  for (int iteration = 0; iteration < 40; ++iteration) {
    const double size = middle(outward(x)).lpNorm<Eigen::Infinity>();
    if (length > 1e-17 * size) {
      const auto jacobian = map.jacobian(outward(x));
      if (!jacobian) {
        return Failure{Cause::not_finite, "the rates are not smooth there"};
      }
      inverse = approximate_inverse(jacobian->middle());
    }
    step = IntervalMatrix(inverse) * outward(map.values().at(x));
    if (!is_bounded(step)) {
      return Failure{Cause::singular, "its equations are singular"};
    }
    const double before = std::exchange(length, middle(step).lpNorm<Eigen::Infinity>());
    if (length <= 1e-72 * size || (iteration > 8 && length > before / 4)) {
      break;
    }
    for (Index i = 0; i < n; ++i) {
      x[i] = (x[i] - Interval(step[i].mid())).middle();
    }
    step.clear();
  }
  if (step.empty()) {
    return Failure{Cause::singular, "its equations are singular, or too nearly so"};
  }

  const auto around = [&](const Vector& radii) {
    return list_of(positions_below(n), [&](Index i) { return x[i] + plus_minus(radii[i]); });
  };
  const auto radii = krawczyk_radii(
      inverse, step, [&](const Vector& reach) { return map.jacobian(outward(around(reach))); });
  if (!radii) {
    return Failure{Cause::singular, "its equations are singular, or too nearly so"};
  }
  return around(*radii);
}

std::optional<Box> enclose_implicit_function(const SmoothMap& map, const Box& zero, Index given) {
  const Index n = map.inputs() - given;
  const auto around = [&](const Vector& radii) {
    Box box = zero;
    for (Index i = 0; i < n; ++i) {
      box[given + i] = zero[given + i].mid() + plus_minus(radii[i]);
    }
    return box;
  };
  const auto slopes_over = [&](const Vector& radii) -> std::optional<IntervalMatrix> {
    const auto jacobian = map.jacobian(around(radii));
    return jacobian ? std::optional(jacobian->block(given, given, n, n)) : std::nullopt;
  };
  const auto slopes = slopes_over(Vector::Zero(n));
  if (!slopes) {
    return std::nullopt;
  }
  const Matrix inverse = approximate_inverse(slopes->middle());
  const Box residuals = map.values().over(around(Vector::Zero(n))).values;
  const auto radii = krawczyk_radii(
      inverse, IntervalMatrix(inverse) * Box(residuals.begin() + given, residuals.end()), slopes_over);
  if (!radii) {
    return std::nullopt;
  }
  const Box box = hull(around(*radii), zero);
  return Box(box.begin() + given, box.end());
}

bool is_one_to_one(const SmoothMap& map, const Box& box) {
  const auto jacobian = is_bounded(box) ? map.jacobian(box) : std::nullopt;
  if (!jacobian) {
    return false;
  }
  const IntervalMatrix bound = contraction_bound(approximate_inverse(jacobian->middle()), *jacobian);
  return invariant_radii(bound, Vector::Ones(map.inputs())).has_value();
}

Outcome<std::vector<Box>> all_zeros(const SmoothMap& map, const Box& box, const Vector& scale,
                                    const Equations& equations, Effort& effort,
                                    const std::function<bool(const Box&)>& is_exempt) {
  std::vector<Box> zeros;
  const auto holds_only_known = [&](const Box& cell) {
    return std::ranges::any_of(zeros, [&](const Box& zero) { return is_one_to_one(map, hull(cell, zero)); });
  };
  const auto try_from = [&](const Vector& guess) {
    const auto zero = enclose_zero(map, guess);
    if (zero && std::ranges::none_of(zeros, [&](const Box& known) { return meet(known, outward(*zero)); })) {
      zeros.push_back(outward(*zero));
    }
  };
  const auto is_settled = [&](const Box& cell) {
    if (is_free_of_zeros(map, cell) || (is_exempt && is_exempt(cell))) {
      return true;
    }
    if (!is_one_to_one(map, cell)) {
      return false;
    }
    if (holds_only_known(cell)) {
      return true;
    }
    try_from(middle(cell));
    return holds_only_known(cell);
  };
  const Coverage coverage = subdivide(box, scale, std::numeric_limits<long>::max(), effort, is_settled);
  if (!coverage) {
    return coverage.stop.value_or(
        Failure{Cause::singular,
                "the equilibria near " + equations.describe(*coverage.gap) + " could not be counted"});
  }
  std::erase_if(zeros, [&](const Box& zero) { return !meet(zero, box); });
  return zeros;
}

Outcome<Box> enclose_equilibrium(const Equations& equations, const Vector& guess, const Vector& scale) {
  const Index n = equations.states();
  const auto is_pinned = [&](Index i) { return equations.is_factored(i) && guess[i] == 0; };
  Graph graph = equations.graph;
  const SmoothMap rates(graph, equations.rates, n);
  const auto on_face = list_of(positions_below(n),
                               [&](Index i) { return is_pinned(i) ? graph.state(i) : equations.rates[i]; });
  const auto zero = enclose_zero(SmoothMap(graph, on_face, n), guess);
  if (!zero) {
    return zero.failure();
  }
  Box state = outward(*zero);
  for (Index i = 0; i < n; ++i) {
    if (std::abs(state[i].mid() - guess[i]) > 1e-6 * (scale[i] + std::abs(guess[i]))) {
      return Failure{Cause::other_solution, "Newton's method leads to another equilibrium"};
    }
    state[i] = is_pinned(i) ? 0.0 : state[i];
  }
  if (!is_one_to_one(rates, state)) {
    return Failure{Cause::singular, "its Jacobian is singular or does not exist"};
  }
  return state;
}

}  // namespace arcfold::proofs
