#include "results/text/phrases.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace arcfold {

std::string rounded(double value, int digits) {
  if (std::isnan(value)) {
    return "undefined";
  }
  if (value == 0) {
    return "0";
  }
  return digits >= all_digits ? fmt::format("{}", value) : fmt::format("{:.{}g}", value, digits);
}

int digits_to_tell_apart(double a, double b) {
  constexpr int fewest = 5;
  constexpr int trusted = 12;  // Numbers that agree this far are the same but for rounding.
  if (!(std::abs(a - b) < 1e-3 * std::abs(a))) {
    return fewest;
  }
  for (int digits = fewest; digits <= trusted; ++digits) {
    if (rounded(a, digits) != rounded(b, digits)) {
      return digits;
    }
  }
  return fewest;
}

std::string assignments(const Values& values, int digits) {
  std::vector<std::string> parts;
  for (const NamedValue& item : values) {
    parts.push_back(item.name + " = " + (item.digits.empty() ? rounded(item.value, digits) : item.digits));
  }
  return joined(parts, ", ");
}

std::string ranges_text(const std::vector<Range>& ranges, int digits) {
  std::vector<std::string> parts;
  for (const auto& [name, lower, upper] : ranges) {
    const int needed = std::max(digits, digits_to_tell_apart(lower, upper));
    const std::string low = rounded(lower, needed);
    const std::string high = rounded(upper, needed);
    if (!(lower <= upper) || (std::isinf(lower) && std::isinf(upper))) {
      continue;
    }
    if (std::isinf(lower) || std::isinf(upper)) {
      parts.push_back(std::isinf(upper) ? fmt::format("{} ≥ {}", name, low)
                                        : fmt::format("{} ≤ {}", name, high));
    } else {
      parts.push_back(low == high ? fmt::format("{} = {}", name, low)
                                  : fmt::format("{} from {} to {}", name, low, high));
    }
  }
  return joined(parts, ", ");
}

std::string range_argument(const Range& range) {
  const auto bound = [](double value) { return std::isinf(value) ? "" : fmt::format("{}", value); };
  return fmt::format("{}={}:{}", range.name, bound(range.lower), bound(range.upper));
}

std::string coordinates(const std::vector<double>& state, int digits) {
  constexpr std::size_t most = 4;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < state.size() && i <= most; ++i) {
    parts.push_back(i < most ? rounded(state[i], digits) : "…");
  }
  return "(" + joined(parts, ", ") + ")";
}

std::string spectrum_text(const Spectrum& spectrum, int digits) {
  constexpr std::size_t most = 6;
  std::vector<std::string> parts;
  std::size_t next = 0;
  while (next < spectrum.size() && parts.size() < most) {
    const std::complex<double> z = spectrum[next++];
    std::string part = rounded(z.real(), digits);
    if (z.imag() != 0) {
      const bool pair =
          next < spectrum.size() && std::abs(spectrum[next] - std::conj(z)) <= 1e-9 * std::abs(z);
      const char* const sign = z.imag() < 0 ? "-" : "+";
      part += fmt::format(" {} {}i", pair ? "±" : sign, rounded(std::abs(z.imag()), digits));
      next += pair ? 1 : 0;
    }
    parts.push_back(part);
  }
  if (next < spectrum.size()) {
    parts.push_back(fmt::format("and {} more", spectrum.size() - next));
  }
  return joined(parts, ", ");
}

}  // namespace arcfold
