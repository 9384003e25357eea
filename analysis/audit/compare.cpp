#include "audit/compare.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "lookup.hpp"

namespace arcfold::claims {
namespace {

constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
constexpr double exact_tolerance = 1e-9;
constexpr double close_tolerance = 0.01;
constexpr double cycle_error = 1e-8;
constexpr double coefficient_error = 1e-9;
constexpr double negligible = 1e-12;

Estimate estimate(const SpecialPoint& point, const NamedValue& found, double error_in_double,
                  const std::string& reported_as) {
  const double on_equilibria = found.digits.empty() ? error_in_double : rounding;
  return {found.value,
          std::fmax(find_value(point.coefficients, reported_as).value_or(0.0),
                    (is_on_cycles(point.type) ? cycle_error : on_equilibria) * std::abs(found.value))};
}

}  // namespace

void compare(const Stated& stated, const Values& scope, const Estimate& computed, Finding& finding) {
  const Estimate published = stated.value(scope);
  finding.numbers.push_back({stated.name, published.value, computed.value});
  if (!std::isfinite(published.value) || !std::isfinite(computed.value)) {
    finding.add(Verdict::inconclusive,
                fmt::format("the {} value of {} is undefined here",
                            std::isfinite(computed.value) ? "published" : "computed", stated.name));
    return;
  }
  const double size = std::abs(computed.value);
  const double miss = std::abs(published.value - computed.value);
  const double error = published.error + computed.error;
  const double unit = stated.number ? stated.number->unit : 0.0;
  const bool is_exact = unit == 0;
  const double allowed = is_exact ? exact_tolerance * size : unit + rounding * size;
  // Neither rounding nor truncation moves a number by a whole unit.
  const bool misses_by_a_unit =
      !is_exact && error < 1e-3 * unit && miss >= unit - error - rounding * (size + unit);
  // Zero has no size by which to judge a miss.
  if (is_exact && published.value == 0 && miss > error && miss <= cycle_error) {
    if (miss > negligible) {
      finding.add(Verdict::inconclusive,
                  fmt::format("{} may be 0 within the error of the computation", stated.name));
    }
  } else if (miss > allowed + error || misses_by_a_unit) {
    finding.add(stated.number && miss <= close_tolerance * size ? Verdict::close : Verdict::refuted);
  } else if (!is_exact && (miss > allowed || error > unit)) {
    finding.add(Verdict::inconclusive,
                fmt::format("the computed {} is known only to {:.1e}", stated.name, error));
  }
}

void compare_state(const std::vector<Stated>& stated, const Values& scope, const Values& state,
                   double relative_error, Finding& finding) {
  const double size = magnitude(state);
  for (const Stated& coordinate : stated) {
    compare(coordinate, scope,
            {value_of(state, coordinate.name), relative_error * (size > negligible ? size : 1.0)}, finding);
  }
}

double magnitude(const Values& values) {
  double size = 0.0;
  for (const NamedValue& value : values) {
    size = std::max(size, std::abs(value.value));
  }
  return size;
}

Values evaluated(const std::vector<Stated>& stated, const Values& scope) {
  Values values;
  for (const Stated& value : stated) {
    values.push_back({value.name, value.value(scope).value});
  }
  return values;
}

double spectral_radius(const Spectrum& eigenvalues) {
  double radius = 0.0;
  for (const auto& eigenvalue : eigenvalues) {
    radius = std::max(radius, std::abs(eigenvalue));
  }
  return radius;
}

double state_error(const Equilibrium& equilibrium) { return equilibrium.proved ? newton_error : 1e-7; }

Estimate measure_coefficient(const SpecialPoint& point, const std::string& name) {
  const auto found = std::ranges::find(point.coefficients, name, &NamedValue::name);
  if (found == point.coefficients.end()) {
    throw Undecided(fmt::format("a point of type {} has no quantity '{}'", label(point.type), name));
  }
  return estimate(point, *found, coefficient_error, name + "_error");
}

Estimate measure(const SpecialPoint& point, const std::string& name) {
  for (const Values* values : {&point.parameters, &point.state}) {
    if (const auto found = std::ranges::find(*values, name, &NamedValue::name); found != values->end()) {
      return estimate(point, *found, newton_error, "parameter_error");
    }
  }
  return measure_coefficient(point, name.substr(0, name.find_last_not_of('_') + 1));
}

int lyapunov_order(const std::string& name) {
  int order = 0;
  if (name.starts_with('l')) {
    std::from_chars(name.data() + 1, name.data() + name.size(), order);
  }
  return order;
}

}  // namespace arcfold::claims
