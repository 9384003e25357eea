#include "benchmarks/two_species.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <fmt/format.h>

namespace arcfold::benchmarks {
namespace {

constexpr std::array<std::string_view, 14> names{"r", "k", "a", "f", "u", "d", "e",
                                                 "c", "m", "h", "b", "w", "z", "q"};
constexpr Pair box{100, 400};

/// All that follows is in the logarithms of the populations, whose rates are the growth rates per head.
Pair rates_at(const TwoSpecies& model, const Pair& v) {
  return model.growth_rates(std::exp(v[0]), std::exp(v[1]));
}

double distance(const Pair& a, const Pair& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

/// An equilibrium with both species, by Newton's method with differences.
std::optional<Pair> equilibrium_near(const TwoSpecies& model, Pair v) {
  constexpr double h = 1e-7;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Pair f = rates_at(model, v);
    const Pair fx = rates_at(model, {v[0] + h, v[1]});
    const Pair fy = rates_at(model, {v[0], v[1] + h});
    const double determinant = ((fx[0] - f[0]) * (fy[1] - f[1]) - (fy[0] - f[0]) * (fx[1] - f[1])) / h;
    const Pair step{(f[0] * fy[1] - f[1] * fy[0]) / determinant, (f[1] * fx[0] - f[0] * fx[1]) / determinant};
    const double length = std::hypot(step[0], step[1]);
    if (length < 1e-9) {
      return v;
    }
    v = {v[0] - step[0] / std::max(length, 1.0), v[1] - step[1] / std::max(length, 1.0)};
  }
  return std::nullopt;
}

std::vector<Pair> starts_for(const TwoSpecies& model) {
  std::vector<Pair> starts;
  std::vector<Pair> equilibria;
  for (const double x : {-9.0, -3.0, -1.5, 0.0, 1.0, 2.0, 3.5}) {
    for (const double y : {-9.0, -3.0, -1.0, 0.5, 2.0}) {
      starts.push_back({x, y});
      const auto found = equilibrium_near(model, {x, y});
      if (found && std::ranges::none_of(equilibria,
                                        [&](const Pair& known) { return distance(known, *found) < 1e-5; })) {
        equilibria.push_back(*found);
      }
    }
  }
  for (const auto& [x, y] : equilibria) {
    starts.insert(starts.end(), {{x + 1e-3, y}, {x - 1e-3, y}, {x, y + 1e-3}, {x, y - 1e-3}});
  }
  return starts;
}

/// Where an orbit ends. A cycle is known by the point at which x is greatest.
struct End {
  enum class Kind { equilibrium, cycle, outside, unsettled } kind;
  Pair place{};
  std::size_t present = 3;  ///< The position in `Attractors::equilibria`.
};

/// The orbit is at rest if each species either keeps its size, or is nearly gone and still falls.
std::optional<End> rest_at(const TwoSpecies& model, const Pair& v) {
  const Pair f = rates_at(model, v);
  End end{End::Kind::equilibrium, {}, 0};
  for (std::size_t i = 0; i < 2; ++i) {
    if (std::abs(f.at(i)) < 1e-8) {
      end.place.at(i) = v.at(i);
      end.present += i + 1;
    } else if (v.at(i) > -30 || f.at(i) > 0) {
      return std::nullopt;
    }
  }
  // Without its prey a predator falls, and a prey that is kept down by it then recovers.
  const Pair limit = model.growth_rates(end.present % 2 == 1 ? std::exp(v[0]) : 0.0,
                                        end.present >= 2 ? std::exp(v[1]) : 0.0);
  return limit[0] < 2e-8 && limit[1] < 2e-8 ? std::optional(end) : std::nullopt;
}

End follow(const TwoSpecies& model, const Pair& start) {
  namespace odeint = boost::numeric::odeint;
  constexpr int most_steps = 400'000;
  const auto field = [&](const Pair& v, Pair& rates, double /*t*/) { rates = rates_at(model, v); };
  auto stepper = odeint::make_dense_output(1e-10, 0.0, 2.0, odeint::runge_kutta_dopri5<Pair>());
  stepper.initialize(start, 0.0, 1e-3);
  Pair last_peak{1e9, 1e9};
  Pair highest = start;
  double lowest = start[0];
  for (int step = 0; step < most_steps; ++step) {
    auto [early, late] = stepper.do_step(field);
    Pair v = stepper.current_state();
    highest = {std::max(highest[0], v[0]), std::max(highest[1], v[1])};
    lowest = std::min(lowest, v[0]);
    const auto is_outside = [](const Pair& u) { return std::exp(u[0]) > box[0] || std::exp(u[1]) > box[1]; };
    if (const auto end = rest_at(model, v)) {
      return is_outside(v) ? End{End::Kind::outside} : *end;
    }
    if (rates_at(model, stepper.previous_state())[0] <= 0 || rates_at(model, v)[0] > 0) {
      continue;
    }
    for (int halving = 0; halving < 40; ++halving) {
      stepper.calc_state((early + late) / 2, v);
      (rates_at(model, v)[0] > 0 ? early : late) = (early + late) / 2;
    }
    // Beside a focus the peaks close in at a fixed share of the amplitude, however small that is.
    if (const double amplitude = std::min(v[0] - lowest, 1.0);
        amplitude > 3e-3 && std::abs(v[0] - last_peak[0]) < 1e-7 * amplitude &&
        std::abs(v[1] - last_peak[1]) < 1e-5 * (1 + std::abs(v[1]))) {
      return {is_outside(highest) ? End::Kind::outside : End::Kind::cycle, v};
    }
    last_peak = highest = v;
    lowest = v[0];
  }
  return {End::Kind::unsettled};
}

}  // namespace

std::string_view name_of(Constant constant) { return names.at(static_cast<std::size_t>(constant)); }

std::vector<Constant> TwoSpecies::constants_in_use() const {
  std::vector<Constant> used;
  for (std::size_t k = 0; k < values_.size(); ++k) {
    if (values_.at(k) != 0) {
      used.push_back(static_cast<Constant>(k));
    }
  }
  return used;
}

std::string TwoSpecies::text() const {
  std::string text = fmt::format("#: box x=0:{}, y=0:{}\n", box[0], box[1]);
  for (std::size_t k = 0; k < values_.size(); ++k) {
    text += fmt::format("{}{}={}", k == 0 ? "par " : ", ", names.at(k), values_.at(k));
  }
  return text + fmt::format(
                    "\ng=a*(1+z*y)/(1+h*x*(1+z*y)+b*x^2+w*y)\nx'=x*(r{}/(1+f*y)-d-k*x-e/(0.5+x)-g*y)\n"
                    "y'=y*(c*g*x-m-q*y)\ninit x=1, y=1\n",
                    (*this)[Constant::allee] > 0 ? "*x/(x+u)" : "");
}

Pair TwoSpecies::growth_rates(double x, double y) const {
  const auto [r, k, a, f, u, d, e, c, m, h, b, w, z, q] = values_;
  const double response = a * (1 + z * y) / (1 + h * x * (1 + z * y) + b * x * x + w * y);
  const double births = r * (u > 0 ? x / (x + u) : 1.0) / (1 + f * y);
  return {births - d - k * x - e / (0.5 + x) - response * y, c * response * x - m - q * y};
}

Simulated simulate_from_many_starts(const TwoSpecies& model) {
  Simulated simulated;
  std::vector<End> ends;
  for (const Pair& start : starts_for(model)) {
    const End end = follow(model, start);
    const auto is_same = [&](const End& known) {
      return known.kind == end.kind && known.present == end.present &&
             std::abs(known.place[0] - end.place[0]) < 1e-3;
    };
    if (end.kind == End::Kind::unsettled) {
      simulated.has_settled = false;
    } else if (end.kind != End::Kind::outside && std::ranges::none_of(ends, is_same)) {
      ++(end.kind == End::Kind::cycle ? simulated.reached.cycles
                                      : simulated.reached.equilibria.at(end.present));
      ends.push_back(end);
    }
  }
  return simulated;
}

}  // namespace arcfold::benchmarks
