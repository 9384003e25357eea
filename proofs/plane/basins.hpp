#pragma once

#include "proofs/flow/flow.hpp"

namespace arcfold::proofs {

/// An ellipse around a node or a focus, in which a quadratic Lyapunov function falls. Every orbit in it tends
/// to the equilibrium: forward in time for a sink, and backward for a source.
struct LyapunovEllipse {
  Box centre;
  int direction = 1;  ///< 1 for a sink, and -1 for a source.
  Matrix form;        ///< The ellipse is (u - centre)' form (u - centre) <= level.
  double level = 0.0;

  [[nodiscard]] bool contains(const Box& box) const;
};

/// It fails where the trace cannot be told from zero. The equilibrium is in the chart's coordinates.
[[nodiscard]] Outcome<LyapunovEllipse> lyapunov_ellipse(const Chart& chart, const Box& equilibrium);

/// Whether the orbits in a box are proved to approach an invariant plane for good, at an exponential rate.
[[nodiscard]] bool dies_out(const Chart& chart, int direction, const Box& box);

/// Seeks an orbit that goes round a sink, clear of the box, and returns to a transversal segment through its
/// start. This gives a larger box that holds the closed curve which the two make.
///
/// If that box has no other equilibrium and no cycle, the curve surrounds the sink, and with it the given
/// box. Orbits cross the segment inward, since otherwise those inside would have nothing to tend to backward
/// in time.
[[nodiscard]] std::optional<Box> enclose_by_one_turn(const Chart& chart, const LyapunovEllipse& sink,
                                                     const Box& box, Effort& effort);

/// Proves that every orbit from the border of the box tends to the sink. So does every orbit from within,
/// since the basin of a sink in the plane has no holes.
Outcome<> follow_border(const Chart& chart, const LyapunovEllipse& sink, const Box& box, Effort& effort);

}  // namespace arcfold::proofs
