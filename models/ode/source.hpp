#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "models/ode/context.hpp"
#include "models/ode/line.hpp"

namespace arcfold::ode {

/// Whether a line is a comment. "%[1..9]" opens a block, and so is not.
[[nodiscard]] bool is_comment(std::string_view line);

/// Cuts a file into statements and comments. It joins continued lines, and puts plain signs for those
/// pasted from a typeset page.
class Source {
 public:
  Source(std::string_view bytes, Context context, std::int32_t first_line = 1);

  /// The next statement or comment, with no leading space. Empty at the end of the file.
  std::optional<Line> next();

  /// Passes over the rest of the file, and gives the first line there that would define or set something.
  std::optional<Place> skip_to_assignment();

 private:
  [[nodiscard]] std::string_view upcoming_line() const;
  /// Where the line is cut by a backslash that joins the next to it, if it is.
  [[nodiscard]] std::size_t joint(std::string_view line, bool in_comment) const;
  void append(Line& statement, std::string_view text, Place place, bool in_comment) const;

  Context context_;
  std::string text_;
  std::size_t position_ = 0;
  std::int32_t line_number_;
};

}  // namespace arcfold::ode
