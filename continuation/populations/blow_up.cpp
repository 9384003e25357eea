#include "continuation/populations/blow_up.hpp"

#include "core/solvers/integrator.hpp"

namespace arcfold {
namespace {

using Pair = Eigen::Vector2d;

/// The point is examined where the populations are exp(-depth) of their usual sizes. That is deep enough for
/// square roots to be negligible, and shallow enough for cubes not to underflow.
constexpr double depth = 46;

/// A share of its own terms below which a rate has no sure sign.
constexpr double negligible = 1e-9;

/// The rates per head near the point, as functions of the logarithms of the lost states.
class GrowthPerHead {
 public:
  GrowthPerHead(const Problem& problem, Vector u, const StateSet& lost)
      : problem_(problem), field_(problem.system().factored()), u_(std::move(u)), lost_(lost) {}

  template <class Logarithms>
  Logarithms operator()(const Logarithms& logarithms) {
    for (Index k = 0; k < logarithms.size(); ++k) {
      u_[lost_[k]] = problem_.typical()[lost_[k]] * std::exp(logarithms[k]);
    }
    field_.rates(u_, f_);
    return Logarithms::NullaryExpr(logarithms.size(), [&](Index k) {
      return f_[lost_[k]] / (problem_.system().plane(lost_[k]) == Plane::factored ? 1.0 : u_[lost_[k]]);
    });
  }

 private:
  const Problem& problem_;
  Field<double> field_;
  Vector u_;
  Vector f_;
  const StateSet& lost_;
};

/// The exponents w of the ratios x/y^w on which the rates depend, in ascending order. Where a rate is a
/// function of one such ratio, its gradient in the logarithms has the direction (1, -w).
std::vector<double> exponents_of_ratios(GrowthPerHead& growth) {
  constexpr double nudge = 1e-3;
  constexpr int steps = 40;
  std::vector<double> exponents;
  Pair before = Pair::Zero();
  for (int step = -steps; step <= steps; ++step) {
    const double offset = 2.1 * depth * step / steps;
    const Pair at(-depth - std::max(offset, 0.0), -depth + std::min(offset, 0.0));
    const Pair value = growth(at);
    const auto slope = [&](Index k) {
      return Pair((growth(Pair(at + nudge * Pair::Unit(k))) - growth(Pair(at - nudge * Pair::Unit(k)))) /
                  (2 * nudge));
    };
    const Pair by_x = slope(0);
    const Pair by_y = slope(1);
    for (const Index k : {0, 1}) {
      const double exponent = std::abs(by_x[k]) > 1e-6 * std::abs(value[k]) ? -by_y[k] / by_x[k] : 0.0;
      const auto is_same = [=](double other) { return std::abs(other - exponent) < 1e-3 * exponent; };
      if (exponent > 0.3 && exponent < 3.1 && is_same(before[k]) &&
          std::ranges::none_of(exponents, is_same)) {
        // Whole numbers and simple fractions are exact.
        const double rounded = std::round(60 * exponent) / 60;
        exponents.push_back(std::abs(rounded - exponent) < 1e-4 ? rounded : exponent);
      }
      before[k] = exponent;
    }
  }
  std::ranges::sort(exponents);
  return exponents.empty() ? std::vector{1.0} : exponents;
}

/// The motion in one direction from the point.
struct Heading {
  Pair growth;
  double turning;  ///< s', as a share of its terms.
};

/// The directions in which the ratio x/y^w is of a moderate size. s is its logarithm, up to a factor.
class Directions {
 public:
  Directions(GrowthPerHead& growth, double exponent, double reach)
      : growth_(growth), weights_(Pair(exponent, 1.0) / std::min(exponent, 1.0)), reach_(reach) {}

  [[nodiscard]] Heading at(double s) const {
    const Pair growth =
        growth_(Pair(-weights_.cwiseProduct(Pair(depth + std::max(-s, 0.0), depth + std::max(s, 0.0)))));
    const Pair terms = growth.cwiseQuotient(weights_);
    return {growth, (terms[0] - terms[1]) / terms.cwiseAbs().sum()};
  }

  /// Toward the axis of x if `side` is 1, and toward that of y if it is -1.
  [[nodiscard]] Heading edge(int side) const { return at(side * reach_); }

  /// Calls `visit` with each direction that the motion keeps: with whether it is a sink, and with the growth
  /// along it as a share of its terms.
  template <class Visit>
  void visit_fixed(const Visit& visit) const {
    constexpr int steps = 160;
    double before = edge(-1).turning;
    for (int step = 1; step <= steps; ++step) {
      Interval bracket(reach_ * (2.0 * (step - 1) / steps - 1), reach_ * (2.0 * step / steps - 1));
      const double after = at(bracket.hi).turning;
      if ((before > 0) != (after > 0)) {
        for (int halving = 0; halving < 40; ++halving) {
          ((at(bracket.mid()).turning > 0) == (before > 0) ? bracket.lo : bracket.hi) = bracket.mid();
        }
        visit(before > 0, growth_along(bracket.mid()));
      }
      before = after;
    }
  }

 private:
  /// Both populations grow alike there. The rate that depends less on the direction is known better.
  [[nodiscard]] double growth_along(double s) const {
    const Pair growth = at(s).growth;
    const Pair slopes = (at(s + 0.1).growth - at(s - 0.1).growth).cwiseAbs() / 0.2;
    const Index k = slopes[0] < slopes[1] ? 0 : 1;
    return growth[k] / (std::abs(growth[k]) + slopes[k]);
  }

