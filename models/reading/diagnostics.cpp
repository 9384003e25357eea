#include "models/reading/diagnostics.hpp"

#include <fmt/core.h>

#include "models/reading/limits.hpp"
#include "models/reading/text.hpp"
#include "support/lists.hpp"

namespace arcfold::reading {

std::string Diagnostics::where(Place place) const {
  return fmt::format("{}:{}:{}", file_, place.line, place.column);
}

void Diagnostics::fail(Place place, std::string_view problem) const {
  throw ReadError(where(place), place, problem);
}

void Diagnostics::out_of_scope(Place place, std::string_view feature, std::string_view written) const {
  fail(place, "arcfold reads ordinary differential equations only, not {} ({})", feature, quote(written));
}

void Diagnostics::warn(Place place, std::string_view problem) {
  if (std::ssize(warnings_) < limits::warnings) {
    warnings_.try_emplace(place, problem);
  } else if (!warnings_.contains(place)) {
    has_more_warnings_ = true;
  }
}

std::vector<std::string> Diagnostics::warnings() const {
  auto lines =
      list_of(warnings_, [this](const auto& each) { return where(each.first) + ": " + each.second; });
  if (has_more_warnings_) {
    lines.push_back(fmt::format("{}: warnings past the first {} are left out", file_, limits::warnings));
  }
  return lines;
}

}  // namespace arcfold::reading
