#include "support/outcome.hpp"

namespace arcfold {

std::string Failure::reason() const {
  if (!detail.empty()) {
    return detail;
  }
  switch (cause) {
    case Cause::not_finite: return "the equations are undefined or overflow there";
    case Cause::singular: return "the linearised equations are singular there";
    case Cause::diverged: return "Newton's method does not converge";
    case Cause::other_solution: return "Newton's method leads to another solution";
    case Cause::step_too_small: return "no step is short enough";
    case Cause::inaccurate: return "the accuracy that it needs cannot be reached";
    case Cause::out_of_effort: return "the effort allowed for it is used up";
    case Cause::stopped: break;
  }
  return "the run was stopped";
}

}  // namespace arcfold