  GrowthPerHead& growth_;
  Pair weights_;
  double reach_;
};

BlowUp blow_up_pair(const Problem& problem, GrowthPerHead& growth, const StateSet& lost) {
  const std::vector<double> exponents = exponents_of_ratios(growth);
  double reach = 24;
  for (std::size_t k = 1; k < exponents.size(); ++k) {
    reach = std::min(reach, depth * (std::sqrt(exponents[k] / exponents[k - 1]) - 1));
  }
  BlowUp found{.attracts_all = true};
  // Each sink has a margin, which is positive if orbits end in the point along it.
  std::vector<double> margins{-1.0};
  const auto falls = [](const Heading& heading) { return (heading.growth.array() < 0).all() ? 1.0 : -1.0; };
  double sector = infinity;
  for (const double exponent : exponents) {
    const Directions directions(growth, exponent, reach);
    const Heading toward_x = directions.edge(1);
    const Heading toward_y = directions.edge(-1);
    margins.push_back(std::min({toward_x.turning, falls(toward_x), sector}));
    sector = std::min(-toward_y.turning, falls(toward_y));
    directions.visit_fixed([&](bool is_sink, double along) {
      margins.push_back(is_sink ? -along : -1.0);
      found.attracts_all = found.attracts_all && along < -negligible;
    });
    // On an invariant axis the motion is that of one population alone.
    const auto grows_on_axis = [&](Index k, const Heading& heading) {
      return problem.system().plane(lost[1 - k]) != Plane::crossed && !(heading.growth[k] < 0);
    };
    if ((exponent == exponents.front() && grows_on_axis(0, toward_x)) ||
        (exponent == exponents.back() && grows_on_axis(1, toward_y))) {
      found.attracts_all = false;
    }
    append(found.turning, std::array{toward_x.turning, toward_y.turning});
  }
  margins.push_back(sector);
  const double best = std::ranges::max(margins);
  const bool is_finite = std::ranges::all_of(found.turning, [](double each) { return std::isfinite(each); });
  if (is_finite && std::abs(best) > negligible) {
    found.attracts = best > 0;
  }
  found.attracts_all = found.attracts_all && found.attracts == true;
  return found;
}

/// The logarithms of populations that stand in the same order, with the largest at the depth. A wide gap
/// between two of them is narrowed, lest the smallest underflow. Moderate ratios are kept, since the rates
/// depend on them however far both lie below the largest.
Vector at_depth(const Vector& logarithms) {
  const double widest = std::max(2 * depth / static_cast<double>(logarithms.size()), 12.0);
  std::vector<Index> order = positions_below(logarithms.size());
  std::ranges::sort(order, std::greater{}, [&](Index k) { return logarithms[k]; });
  Vector moved = Vector::Constant(logarithms.size(), -depth);
  for (std::size_t k = 1; k < order.size(); ++k) {
    moved[order[k]] = moved[order[k - 1]] - std::min(logarithms[order[k - 1]] - logarithms[order[k]], widest);
  }
  return moved;
}

/// By how much the logarithm of the largest population changes in the second half of a long orbit, which is
/// scaled back to the depth after every few steps.
Outcome<double> drift_from(const Problem& problem, const Vector& point, const StateSet& lost,
                           Vector logarithms) {
  constexpr int rounds = 200;
  const Vector usual = problem.typical()(lost);
  Vector scales = problem.scale(point);
  scales(lost) = std::exp(-3 * depth) * usual;
  Integrator integrator(problem.system(), scales, {.tolerance = 1e-7});
  double drift = 0.0;
  for (int round = 0; round < rounds; ++round) {
    Vector u = point;
    u(lost) = usual.cwiseProduct(at_depth(logarithms).array().exp().matrix());
    integrator.start(u);
    double moved = 0.0;
    for (int step = 0; step < 12 && std::abs(moved) < 5; ++step) {
      if (const Outcome<> taken = integrator.step(); !taken) {
        return taken.failure();
      }
      logarithms = integrator.state()(lost).cwiseQuotient(usual).array().max(1e-300).log();
      moved = logarithms.maxCoeff() + depth;
    }
    drift += 2 * round < rounds ? 0.0 : moved;
  }
  return drift;
}

BlowUp blow_up_many(const Problem& problem, const Vector& u, const StateSet& lost) {
  constexpr Index starts = 12;
  constexpr double clear_drift = 20;
  Index falling = 0;
  Index rising = 0;
  for (Index draw = 0; draw < starts; ++draw) {
    if (const auto drift = drift_from(problem, u, lost, 8 * scattered(std::ssize(lost), draw))) {
      falling += *drift < -clear_drift ? 1 : 0;
      rising += *drift > clear_drift ? 1 : 0;
    }
  }
  return {.attracts = falling > 0 || rising == starts ? std::optional(falling > 0) : std::nullopt};
}

}  // namespace

BlowUp blow_up(const Problem& problem, const Vector& u, const StateSet& lost) {
  GrowthPerHead growth(problem, u, lost);
  if (lost.size() == 1) {
    const double rate = growth(Vector(Vector::Constant(1, -depth)))[0];
    return {.attracts = std::abs(rate) > 0 ? std::optional(rate < 0) : std::nullopt,
            .attracts_all = rate < 0};
  }
  return lost.size() == 2 ? blow_up_pair(problem, growth, lost) : blow_up_many(problem, u, lost);
}

}  // namespace arcfold
