#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "results/labels.hpp"

namespace arcfold {

/// The code with this label, or else `unclassified`.
[[nodiscard]] DoubtCode doubt_code(std::string_view label);
[[nodiscard]] std::span<const Subject> subjects_of(DoubtCode code);

/// What to try against a doubt of this kind, in a run that was allowed this effort. It may be empty.
[[nodiscard]] std::string usual_advice(DoubtCode code, double effort);

/// The doubts as lines for a reader, each with its advice. More than three of one code become one line.
[[nodiscard]] std::vector<std::string> doubt_lines(std::span<const Doubt> doubts);

}  // namespace arcfold
