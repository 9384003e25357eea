#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"
#include "results/text/words.hpp"

namespace arcfold {

/// Enough for any double to read back exactly; fewer are shown where fewer do.
constexpr int all_digits = 17;

/// What is said of all that is marked unreachable.
constexpr const char* unreachable_words = "unreachable (a state is negative)";

/// `value` to at most `digits` significant digits, or "undefined".
[[nodiscard]] std::string rounded(double value, int digits);

/// The digits, five or more, that it takes to show two different numbers as different.
[[nodiscard]] int digits_to_tell_apart(double a, double b);

/// "x = 2, y = 0.5". A value that has a longer form is shown in full.
[[nodiscard]] std::string assignments(const Values& values, int digits);

/// "x from 0 to 2, y ≥ 0, z = 1", with more digits where two bounds need them. A range that is empty or has
/// no finite bound is left out.
[[nodiscard]] std::string ranges_text(const std::vector<Range>& ranges, int digits = 6);

/// "x=0:2", as on a command line. Sweeps store this.
[[nodiscard]] std::string range_argument(const Range& range);

/// "(2, 0.5)", up to the first few.
[[nodiscard]] std::string coordinates(const std::vector<double>& state, int digits);

/// "-0.1 ± 0.2i, -3", up to the first few.
[[nodiscard]] std::string spectrum_text(const Spectrum& spectrum, int digits = 6);

}  // namespace arcfold
