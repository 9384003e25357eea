#include "models/sbml/translator/records.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace arcfold::sbml {

std::string record(std::string_view kind, unsigned line, unsigned column, std::string rest) {
  std::ranges::replace(rest, '\n', ' ');
  std::ranges::replace(rest, '\r', ' ');
  return fmt::format("{} {} {} {}\n", kind, std::max(line, 1U), std::max(column, 1U), rest);
}

std::string record(std::string_view kind, const ::SBase& element, std::string rest) {
  return record(kind, element.getLine(), element.getColumn(), std::move(rest));
}

void fail(const ::SBase& element, std::string problem) {
  throw Rejection(record("error", element, std::move(problem)));
}

void refuse(const ::SBase& element, std::string_view feature) {
  const std::string& name = element.getId().empty() ? element.getElementName() : element.getId();
  throw Rejection(record("refusal", element, fmt::format("{} {}", name, feature)));
}

}  // namespace arcfold::sbml
