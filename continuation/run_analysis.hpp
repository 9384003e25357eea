#pragma once

#include "continuation/engine/diagram_builder.hpp"

namespace arcfold {

/// Fills the result that has been begun. It calls `announce_progress` whenever it has
/// found something that is worth keeping. It must own all that it captures.
using Analysis = std::function<void(Problem& problem, DiagramBuilder& diagram)>;

/// Runs an analysis, and gives its result the doubts, the status and the marks on all that is unreachable.
///
/// A step that `is_slow`, as in a large model, can be a call into a library that takes minutes and cannot be
/// interrupted. Such an analysis runs on a thread of its own. If it does not end soon after a stop, this
/// returns what it had found, and the thread ends by itself after that call. It touches nothing of the
/// caller's by then.
[[nodiscard]] Result run_analysis(Problem problem, Result begun, bool is_slow, Analysis analysis);

}  // namespace arcfold
