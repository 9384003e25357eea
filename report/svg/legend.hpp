#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/scene/scene.hpp"
#include "report/svg/canvas.hpp"

namespace arcfold::report {

/// The key under a figure: lines and symbols, then areas and regions, each in aligned columns.
class Legend {
 public:
  /// Each is listed once, however often it is added.
  void add(const Pen& pen);
  void add(const Spot& spot);
  void add_area(const Pen& pen, const std::string& mark);

  [[nodiscard]] double height(double width) const;
  void draw(Canvas& canvas, Point top_left, double width) const;

 private:
  struct Entry {
    std::string words;
    std::optional<Pen> pen{};
    const Spot* spot = nullptr;
    Text text{};
    Point place{};  ///< From the legend's top left corner, once it is arranged.
  };

  [[nodiscard]] std::vector<Entry> arrange(double width) const;

  std::vector<Entry> lines_;
  std::vector<Entry> symbols_;
  std::vector<Entry> areas_;
  std::vector<Entry> regions_;
};

}  // namespace arcfold::report
