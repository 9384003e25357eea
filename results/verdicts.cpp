#include "arcfold/verdicts.hpp"

#include <algorithm>
#include <array>

namespace arcfold {

std::string_view label(Verdict verdict) {
  constexpr std::array<std::string_view, 4> labels{"confirmed", "close", "inconclusive", "refuted"};
  return labels.at(static_cast<std::size_t>(verdict));
}

std::size_t Audit::count(Verdict verdict) const {
  return static_cast<std::size_t>(std::ranges::count(claims, verdict, &JudgedClaim::verdict));
}

}  // namespace arcfold
