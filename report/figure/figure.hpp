#pragma once

#include <span>
#include <vector>

#include "arcfold/plot.hpp"
#include "report/figure/panel.hpp"
#include "report/scene/scene.hpp"

namespace arcfold::report {

/// The panels that some results and options call for. It borrows from the results.
class Figure {
 public:
  /// Throws `std::invalid_argument` if an option does not fit the results.
  Figure(std::span<const Result> results, const PlotOptions& options);
  Figure(const Figure&) = delete;
  Figure& operator=(const Figure&) = delete;

  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }

  /// Whether the panels are time series, which are best stacked, wide and low.
  [[nodiscard]] bool stacked() const;

 private:
  void add_panels(std::span<const Scene> scenes, const Text& title, const PlotOptions& options);
  void add_panel(Panel panel, std::span<const Scene> scenes, const std::vector<Range>& ranges,
                 const PlotOptions& options);

  std::vector<Scene> scenes_;
  std::vector<Panel> panels_;  ///< They point into `scenes_`.
};

}  // namespace arcfold::report
