#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace arcfold {

/// Each appends one field of a CSV line, as in every other CSV file of a result, and a comma after it.
///@{
void append_number_field(std::string& line, double value);
void append_text_field(std::string& line, std::string_view text);
///@}

/// The fields of such a line, with their quotation marks.
[[nodiscard]] std::vector<std::string_view> fields_of(std::string_view line);

/// The text that was given to `append_text_field`, in its printable form.
[[nodiscard]] std::string text_in(std::string_view field);

}  // namespace arcfold
