#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/figure/panel.hpp"
#include "support/constants.hpp"

namespace arcfold::report {
namespace {

/// Lets a tick that is on a limit, but for rounding, count as inside.
constexpr double slack = 1e-6;

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-12)); }

std::string with_minus_sign(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

std::string fixed(double value, int decimals) {
  return with_minus_sign(fmt::format("{:.{}f}", value, std::max(decimals, 0)));
}

/// A mantissa that is empty is 1.
Text scientific(const std::string& mantissa, int exponent) {
  return {{mantissa.empty() ? "10" : mantissa + "×10"},
          {with_minus_sign(std::to_string(exponent)), Face::superscript}};
}

/// The multiples of `multiplier` × 10^`exponent` that lie on the axis. All share one format.
std::vector<Tick> multiples(const Axis& axis, double multiplier, int exponent) {
  const double step = multiplier * std::pow(10.0, exponent);
  const double first = std::ceil(axis.lower / step - slack);
  const double last = std::floor(axis.upper / step + slack);
  const int magnitude = decade_of(step * std::max({std::abs(first), std::abs(last), 1.0}));
  const bool plain = magnitude >= -3 && magnitude <= 4;
  std::vector<Tick> found;
  for (int i = 0; first + i <= last; ++i) {
    const double value = (first + i) * step;
    if (value == 0) {
      found.push_back({0, verbatim("0")});
    } else if (plain) {
      found.push_back({value, verbatim(fixed(value, -exponent))});
    } else {
      found.push_back(
          {value, scientific(fixed(value / std::pow(10.0, magnitude), magnitude - exponent), magnitude)});
    }
  }
  return found;
}

/// Goes through the steps 1, 2 and 5 × 10^k from fine to coarse.
std::vector<Tick> linear_ticks(const Axis& axis, int most) {
  std::vector<Tick> best;
  for (int exponent = decade_of((axis.upper - axis.lower) / std::max(most, 2));; ++exponent) {
    for (const double multiplier : {1.0, 2.0, 5.0}) {
      if (!best.empty() && std::ssize(best) <= most) {
        return best;
      }
      std::vector<Tick> coarser = multiples(axis, multiplier, exponent);
      if (coarser.size() < 2) {
        return best;
      }
      best = std::move(coarser);
    }
  }
}

std::vector<Tick> log_ticks(const Axis& axis, int most) {
  const double decades = std::log10(axis.upper) - std::log10(axis.lower);
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / std::max(most, 2))));
  const bool plain = axis.lower >= 1e-3 && axis.upper < 1e5;
  std::vector<Tick> found;
  for (int exponent = decade_of(axis.lower); exponent <= decade_of(axis.upper); ++exponent) {
    for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit) {
      const double value = digit * std::pow(10.0, exponent);
      if (const double place = axis.fraction(value); place < -slack || place > 1 + slack) {
        continue;
      }
      const bool labelled = digit == 1 ? exponent % stride == 0 : decades < 2 && (digit == 2 || digit == 5);
      const Text label = plain ? verbatim(fixed(value, -exponent))
                               : scientific(digit == 1 ? "" : std::to_string(digit), exponent);
      found.push_back({value, labelled ? label : Text{}});
    }
  }
  return found;
}

}  // namespace

double Axis::fraction(double value) const {
  if (!std::isfinite(value) || (log && value <= 0)) {
    return undefined;
  }
  const double place = log ? (std::log(value) - std::log(lower)) / (std::log(upper) - std::log(lower))
                           : (value - lower) / (upper - lower);
  constexpr double far = 1e9;  // Keeps the arithmetic of clipping accurate.
  return std::clamp(place, -far, far);
}

std::vector<Tick> ticks(const Axis& axis, int most) {
  return axis.log && axis.upper >= 8 * axis.lower ? log_ticks(axis, most) : linear_ticks(axis, most);
}

}  // namespace arcfold::report
