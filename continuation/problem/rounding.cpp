// The digits of a callback's result. Orbits are left as they are, since they serve as starts.

#include "core/numbers/rounding.hpp"

#include "continuation/problem/problem.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

class Rounding {
 public:
  explicit Rounding(const Problem& problem)
      : problem_(problem),
        noise_(problem.noise()),
        of_cycles_(problem.system().factored()->noise.of_rates(
            noise_.of_slopes(problem.system().is_smooth() ? 1e-10 : 1e-4))) {}

  template <class Holder>
  void round_contents(Holder& holder) const {
    for (Equilibrium& equilibrium : holder.equilibria) {
      round(equilibrium.state, noise_.of_rates());
      round(equilibrium.outputs, noise_.of_rates());
      round(equilibrium.eigenvalues);
    }
    for (Cycle& cycle : holder.cycles) {
      round(cycle);
    }
  }

  void round(SpecialPoint& point) const {
    // With two parameters a point is the zero of a higher derivative.
    const double share = problem_.parameters() > 1 && !is_users(point.type) ? noise_.of_double_root()
                         : point.cycle                                      ? of_cycles_
                                                                            : noise_.of_slopes();
    for (NamedValue& parameter : point.parameters) {
      // A parameter that the user has marked is exact.
      if (point.formula != parameter.name || point.type != PointType::mark) {
        parameter.value = rounded(input_named(parameter.name), parameter.value, share);
      }
    }
    round(point.state, share);
    round(point.outputs, share);
    round(point.eigenvalues);
    if (point.cycle) {
      round(*point.cycle);
      round(point.coefficients, share);
    }
  }

  /// The first parameter says where a row is, and is kept, except in the row of a special point.
  void round(Branch& branch, const std::vector<SpecialPoint>& points) const {
    const bool is_equilibrium = kind_of(branch) == BranchKind::equilibrium;
    for (Column& column : branch.columns) {
      const Index input = input_named(column.name);
      const double share = holds_cycles(branch) ? of_cycles_
                           : input < 0 ? (is_equilibrium ? noise_.of_slopes() : noise_.of_double_root())
                                       : (is_equilibrium ? noise_.of_rates() : noise_.of_slopes());
      if (input < problem_.states()) {
        for (double& value : column.values) {
          value = rounded(input, value, share);
        }
      }
      for (const auto& [row, point] : branch.marks) {
        const Values& own = input < problem_.states() ? points[point].state : points[point].parameters;
        column.values[row] = find_value(own, column.name).value_or(column.values[row]);
      }
    }
    for (Spectrum& spectrum : branch.spectra) {
      round(spectrum);
    }
  }

 private:
  /// The position in u, or -1.
  [[nodiscard]] Index input_named(const std::string& name) const {
    const auto found = positions_where(problem_.inputs(), [&](Index i) { return problem_.name(i) == name; });
    return found.empty() ? -1 : found.front();
  }

  /// Errors are a share of the scale for an entry of u that can pass through zero, and else of the value.
  [[nodiscard]] double rounded(Index input, double value, double share) const {
    const bool is_relative =
        input < 0 || (input < problem_.states() && problem_.system().plane(input) == Plane::factored);
    return round_to_error(
        value,
        std::min(share, 0.01) * std::max(std::abs(value), is_relative ? 0.0 : problem_.scale(input, 0.0)));
  }

  void round(Values& values, double share) const {
    for (NamedValue& each : values) {
      each.value = rounded(input_named(each.name), each.value, share);
    }
  }

  void round(Spectrum& spectrum) const {
    for (Complex& z : spectrum) {
      const double error = noise_.of_slopes() * std::abs(z);
      z = {round_to_error(z.real(), error), round_to_error(z.imag(), error)};
    }
  }

  void round(Cycle& cycle) const {
    cycle.period = rounded(-1, cycle.period, of_cycles_);
    round(cycle.multipliers);
    cycle.multiplier = rounded(-1, cycle.multiplier, noise_.of_slopes());
    for (Values* values : {&cycle.min, &cycle.max, &cycle.mean}) {
      round(*values, of_cycles_);
    }
  }

  const Problem& problem_;
  Noise noise_;
  double of_cycles_;
};

}  // namespace

void round_to_noise(const Problem& problem, Result& result) {
  if (!problem.is_callback()) {
    return;
  }
  const Rounding rounding(problem);
  rounding.round_contents(result);
  for (Regime& region : result.regions) {
    rounding.round_contents(region);
  }
  for (SpecialPoint& point : result.points) {
    rounding.round(point);
  }
  for (Branch& branch : result.branches) {
    rounding.round(branch, result.points);
  }
}

}  // namespace arcfold
