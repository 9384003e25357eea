#include "analysis/audits/printed_number.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "arcfold/decimal.hpp"

namespace arcfold::audits {

std::optional<PrintedNumber> PrintedNumber::parse(std::string_view text) {
  const auto number = Decimal::parse_fraction(text);
  if (!number) {
    return std::nullopt;
  }
  PrintedNumber printed{.text = std::string(text), .value = number->value()};
  if (text.find_first_not_of("+-0") == std::string_view::npos || text.find('/') != std::string_view::npos) {
    return printed;
  }
  const std::size_t end = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = text.find('.');
  const double places = point < end ? static_cast<double>(end - point - 1) : 0.0;
  const auto exponent = end < text.size() ? Decimal::parse(text.substr(end + 1)) : std::nullopt;
  printed.unit = std::pow(10.0, exponent.value_or(0.0).value() - places);
  return printed;
}

int PrintedNumber::digits() const {
  const std::string_view mantissa = std::string_view(text).substr(0, text.find_first_of("eE"));
  const std::size_t first = std::min(mantissa.find_first_of("123456789"), mantissa.size());
  return static_cast<int>(mantissa.size() - first) -
         (mantissa.find('.', first) == std::string_view::npos ? 0 : 1);
}

}  // namespace arcfold::audits
