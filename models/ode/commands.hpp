#pragma once

#include <string_view>

#include "models/ode/context.hpp"
#include "models/ode/line.hpp"

namespace arcfold::ode {

enum class Command {
  parameters,
  constants,
  initial_values,
  output,
  set,
  done,
  doubtful_done,  ///< Another word that starts with 'd'. It may be a slip for "done", or prose.
  ignored,        ///< It has no bearing on the equations.
  unknown,        ///< XPPAUT passes over it. It holds no '=', and is most often prose.
};

/// Whether two names follow each other with only spaces between, as they do in no formula.
[[nodiscard]] bool is_prose(Cursor text);

/// Fails at "eps y' = ..." and "tau*dy/dt = ...", where `word` is the factor.
void refuse_factor_of_derivative(std::string_view word, Place place, Cursor rest, Context context);

/// Whether a word followed by `rest` is a command, and not the start of a definition.
[[nodiscard]] bool is_command(Cursor rest);

/// What a line that opens with `word` does. XPPAUT knows a command by its first letter or two, and passes
/// over those that it does not know. This fails where that would lose an equation or a value.
[[nodiscard]] Command identify_command(std::string_view word, Place place, Cursor rest, Context context);

}  // namespace arcfold::ode
