#include "report/scene/style.hpp"

#include <array>
#include <utility>

#include <fmt/core.h>

#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/point_types.hpp"

namespace arcfold::report {
namespace {

// The palette of Okabe and Ito, which readers with any common kind of colour blindness can tell apart.
constexpr std::string_view black = "#000";
constexpr std::string_view white = "#fff";
constexpr std::string_view grey = "#999";
constexpr std::string_view pale_grey = "#bbb";
constexpr std::string_view blue = "#0072b2";
constexpr std::string_view sky = "#56b4e9";
constexpr std::string_view green = "#009e73";
constexpr std::string_view orange = "#e69f00";
constexpr std::string_view vermilion = "#d55e00";
constexpr std::string_view purple = "#cc79a7";
constexpr std::string_view yellow = "#f0e442";
constexpr std::string_view pale_blue = "#e4f0f8";

constexpr double swatch_height = 8;

constexpr std::string_view dot = "m-1.1 0a1.1 1.1 0 1 0 2.2 0a1.1 1.1 0 1 0-2.2 0z";
constexpr std::string_view circle = "m-2.4 0a2.4 2.4 0 1 0 4.8 0a2.4 2.4 0 1 0-4.8 0z";
constexpr std::string_view square = "m-2.1-2.1h4.2v4.2h-4.2z";
constexpr std::string_view diamond = "m0-3l3 3l-3 3l-3-3z";
constexpr std::string_view triangle = "m0-3.2l2.8 4.8h-5.6z";
constexpr std::string_view wedge = "m0 3.2l2.8-4.8h-5.6z";
constexpr std::string_view cross = "m-2.4-2.4l4.8 4.8m0-4.8l-4.8 4.8";
constexpr std::string_view star = "m0-3.6l1 2.6l2.6 1l-2.6 1l-1 2.6l-1-2.6l-2.6-1l2.6-1z";
constexpr std::string_view hexagon = "m-1.2-2.1h2.4l1.2 2.1l-1.2 2.1h-2.4l-1.2-2.1z";

Pen curve_pen(PointType type, Quality quality) {
  using enum PointType;
  const std::string name(type_name(type));
  if (quality == Quality::supercritical) {
    return {.colour = blue, .legend = name + ", supercritical"};
  }
  if (quality == Quality::subcritical) {
    return {.colour = blue, .dash = "4 2.5", .legend = name + ", subcritical"};
  }
  switch (type) {
    case fold: return {.colour = black, .legend = name};
    case hopf: return {.colour = blue, .width = 0.6, .legend = name};
    case cycle_fold: return {.colour = vermilion, .dash = "6 1.5 1.3 1.5", .legend = name};
    case period_doubling: return {.colour = purple, .dash = "9 2", .legend = name};
    case torus: return {.colour = orange, .dash = "6 1.5 1.3 1.5 1.3 1.5", .legend = name};
    case connection:
    case infinite_period: return {.colour = green, .dash = "1.3 1.5", .legend = name};
    case branch_point: return {.colour = grey, .legend = name};
    default: return {.colour = sky, .dash = "2.5 2.5", .legend = name};
  }
}

/// In a plane of parameters, equilibria and cycles must not pass for curves of special points. They may also
/// lie on one line, so the cycles are broad and pale, and the equilibria thin.
Pen plane_pen(const Branch& branch, bool is_stable) {
  if (kind_of(branch) == BranchKind::cycle) {
    return is_stable
               ? Pen{.colour = "#a6d5f2", .width = broad_width, .legend = "Stable cycle"}
               : Pen{.colour = "#f3cdb0", .width = broad_width, .dash = "2 1.2", .legend = "Unstable cycle"};
  }
  return is_stable ? Pen{.colour = "#444", .width = 0.6, .legend = "Stable equilibrium"}
                   : Pen{.colour = "#444", .width = 0.6, .dash = "2.5 2", .legend = "Unstable equilibrium"};
}

}  // namespace

Pen branch_pen(const Branch& branch, Quality quality, bool in_plane) {
  if (const auto type = point_type(branch.kind)) {
    return curve_pen(*type, quality);
  }
  if (kind_of(branch) == BranchKind::boundary || kind_of(branch) == BranchKind::cycle_boundary) {
    return {.colour = grey,
            .width = 0.7,
            .dash = holds_cycles(branch) ? "1.3 1.5" : "6 2",
            .legend = branch_name(branch)};
  }
  if (quality != Quality::stable && quality != Quality::unstable) {
    return {.colour = grey, .width = 1, .dash = "1 1.5", .legend = "Stability unknown"};
  }
  if (in_plane) {
    return plane_pen(branch, quality == Quality::stable);
  }
  if (kind_of(branch) == BranchKind::cycle) {
    Pen pen = cycle_pen(quality == Quality::stable ? Stability::stable : Stability::unstable);
    pen.legend += " (min, max)";
    return pen;
  }
  return quality == Quality::stable ? Pen{.width = 1.5, .legend = "Stable equilibrium"}
                                    : Pen{.width = 0.9, .dash = "4.5 2.5", .legend = "Unstable equilibrium"};
}

Pen unreachable_pen(const Pen& usual) {
  return {.colour = pale_grey, .width = 0.7, .dash = usual.dash, .legend = usual.legend + ", unreachable"};
}

Symbol unreachable_symbol(const Symbol& usual) {
  return {.outline = usual.outline,
          .fill = usual.is_open() ? usual.fill : pale_grey,
          .edge = pale_grey,
          .legend = usual.legend + ", unreachable"};
}

Pen cycle_pen(Stability stability) {
  if (stability != Stability::stable && stability != Stability::unstable) {
    return {.colour = grey, .width = 1, .dash = "1 1.5", .legend = "Cycle of unknown stability"};
  }
  return stability == Stability::stable
             ? Pen{.colour = blue, .width = 1, .legend = "Stable cycle", .tint = pale_blue}
             : Pen{.colour = vermilion, .width = 1, .dash = "2 1.6", .legend = "Unstable cycle"};
}

Pen nullcline_pen(bool across) {
  return across ? Pen{.colour = orange, .width = 1, .dash = "6 1.5 1.3 1.5"}
                : Pen{.colour = green, .width = 1, .dash = "6 2.5"};
}

Pen orbit_pen(PortraitCurve kind) {
  if (kind == PortraitCurve::stable_manifold) {
    return {.colour = black, .width = 1.1, .legend = "Separatrix, incoming"};
  }
  return kind == PortraitCurve::unstable_manifold
             ? Pen{.colour = purple, .width = 1.1, .legend = "Separatrix, outgoing"}
             : Pen{.colour = "#444", .width = 0.5, .legend = "Trajectory"};
}

Pen flow_pen() { return {.colour = "#aaa", .width = 0.45}; }

Pen basin_pen(std::size_t position) {
  // Neighbours in this list differ in lightness too.
  constexpr std::array tints{"#c9e2f3", "#fdf3d0", "#bfe3d3", "#fbe9f2", "#f3cdb0", "#e6e3f7"};
  return {.colour = tints.at(position % tints.size()), .width = swatch_height};
}

Pen no_basin_pen(bool leaves) { return {.colour = leaves ? "#f5f5f5" : "#cfcfcf", .width = swatch_height}; }

Pen doubt_pen() { return {.colour = "#e4e4e4", .width = swatch_height, .legend = "Region in doubt"}; }

Pen sliver_pen() { return {.colour = "#fdf0cc", .width = swatch_height, .legend = "Sliver with two cycles"}; }

std::string_view series_colour(std::size_t position) {
  constexpr std::array colours{black, orange, blue, sky, vermilion, green, purple};
  return colours.at(position % colours.size());
}

std::string_view series_dash(std::size_t position) {
  constexpr std::array dashes{"", "6 2", "1.3 1.5", "6 1.5 1.3 1.5", "3 2", "10 2"};
  return dashes.at(position % dashes.size());
}

Symbol point_symbol(const SpecialPoint& point) {
  using enum PointType;
  std::string name(type_name(point.type));
  if (!point.formula.empty()) {
    name = point.type == mark ? "Given value of " + point.formula : "Extremum of " + point.formula;
  }
  const auto symbol = [&](std::string_view outline, std::string_view fill) {
    return Symbol{.outline = outline, .fill = fill, .legend = fmt::format("{}: {}", label(point.type), name)};
  };
  switch (point.type) {
    case fold: return symbol(circle, white);
    case branch_point: return symbol(diamond, white);
    case hopf: return symbol(square, orange);
    case cycle_fold: return symbol(circle, sky);
    case cycle_branch_point: return symbol(diamond, sky);
    case period_doubling: return symbol(wedge, purple);
    case torus: return symbol(triangle, orange);
    case connection:
    case infinite_period: return symbol(triangle, green);
    case cycle_cusp: return symbol(triangle, sky);
    case generalised_period_doubling: return symbol(square, purple);
    case chenciner: return symbol(hexagon, orange);
    case resonance_1_1:
    case resonance_1_2:
    case resonance_1_3:
    case resonance_1_4: return symbol(star, orange);
    case fold_flip: return symbol(diamond, purple);
    case neutral_saddle: return symbol(square, green);
    case double_stable:
    case double_unstable: return symbol(hexagon, green);
    case noncentral_loop: return symbol(circle, green);
    case cusp: return symbol(triangle, white);
    case fold_on_branch_point: return symbol(diamond, white);
    case bogdanov_takens:
    case degenerate_bogdanov_takens: return symbol(circle, black);
    case generalised_hopf:
    case degenerate_hopf: return symbol(square, vermilion);
    case zero_hopf: return symbol(diamond, green);
    case double_hopf: return symbol(wedge, sky);
    case mark: return symbol(hexagon, yellow);
    case extremum: return symbol(star, yellow);
    case kink: break;
  }
  return symbol(cross, "none");
}

Symbol equilibrium_symbol(const Equilibrium& equilibrium) {
  std::string legend = equilibrium.kind;
  if (!legend.empty() && legend[0] >= 'a' && legend[0] <= 'z') {
    legend[0] = static_cast<char>(legend[0] - 'a' + 'A');
  }
  const auto symbol = [&](std::string_view outline, std::string_view fill) {
    return Symbol{.outline = outline, .fill = fill, .legend = legend};
  };
  switch (kind_of(equilibrium)) {
    using enum EquilibriumKind;
    case stable_node: return symbol(square, black);
    case stable_focus: return symbol(circle, black);
    case unstable_node: return symbol(square, white);
    case unstable_focus: return symbol(circle, white);
    case saddle: return symbol(diamond, white);
    case nonhyperbolic: return symbol(triangle, grey);
    default: return symbol(cross, grey);
  }
}

Symbol sample_symbol(std::string legend) {
  return {.outline = dot, .edge = "none", .legend = std::move(legend)};
}

}  // namespace arcfold::report
