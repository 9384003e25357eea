#pragma once

#include <string>
#include <string_view>

namespace arcfold {

/// `text` as one line of valid UTF-8 that is safe to show on a terminal.
///
/// Tabs and line breaks become spaces. Other control characters, marks that reverse the direction of writing
/// and stray bytes are spelt out, as in `\x1b` and `\u202e`.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace arcfold
