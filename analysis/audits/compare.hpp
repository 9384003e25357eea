#pragma once

#include <string>
#include <vector>

#include "analysis/audits/judge.hpp"

namespace arcfold::audits {

/// The error that is allowed for, relative to its size, in a value that Newton's method has found.
constexpr double newton_error = 1e-11;

/// Judges a stated value against a computed one, and records both. A printed number must be what rounding
/// or truncation makes of the computed one. A formula or a fraction may be off by
/// 1e-9 of its size. Where the error of the computation could change the verdict, that is inconclusive.
void compare(const Stated& stated, const Values& scope, const Estimate& computed, Finding& finding);

/// The same for each stated coordinate of a state, whose error is relative to its largest coordinate.
void compare_state(const std::vector<Stated>& stated, const Values& scope, const Values& state,
                   double relative_error, Finding& finding);

/// The largest size of any of `values`.
[[nodiscard]] double magnitude(const Values& values);

[[nodiscard]] double spectral_radius(const Spectrum& eigenvalues);

/// The stated numbers and formulas, worked out.
[[nodiscard]] Values evaluated(const std::vector<Stated>& stated, const Values& scope);

/// The relative error of an equilibrium's state. A multiple root has only half the digits.
[[nodiscard]] double state_error(const Equilibrium& equilibrium);

/// A coefficient of a special point, with its error. Throws `Undecided` if the point has none of that name.
[[nodiscard]] Estimate measure_coefficient(const SpecialPoint& point, const std::string& name);

/// A parameter or a state of the point, or else a coefficient, whose name may have gained an underscore.
[[nodiscard]] Estimate measure(const SpecialPoint& point, const std::string& name);

/// K if `name` is "lK", and otherwise 0.
[[nodiscard]] int lyapunov_order(const std::string& name);

}  // namespace arcfold::audits
