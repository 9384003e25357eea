#pragma once

#include "arcfold/result.hpp"
#include "proofs/algebra/equations.hpp"

namespace arcfold::proofs {

/// Bounds on the parameters, the state and the coefficients of the special point near a computed one. They
/// hold exactly one such point. The free parameters of the equations must be those of the point.
[[nodiscard]] Outcome<std::vector<Range>> enclose_special_point(const Equations& equations,
                                                                const SpecialPoint& point,
                                                                const Vector& scale);

}  // namespace arcfold::proofs
