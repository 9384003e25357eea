#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/plot.hpp"
#include "report/figure/figure.hpp"
#include "report/files/fingerprint.hpp"
#include "report/svg/draw_panel.hpp"
#include "results/text/phrases.hpp"

namespace arcfold {
namespace {

using namespace report;

constexpr double points_per_millimetre = 72 / 25.4;

// The usual widths of a journal's one and a half columns and of its full page, in millimetres.
constexpr double narrow_width = 120;
constexpr double full_width = 174;

constexpr double border = 3;
constexpr double heading_height = 15;
constexpr double smallest_frame = 30;

void validate(const PlotOptions& options) {
  for (const auto& [name, size] : {std::pair{"width", options.width}, std::pair{"height", options.height}}) {
    if (size && (std::isnan(*size) || *size < 20 || *size > 2000)) {
      throw std::invalid_argument(
          fmt::format("the {} must be from 20 to 2000 millimetres, not {}", name, *size));
    }
  }
  if (options.columns && *options.columns < 1) {
    throw std::invalid_argument(fmt::format("there must be at least one column, not {}", *options.columns));
  }
}

std::size_t column_count(const Figure& figure, const PlotOptions& options) {
  const std::size_t panels = figure.panels().size();
  if (options.columns) {
    return std::min(static_cast<std::size_t>(*options.columns), panels);
  }
  if (figure.stacked()) {
    return 1;
  }
  const std::size_t fitting = options.width.value_or(full_width) < narrow_width ? 1 : 2;
  return panels % 3 == 0 && !options.width ? 3 : std::min(panels, fitting);
}

/// The sizes of a grid of equal frames, with a title above and a legend below.
struct Layout {
  Layout(const Figure& figure, const Legend& legend, const PlotOptions& options)
      : columns(column_count(figure, options)) {
    const std::vector<Panel>& panels = figure.panels();
    const double rows = std::ceil(static_cast<double>(panels.size()) / static_cast<double>(columns));
    width = points_per_millimetre *
            options.width.value_or(columns > 1 || figure.stacked() ? full_width : narrow_width);
    top = border + (options.title.empty() ? 0 : heading_height);
    // Each frame may have a line above it, for its letter and title.
    const bool headed = panels.size() > 1 || !panels.front().title.empty();
    shared_x = figure.stacked() && columns == 1;
    above = headed ? heading_height : small_type / 2;
    below = bottom_margin - (shared_x ? large_type + 4 : 0);

    margins.resize(columns);
    for (std::size_t i = 0; i < panels.size(); ++i) {
      margins[i % columns] = std::max(margins[i % columns], left_margin(panels[i]));
    }
    frame_width = width - 2 * border;
    for (const double margin : margins) {
      frame_width -= margin + right_margin;
    }
    frame_width /= static_cast<double>(columns);

    legend_left = border + margins.front();
    legend_width = width - legend_left - border;
    const double legend_height = legend.height(legend_width);
    const double fixed = top + rows * (above + below) + (bottom_margin - below) + legend_height +
                         (legend_height > 0 ? 2 : 1) * border;
    const double flatness = rows > 2 && columns == 1 ? 6 : 4;
    const double natural = figure.stacked() ? frame_width / flatness : 0.78 * frame_width;
    frame_height = options.height ? (points_per_millimetre * *options.height - fixed) / rows
                                  : std::max(natural, smallest_frame);
    height = fixed + rows * frame_height;
    legend_top = height - border - legend_height;
    if (frame_width < smallest_frame || frame_height < smallest_frame) {
      throw std::invalid_argument(fmt::format("the figure is too {} for its {} with axes and legend",
                                              frame_width < smallest_frame ? "narrow" : "low",
                                              counted(panels.size(), "panel", "panels")));
    }
  }

  [[nodiscard]] Box frame(std::size_t panel) const {
    double left = border + margins.front();
    for (std::size_t column = 1; column <= panel % columns; ++column) {
      left += frame_width + right_margin + margins[column];
    }
    const std::size_t row = panel / columns;
    const double upper = top + above + static_cast<double>(row) * (above + frame_height + below);
    return {left, upper, left + frame_width, upper + frame_height};
  }

  std::size_t columns;
  bool shared_x = false;  ///< Only the last frame names its horizontal axis.
  double width = 0;
  double height = 0;
  double top = 0;
  double above = 0;
  double below = 0;
  std::vector<double> margins;  ///< On the left of each column.
  double frame_width = 0;
  double frame_height = 0;
  double legend_left = 0;
  double legend_top = 0;
  double legend_width = 0;
};

/// "(a) ", or nothing for a single panel.
std::string panel_mark(std::size_t position, std::size_t panels) {
  constexpr std::size_t letters = 26;
  const std::string mark =
      panels <= letters ? std::string(1, static_cast<char>('a' + position)) : std::to_string(position + 1);
  return panels > 1 ? "(" + mark + ") " : "";
}

}  // namespace

std::string to_svg(std::span<const Result> results, const PlotOptions& options) {
  validate(options);
  const Figure figure(results, options);
  const std::vector<Panel>& panels = figure.panels();
  Legend legend;
  for (std::size_t i = 0; options.legend && i < panels.size(); ++i) {
    list_in(legend, panels[i], results.size() > 1 ? panel_mark(i, panels.size()) : "");
  }
  const Layout layout(figure, legend, options);

  Canvas canvas;
  canvas.text({layout.width / 2, border + large_type / 2},
              fitted(verbatim(options.title, Face::bold), large_type, layout.width), {.size = large_type});
  for (std::size_t i = 0; i < panels.size(); ++i) {
    const Box frame = layout.frame(i);
    Text heading = verbatim(panel_mark(i, panels.size()), Face::bold);
    heading.insert(heading.end(), panels[i].title.begin(), panels[i].title.end());
    canvas.group("panel", [&] {
      canvas.text({frame.left, frame.top - heading_height / 2}, fitted(heading, small_type, frame.width()),
                  {.anchor = "start"});
      canvas.group("axes", [&] {
        const bool name_x = !layout.shared_x || i + 1 == panels.size();
        draw_axes(canvas, panels[i], frame, layout.margins[i % layout.columns], name_x);
      });
      draw_content(canvas, panels[i], frame);
    });
  }
  canvas.group("legend", [&] {
    legend.draw(canvas, {layout.legend_left, layout.legend_top}, layout.legend_width);
  });
  const ModelSummary& model = results.front().model;
  const std::string title = options.title.empty() ? joined({model.name, model.title}, ": ") : options.title;
  return with_fingerprint(canvas.document(layout.width, layout.height, title), ".svg");
}

std::string to_svg(const Result& result, const PlotOptions& options) { return to_svg({&result, 1}, options); }

}  // namespace arcfold
