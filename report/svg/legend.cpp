#include "report/svg/legend.hpp"

#include <algorithm>
#include <iterator>

namespace arcfold::report {
namespace {

constexpr double sample_width = 20;
constexpr double text_indent = sample_width + 4;
constexpr double column_gap = 9;
constexpr double row_height = 12.5;

}  // namespace

void Legend::add(const Pen& pen) {
  if (!pen.legend.empty() && std::ranges::count(lines_, pen.legend, &Entry::words) == 0) {
    // Alphabetical order keeps the stable and the unstable kinds each together, and likewise each result's.
    lines_.insert(std::ranges::upper_bound(lines_, pen.legend, {}, &Entry::words),
                  {.words = pen.legend, .pen = pen, .text = typeset(pen.legend)});
  }
}

void Legend::add(const Spot& spot) {
  std::vector<Entry>& entries = spot.region ? regions_ : symbols_;
  const auto same = [&](const Entry& entry) {
    return entry.words == spot.symbol.legend && entry.spot->label == spot.label;
  };
  if (!spot.symbol.legend.empty() && std::ranges::none_of(entries, same)) {
    entries.push_back({.words = spot.symbol.legend, .spot = &spot, .text = verbatim(spot.symbol.legend)});
  }
}

void Legend::add_area(const Pen& pen, const std::string& mark) {
  if (std::ranges::count(areas_, mark + pen.legend, &Entry::words) == 0) {
    Text text = verbatim(mark, Face::bold);
    std::ranges::move(verbatim(pen.legend), std::back_inserter(text));
    areas_.push_back({.words = mark + pen.legend, .pen = pen, .text = std::move(text)});
  }
}

std::vector<Legend::Entry> Legend::arrange(double width) const {
  std::vector<Entry> arranged;
  double top = 0;
  for (auto [group, more] : {std::pair{lines_, symbols_}, std::pair{areas_, regions_}}) {
    group.insert(group.end(), more.begin(), more.end());
    // Columns are filled downwards, with as few rows as the width allows.
    for (std::size_t rows = 1; rows <= group.size(); ++rows) {
      double left = 0;
      double right = 0;
      for (std::size_t i = 0; i < group.size(); ++i) {
        left = i > 0 && i % rows == 0 ? right + column_gap : left;
        right = std::max(right, left + text_indent + width_of(group[i].text, small_type));
        group[i].place = {left, top + row_height * (static_cast<double>(i % rows) + 0.5)};
      }
      if (right <= width || rows == group.size()) {
        top += row_height * static_cast<double>(rows) + 3;
        break;
      }
    }
    std::ranges::move(group, std::back_inserter(arranged));
  }
  return arranged;
}

double Legend::height(double width) const {
  double bottom = 0;
  for (const Entry& entry : arrange(width)) {
    bottom = std::max(bottom, entry.place.y + row_height / 2);
  }
  return bottom;
}

void Legend::draw(Canvas& canvas, Point top_left, double width) const {
  for (const Entry& entry : arrange(width)) {
    const double left = top_left.x + entry.place.x;
    const double y = top_left.y + entry.place.y;
    const double right = left + sample_width;
    if (entry.pen && !entry.pen->tint.empty()) {
      canvas.polygon({{left, y - 3}, {right, y - 3}, {right, y + 3}, {left, y + 3}}, entry.pen->tint);
      canvas.line({{left, y - 3}, {right, y - 3}}, *entry.pen);
      canvas.line({{left, y + 3}, {right, y + 3}}, *entry.pen);
    } else if (entry.pen) {
      canvas.line({{left, y}, {right, y}}, *entry.pen);
    } else if (entry.spot->region) {
      canvas.ring({right - Canvas::ring_size / 2, y}, entry.spot->label);
    } else {
      canvas.symbol({right - Canvas::ring_size / 2, y}, entry.spot->symbol);
    }
    canvas.text({left + text_indent, y}, fitted(entry.text, small_type, width - text_indent),
                {.anchor = "start"});
  }
}

}  // namespace arcfold::report
