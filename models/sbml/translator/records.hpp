#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include <fmt/core.h>
#include <sbml/SBase.h>

namespace arcfold::sbml {

/// Ends the translation. Its text is the one record that says why.
struct Rejection : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A line of the listing that sbml/listing.hpp describes.
[[nodiscard]] inline std::string record(std::string_view kind, unsigned line, unsigned column,
                                        std::string rest) {
  std::ranges::replace(rest, '\n', ' ');
  std::ranges::replace(rest, '\r', ' ');
  return fmt::format("{} {} {} {}\n", kind, std::max(line, 1U), std::max(column, 1U), rest);
}

/// The same, at the place of an element, a token or an error of libSBML.
[[nodiscard]] std::string record(std::string_view kind, const auto& at, std::string rest) {
  return record(kind, at.getLine(), at.getColumn(), std::move(rest));
}

template <class... Values>
[[noreturn]] void fail(const auto& at, fmt::format_string<Values...> problem, Values&&... values) {
  throw Rejection(record("error", at, fmt::format(problem, std::forward<Values>(values)...)));
}

/// Rejects what is not an ordinary differential equation. The element's id, or else its tag, names it.
[[noreturn]] inline void refuse(const ::SBase& element, std::string_view feature) {
  const std::string& name = element.getId().empty() ? element.getElementName() : element.getId();
  throw Rejection(record("refusal", element, fmt::format("{} {}", name, feature)));
}

}  // namespace arcfold::sbml
