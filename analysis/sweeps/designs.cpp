#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "analysis/sweeps/sets.hpp"
#include "core/model/names.hpp"

namespace arcfold::sweeps {
namespace {

/// A set's number must be exact as a `double`.
constexpr long most_sets = 1'000'000'000'000'000;

void check(const SweepAxis& axis) {
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(
        fmt::format("the range {}:{} of '{}' {}", axis.lower, axis.upper, axis.name, cause));
  };
  if (!std::isfinite(axis.upper - axis.lower)) {
    refuse("is not finite");
  }
  if (axis.lower > axis.upper || (axis.lower == axis.upper && axis.points != 1)) {
    refuse("is empty: the lower end comes first, and must be below the upper");
  }
  if (axis.logarithmic && axis.lower <= 0) {
    refuse("is logarithmic, so it must lie above 0");
  }
}

/// The value a share of the way along an axis.
double along(const SweepAxis& axis, double share) {
  const double value = axis.logarithmic
                           ? std::pow(10.0, std::lerp(std::log10(axis.lower), std::log10(axis.upper), share))
                           : std::lerp(axis.lower, axis.upper, share);
  return std::clamp(value, axis.lower, axis.upper);
}

/// Drops the digits that are rounding error, so that the middle of 0.1:0.3 is 0.2 and that of -0.3:0.3 is 0.
double grid_value(const SweepAxis& axis, long point) {
  if (point == 0 || point == axis.points - 1) {
    return point == 0 ? axis.lower : axis.upper;
  }
  const auto steps = static_cast<double>(axis.points - 1);
  const double value = along(axis, static_cast<double>(point) / steps);
  const double size = axis.logarithmic ? value : std::max(std::abs(axis.lower), std::abs(axis.upper));
  const double step = axis.logarithmic ? value * std::log(axis.upper / axis.lower) / steps
                                       : (axis.upper - axis.lower) / steps;
  if (step < 1e-11 * size) {
    return value;
  }
  if (std::abs(value) < 1e-14 * size) {
    return 0.0;
  }
  const double lost = std::floor(std::log10(size)) - std::floor(std::log10(std::abs(value)));
  const int decimals = std::max(14 - static_cast<int>(lost), 0);
  return Decimal::parse(fmt::format("{:.{}e}", value, decimals)).value_or(value).value();
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
std::uint64_t mix(std::uint64_t z) {
  z += 0x9E3779B97F4A7C15ULL;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
  return z ^ (z >> 31U);
}

/// Where a random permutation of 0 to count - 1 takes `position`. A shuffled list would grow with the sweep,
/// so this is a Feistel network, applied again until it lands in range (Black and Rogaway 2002).
std::uint64_t shuffled(std::uint64_t position, std::uint64_t count, std::uint64_t key) {
  const auto half = static_cast<unsigned>(std::bit_width(count) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < 8; ++round) {
      const std::uint64_t low = position & mask;
      position = (low << half) | (((position >> half) + mix(mix(key + round) ^ low)) & mask);
    }
  } while (position >= count);
  return position;
}

/// Sets that are computed from their numbers.
class Design final : public Sets {
 public:
  /// Gives the value of parameter k in the set at a position.
  using Rule = std::function<double(std::size_t k, long position)>;

  Design(const Definition& model, const std::vector<SweepAxis>& axes, Rule rule) : rule_(std::move(rule)) {
    for (const SweepAxis& axis : axes) {
      const std::string& name = model.parameters[parameter_index(model, axis.name)].name;
      if (std::ranges::count(parameters, name) > 0) {
        throw std::invalid_argument(fmt::format("'{}' is swept twice", name));
      }
      check(axis);
      parameters.push_back(name);
      identity += fmt::format("{}={}:{}{}{} ", name, axis.lower, axis.upper,
                              axis.points == 0 ? "" : fmt::format(":{}", axis.points),
                              axis.logarithmic ? ":log" : "");
    }
  }

  ParameterSet next() override {
    ParameterSet set{.values = std::vector<Decimal>(parameters.size())};
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      set.values[k] = rule_(k, position_);
    }
    ++position_;
    return set;
  }

 private:
  Rule rule_;
  long position_ = 0;
};

}  // namespace

std::unique_ptr<Sets> grid_sets(const Definition& model, const std::vector<SweepAxis>& axes) {
  auto sets = std::make_unique<Design>(model, axes, [axes](std::size_t k, long position) {
    for (const SweepAxis& faster : std::span(axes).subspan(k + 1)) {
      position /= faster.points;
    }
    return grid_value(axes[k], position % axes[k].points);
  });
  sets->identity += "grid";
  sets->count = 1;
  for (const SweepAxis& axis : axes) {
    if (axis.points < 1) {
      throw std::invalid_argument(
          fmt::format("the grid needs a number of points of 1 or more for '{0}', as in {0}={1}:{2}:50",
                      axis.name, axis.lower, axis.upper));
    }
    if (axis.points > most_sets / sets->count) {
      throw std::invalid_argument("the grid has more than 1e15 sets");
    }
    sets->count *= axis.points;
  }
  return sets;
}

std::unique_ptr<Sets> hypercube_sets(const Definition& model, const Hypercube& hypercube) {
  auto sets = std::make_unique<Design>(model, hypercube.ranges, [hypercube](std::size_t k, long position) {
    const std::uint64_t key = mix(mix(hypercube.seed) + k);
    const double offset = (static_cast<double>(mix(mix(~key) + position) >> 40U) + 0.5) / (1U << 24U);
    const auto part = static_cast<double>(shuffled(position, hypercube.samples, key));
    return along(hypercube.ranges[k], (part + offset) / static_cast<double>(hypercube.samples));
  });
  if (hypercube.ranges.empty()) {
    throw std::invalid_argument("the hypercube needs the range of a parameter, as in --range NAME=LO:HI");
  }
  for (const SweepAxis& axis : hypercube.ranges) {
    if (axis.points != 0) {
      throw std::invalid_argument(
          fmt::format("in a hypercube '{0}' has no points of its own: write {0}={1}:{2}", axis.name,
                      axis.lower, axis.upper));
    }
  }
  const long count = sets->count = hypercube.samples;
  if (count < 1 || count > most_sets) {
    throw std::invalid_argument(
        fmt::format("the hypercube needs from 1 to 1e15 samples, as in --lhs 1000, but has {}", count));
  }
  sets->identity += fmt::format("hypercube of {} with seed {}", count, hypercube.seed);
  return sets;
}

}  // namespace arcfold::sweeps
