#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace arcfold {

/// Each appends one field of a CSV line, and a comma after it. An undefined number is NaN. Text is quoted
/// where it must be, and gets a leading apostrophe where a spreadsheet would run it as a formula.
///@{
void append_number_field(std::string& line, double value);
void append_text_field(std::string& line, std::string_view text);
///@}

/// Puts a line break in place of the last field's comma.
inline void end_line(std::string& line) { line.back() = '\n'; }

/// The fields of a line, with their quotation marks.
[[nodiscard]] std::vector<std::string_view> fields_of(std::string_view line);

/// The text that was given to `append_text_field`, in its printable form.
[[nodiscard]] std::string text_in(std::string_view field);

}  // namespace arcfold
