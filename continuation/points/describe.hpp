#pragma once

#include "continuation/engine/curve.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {

/// How far to go at a special point.
struct Accuracy {
  int order = 2;   ///< l1 to l_order.
  int digits = 0;  ///< 0 for double precision, raised only where a sign depends on it.
};

/// The report of a refined singularity: its place, spectrum, coefficients and kind.
[[nodiscard]] SpecialPoint describe(const Problem& problem, const Singularity& singularity,
                                    const Accuracy& accuracy = {});

/// The report of a point without a normal form: its place and spectrum.
[[nodiscard]] SpecialPoint describe_place(const Problem& problem, PointType type, const Vector& u);

/// The unstable ones of these sorted eigenvalues, and the first stable ones.
[[nodiscard]] Spectrum leading_eigenvalues(Spectrum values);

/// The eigenvalues at an equilibrium, by falling real part; in a large model, the leading ones.
[[nodiscard]] Spectrum spectrum_at(const Problem& problem, Vector u);

/// What a diagram knows a refined singularity by.
[[nodiscard]] PointIdentity identity_of(const Problem& problem, const Singularity& singularity);

}  // namespace arcfold
