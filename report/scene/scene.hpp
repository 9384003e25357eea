#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "arcfold/result.hpp"
#include "report/scene/style.hpp"

namespace arcfold::report {

/// The rows from `first` to `last` of a trace, drawn with one pen.
struct Part {
  std::size_t first = 0;
  std::size_t last = 0;
  Pen pen{};
};

/// A line through the rows of a table: a branch, an orbit or a trajectory.
struct Trace {
  std::string name{};
  Table columns{};
  std::vector<Part> parts{};
  /// Rows before the first and after the last are unreachable, or may be running off to infinity. They do not
  /// set the axes.
  std::size_t first_settled = 0;
  std::size_t last_settled = 0;
  bool directed = false;                ///< The rows follow time.
  bool multipliers = false;             ///< The spectra are Floquet multipliers.
  std::span<const Spectrum> spectra{};  ///< One for each row, or one for all, or none.
  std::span<const Table> orbits{};
};

/// A single point: a special point, an equilibrium, or the sample of a region.
struct Spot {
  std::string label{};
  std::string description{};
  Symbol symbol{};
  Values values{};
  bool region = false;  ///< Its label is a number in a ring, set on the point itself if there is room.
  bool only_in_close_up = false;  ///< On ordinary axes it could not be told from its neighbour.
  bool multipliers = false;
  Spectrum spectrum{};
  Table orbit{};
};

/// A shaded part of a plane.
struct Area {
  Table outline{};  ///< Closed loops, parted by undefined rows. A loop within another is a hole.
  Pen pen{};        ///< Its colour, and its sample in a legend.
};

/// A pair of axes with their limits, which shows one spot at its best.
struct CloseUp {
  std::size_t spot = 0;
  Range x{};
  Range y{};
};

/// What a result looks like, before any axes are chosen. Figures and the page both draw from this, so they
/// agree. It borrows from the result.
struct Scene {
  std::vector<Area> areas{};
  Table flow{};  ///< Two states and then their rates, to be drawn as arrows.
  std::vector<Trace> traces{};
  std::vector<Spot> spots{};  ///< The result's special points come first, in their order.
  /// What an axis can show. On cycles, a state x stands for both x_min and x_max.
  std::vector<std::string> quantities{};
  std::string x{};               ///< The default axes.
  std::vector<std::string> y{};  ///< Never empty.
  std::vector<Range> ranges{};   ///< The varied parameters.
  std::vector<Range> window{};   ///< The limits of the two states of a portrait.
  std::vector<CloseUp> close_ups{};
  bool time_series = false;
  bool has_leading_modes = false;  ///< Whether the leading eigenvalue or multiplier is among the quantities.

  /// A portrait's lines cross but do not coincide, so each is simply drawn over those before it.
  [[nodiscard]] bool is_layered() const { return !window.empty(); }
};

/// The page has the whole spectra, and so goes without the leading modes.
[[nodiscard]] Scene make_scene(const Result& result, bool with_leading_modes = false);

/// Gives each GH point of a two-parameter diagram a close-up of its region with two cycles.
///
/// That region lies between the Hopf curve and the fold of cycles, which are tangent. At a distance d from
/// the point it is O(d²) wide, so zooming in makes it thinner still. The close-up instead measures one
/// parameter from the Hopf curve, as p - p_H(q), which straightens the curve and frees that axis to be
/// stretched.
void add_sliver_views(Scene& scene, const Result& result);

}  // namespace arcfold::report
