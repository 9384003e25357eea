#pragma once

#include <cmath>
#include <limits>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "arcfold/result.hpp"

/// Results written down from closed forms, for the tests of everything that reads one.
namespace samples {

using namespace arcfold;

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double two_pi = 2 * std::numbers::pi;

inline void add_row(Table& table, const std::vector<double>& row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    table.at(i).values.push_back(row[i]);
  }
}

/// The cycle of squared radius s in the Bautin normal form r' = r (alpha + m1 r² - r⁴), phi' = 1.
inline Cycle bautin_cycle(double s, double m1) {
  const double r = std::sqrt(s);
  const double multiplier = std::exp(two_pi * 2 * s * (m1 - 2 * s));
  Cycle cycle{.period = two_pi,
              .multiplier = multiplier,
              .stable = multiplier < 1,
              .multipliers = {multiplier},
              .trivial_multiplier_error = 1e-12,
              .error = 1e-9,
              .min = {{"x", -r}, {"y", -r}},
              .max = {{"x", r}, {"y", r}},
              .orbit = {{"t"}, {"x"}, {"y"}},
              .stability = multiplier < 1 ? Stability::stable : Stability::unstable};
  for (int i = 0; i <= 32; ++i) {
    const double t = two_pi * i / 32;
    add_row(cycle.orbit, {t, r * std::cos(t), r * std::sin(t)});
  }
  return cycle;
}

/// The origin and the cycles at one parameter point.
inline Regime bautin_regime(double alpha, double m1) {
  Regime regime{.parameters = {{"alpha", alpha}, {"m1", m1}},
                .equilibria = {{.state = {{"x", 0}, {"y", 0}},
                                .kind = alpha < 0 ? "stable focus" : "unstable focus",
                                .eigenvalues = {{alpha, 1}, {alpha, -1}},
                                .proved = true,
                                .stability = alpha < 0 ? Stability::stable : Stability::unstable}},
                .complete = true,
                .cycles_sought = CyclesSought::all};
  for (const double sign : {-1.0, 1.0}) {
    if (const double s = (m1 + sign * std::sqrt(m1 * m1 + 4 * alpha)) / 2; s > 0) {
      regime.cycles.push_back(bautin_cycle(s, m1));
    }
  }
  return regime;
}

inline Result bautin_result(std::string analysis) {
  return {.analysis = std::move(analysis),
          .version = "1.2.3",
          .model = {.name = "bautin",
                    .title = "The Bautin normal form",
                    .source = "Closed form",
                    .states = {"x", "y"},
                    .parameters = {{"alpha", -0.1}, {"m1", 1}},
                    .equations = {"x' = x*g - y", "y' = y*g + x", "g = alpha + m1*(x^2+y^2) - (x^2+y^2)^2"}},
          .settings = {.box = {{"x", -2, infinity}, {"y", -infinity, 2}}},
          .cycles_sought = CyclesSought::all};
}

/// With m1 = 1: a subcritical Hopf point at alpha = 0 and a fold of cycles at alpha = -1/4. The equilibria
/// have 2 `steps` + 1 rows.
inline Result one_parameter(int steps = 20) {
  Result result = bautin_result("diagram");
  result.settings.vary = {{"alpha", -0.75, 0.75}};
  result.settings.command_line = "arcfold diagram bautin.ode --vary alpha=-0.75:0.75";
  result.complete = true;
  result.points = {{.type = PointType::hopf,
                    .parameters = {{"alpha", 0}},
                    .state = {{"x", 0}, {"y", 0}},
                    .criticality = "subcritical",
                    .coefficients = {{"omega", 1}, {"speed", 1}, {"l1", 2}, {"l2", -4}, {"unstable", 0}},
                    .eigenvalues = {{0, 1}, {0, -1}}},
                   {.type = PointType::cycle_fold,
                    .parameters = {{"alpha", -0.25}},
                    .coefficients = {{"period", two_pi}},
                    .cycle = bautin_cycle(0.5, 1)}};

  Branch origin{.kind = "equilibrium",
                .ends = {{{"range"}, {"range"}}},
                .columns = {{"alpha"}, {"x"}, {"y"}, {"unstable"}},
                .marks = {{.row = static_cast<std::size_t>(steps), .point = 0}}};
  for (int i = -steps; i <= steps; ++i) {
    const double alpha = 0.75 * i / steps;
    add_row(origin.columns, {alpha, 0, 0, i > 0 ? 2.0 : 0.0});
    origin.spectra.push_back({{alpha, 1}, {alpha, -1}});
  }
  Branch cycles{
      .kind = "cycle",
      .ends = {{{"H"}, {"range", "alpha reached 0.75"}}},
      .columns =
          {{"alpha"}, {"period"}, {"x_min"}, {"x_max"}, {"y_min"}, {"y_max"}, {"multiplier"}, {"unstable"}},
      .marks = {{.row = 0, .point = 0}, {.row = 20, .point = 1}}};
  for (int i = 0; i <= 60; ++i) {
    const double s = i <= 20 ? i * i / 800.0 : i / 40.0;
    const double r = std::sqrt(s);
    const Cycle cycle = bautin_cycle(s, 1);
    add_row(cycles.columns, {s * s - s, two_pi, -r, r, -r, r, cycle.multiplier, i > 0 && i < 20 ? 1.0 : 0.0});
    cycles.spectra.push_back(cycle.multipliers);
    cycles.orbits.push_back(cycle.orbit);
  }
  result.branches = {origin, cycles};
  return result;
}

