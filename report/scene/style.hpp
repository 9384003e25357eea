#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "arcfold/result.hpp"
#include "report/wording/branches.hpp"
#include "results/labels.hpp"

namespace arcfold::report {

/// How a line is drawn. Lengths are in points.
struct Pen {
  std::string_view colour = "#000";
  double width = 1.3;
  std::string_view dash{};  ///< An SVG dash array. Empty for a solid line.
  std::string legend{};     ///< Names in it are typeset. Empty to stay out of the legend.
  std::string_view tint{};  ///< If set, it fills the space between a minimum and a maximum.
};

/// A line of this width is drawn before the others, which may run along it.
constexpr double broad_width = 3.5;

/// How a point is drawn.
struct Symbol {
  std::string_view outline{};  ///< Relative SVG path data, from the centre.
  std::string_view fill = "#000";
  std::string_view edge = "#000";
  std::string legend{};

  [[nodiscard]] bool is_open() const { return fill == "#fff" || fill == "none"; }
};

/// Pens differ in lightness or in dashes as well as in hue, so that they survive greyscale.
[[nodiscard]] Pen branch_pen(const Branch& branch, Quality quality, bool in_plane);

/// The pen, and the symbol, for the same thing where it is unreachable.
///@{
[[nodiscard]] Pen unreachable_pen(const Pen& usual);
[[nodiscard]] Symbol unreachable_symbol(const Symbol& usual);
///@}

[[nodiscard]] Pen cycle_pen(Stability stability);

/// For the state drawn across, or for the one drawn upwards.
[[nodiscard]] Pen nullcline_pen(bool across);

/// For a portrait's trajectories and manifolds, by the kind of their branch.
[[nodiscard]] Pen orbit_pen(PortraitCurve kind);

[[nodiscard]] Pen flow_pen();

/// Pale colours for areas. As a broad line, such a pen is the area's sample in a legend.
///@{
[[nodiscard]] Pen basin_pen(std::size_t position);
[[nodiscard]] Pen no_basin_pen(bool leaves);
[[nodiscard]] Pen doubt_pen();
[[nodiscard]] Pen sliver_pen();
///@}

/// The colour of one of several results in an overlay.
[[nodiscard]] std::string_view series_colour(std::size_t position);

/// Its dashes, where dashes say nothing about stability.
[[nodiscard]] std::string_view series_dash(std::size_t position);

[[nodiscard]] Symbol point_symbol(const SpecialPoint& point);
[[nodiscard]] Symbol equilibrium_symbol(const Equilibrium& equilibrium);

/// For a parameter point that was merely sampled.
[[nodiscard]] Symbol sample_symbol(std::string legend);

}  // namespace arcfold::report
