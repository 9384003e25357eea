#pragma once

#include "models/ode/context.hpp"
#include "models/ode/line.hpp"

namespace arcfold::ode {

/// Takes the number of knots, the first and the last from the start of `text`.
[[nodiscard]] reading::Table take_table_grid(Cursor& text, Context context);

/// Reads the file that `text` names. It holds those three numbers and then the values, one on a line.
[[nodiscard]] reading::Table read_table_file(Cursor text, Context context);

}  // namespace arcfold::ode