/// The Hopf line alpha = 0 and the fold of cycles alpha = -m1²/4, which meet at the origin.
inline Result two_parameters() {
  Result result = bautin_result("diagram");
  result.settings.vary = {{"alpha", -1, 1}, {"m1", -1, 1}};
  result.points = {{.type = PointType::generalised_hopf,
                    .parameters = {{"alpha", 0}, {"m1", 0}},
                    .state = {{"x", 0}, {"y", 0}},
                    .criticality = "degenerate",
                    .coefficients = {{"omega", 1}, {"l1", 0}, {"l2", -4}, {"unstable", 0}},
                    .eigenvalues = {{0, 1}, {0, -1}},
                    .nested_cycles = bautin_regime(-0.0002, 0.04)}};
  Branch hopf{.kind = "H",
              .ends = {{{"range"}, {"range"}}},
              .columns = {{"alpha"}, {"m1"}, {"x"}, {"y"}, {"omega"}, {"l1"}, {"unstable"}},
              .marks = {{.row = 50, .point = 0}}};
  Branch fold{.kind = "LPC",
              .ends = {{{"GH"}, {"range"}}},
              .columns = {{"alpha"}, {"m1"}, {"period"}, {"unstable"}},
              .marks = {{.row = 0, .point = 0}}};
  for (int i = 0; i <= 100; ++i) {
    const double m1 = (i - 50) / 50.0;
    add_row(hopf.columns, {0, m1, 0, 0, 1, 2 * m1, 0});
    add_row(fold.columns, {-i * i / 40000.0, i / 100.0, two_pi, 0});
  }
  result.branches = {hopf, fold};
  result.regions = {bautin_regime(-0.5, -0.25), bautin_regime(0.5, 0), bautin_regime(-0.09, 0.85)};
  return result;
}

/// The same after the change alpha -> 0.004 alpha + 0.3 m1 + 0.2 m1², which bends the curves and leaves the
/// two cycles a region at most 0.001 wide.
inline Result sliver() {
  Result result = two_parameters();
  const auto bent = [](double alpha, double m1) { return 0.004 * alpha + 0.3 * m1 + 0.2 * m1 * m1; };
  const auto bend = [&](Regime& regime) {
    regime.parameters[0].value = bent(regime.parameters[0].value, regime.parameters[1].value);
  };
  for (Branch& branch : result.branches) {
    std::vector<double>& alpha = branch.columns[0].values;
    for (std::size_t row = 0; row < alpha.size(); ++row) {
      alpha[row] = bent(alpha[row], branch.columns[1].values[row]);
    }
  }
  result.points[0].nested_cycles = bautin_regime(-0.04, 0.6);
  bend(*result.points[0].nested_cycles);
  bend(result.regions[2]);
  // Out along the fold of cycles, alpha = -m1^2 / 4, and back along the Hopf curve.
  Table& outline = result.points[0].nested_cycles->outline.emplace_back(Table{{"alpha"}, {"m1"}});
  for (int k = 0; k <= 20; ++k) {
    const double m1 = 0.1 * (k <= 10 ? k : 20 - k);
    outline[0].values.push_back(bent(k <= 10 ? -m1 * m1 / 4 : 0.0, m1));
    outline[1].values.push_back(m1);
  }
  return result;
}

/// A stable focus inside an unstable and a stable cycle.
inline Result nested_cycles() {
  Result result = bautin_result("cycles");
  Regime regime = bautin_regime(-0.1, 1);
  result.equilibria = std::move(regime.equilibria);
  result.cycles = std::move(regime.cycles);
  result.search = {"The return map was scanned."};
  return result;
}

inline Result time_series() {
  Result result = bautin_result("simulate");
  result.settings.from = {{{"x", 1}, {"y", 0}}};
  result.settings.options = {{"until", two_pi}};
  result.model.parameters = {{"alpha", 0}, {"m1", 1}};
  result.columns = bautin_cycle(1, 1).orbit;
  return result;
}

/// Gives a state or a parameter another name wherever the diagram's columns and points have it.
inline void rename(Result& result, const std::string& from, const std::string& to) {
  const auto change = [&](std::string& name) {
    if (name == from || name == from + "_min" || name == from + "_max") {
      name = to + name.substr(from.size());
    }
  };
  const auto change_all = [&](auto& items) {
    for (auto& item : items) {
      change(item.name);
    }
  };
  for (std::string& state : result.model.states) {
    change(state);
  }
  change_all(result.model.parameters);
  change_all(result.settings.vary);
  for (SpecialPoint& point : result.points) {
    change_all(point.parameters);
    change_all(point.state);
  }
  for (Branch& branch : result.branches) {
    change_all(branch.columns);
    for (Table& orbit : branch.orbits) {
      change_all(orbit);
    }
  }
}

}  // namespace samples
