#include "models/reading/diagnostics.hpp"

#include <fmt/core.h>

#include "models/reading/limits.hpp"
#include "models/reading/text.hpp"

namespace arcfold::reading {

std::string Diagnostics::where(Place place) const {
  return fmt::format("{}:{}:{}", file_, place.line, place.column);
}

void Diagnostics::fail(Place place, std::string_view problem) const {
  throw ReadError(where(place), place, problem);
}

void Diagnostics::out_of_scope(Place place, std::string_view feature, std::string_view written) const {
  fail(place, fmt::format("arcfold reads ordinary differential equations only, not {} ({})", feature,
                          quote(written)));
}

void Diagnostics::past_limit(std::int64_t limit, std::string_view unit, Place place) const {
  fail(place, fmt::format("this passes the limit of {} {}", limit, unit));
}

void Diagnostics::warn(Place place, std::string_view problem) {
  if (std::ssize(warnings_) < limits::warnings) {
    warnings_.try_emplace(place, problem);
  } else if (!warnings_.contains(place)) {
    has_more_warnings_ = true;
  }
}

std::vector<std::string> Diagnostics::warnings() const {
  std::vector<std::string> lines;
  lines.reserve(warnings_.size() + 1);
  for (const auto& [place, problem] : warnings_) {
    lines.push_back(fmt::format("{}: {}", where(place), problem));
  }
  if (has_more_warnings_) {
    lines.push_back(fmt::format("{}: warnings past the first {} are left out", file_, limits::warnings));
  }
  return lines;
}

}  // namespace arcfold::reading
