#pragma once

/// The tolerances that decide what a result says. Distances are in scaled variables, in which a change of 1
/// is as large as the quantity usually is. docs/methods.md lists them for the user.
namespace arcfold::tolerance {

/// Newton's method has converged on a branch of equilibria once its step is this short.
inline constexpr double newton_step = 1e-12;
/// A point lies on a traced branch if that passes this near.
inline constexpr double on_branch = 1e-7;
/// A point may be this far outside the box or the range, so that a branch can run along a bound.
inline constexpr double on_bound = 1e-10;
/// A state this near to an invariant plane lies in it, where a special point is located.
inline constexpr double on_plane = 1e-9;
/// A branch along which the parameter moves by less than this lies at one parameter value.
inline constexpr double constant_parameter = 1e-9;

/// Two special points of equilibria are one if they are this near, when both solve their defining systems.
inline constexpr double same_point = 1e-9;
/// The same, when one could only be bracketed.
inline constexpr double same_bracketed_point = 1e-4;
/// Two special points of cycles are one if their parameters, periods and extrema are this near.
inline constexpr double same_cycle_point = 1e-5;
/// Two cycles at the same parameter values are one if their periods and extrema are this near.
inline constexpr double same_cycle = 1e-6;

/// At a located special point, a real part below this share of the Jacobian's size is critical.
inline constexpr double critical_eigenvalue = 1e-10;
/// An eigenvalue or a singular value below this share may be zero: rounding leaves as much of a double root.
inline constexpr double double_zero = 1e-7;
/// At a located special point of cycles, a multiplier this near to the unit circle is critical.
inline constexpr double critical_multiplier = 1e-3;
/// No multiplier is known better than this, so one that is nearer to the unit circle is too close to tell.
inline constexpr double neutral_multiplier = 1e-11;
/// A listed cycle whose estimated error is above this raises a doubt.
inline constexpr double cycle_error = 1e-6;

}  // namespace arcfold::tolerance
