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
                  {.words = pen.legend, .pen = &pen, .text = typeset(pen.legend)});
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
    areas_.push_back({.words = mark + pen.legend, .pen = &pen, .text = std::move(text)});
  }
}

std::vector<Legend::Slot> Legend::arrange(double width) const {
  std::vector<Slot> slots;
  double top = 0;
  const auto add_group = [&](const std::vector<const Entry*>& entries) {
    // Columns are filled downwards, with as few rows as the width allows.
    for (std::size_t rows = 1; rows <= entries.size(); ++rows) {
      std::vector<Slot> trial;
      double left = 0;
      double right = 0;
      for (std::size_t i = 0; i < entries.size(); ++i) {
        left = i > 0 && i % rows == 0 ? right + column_gap : left;
        right = std::max(right, left + text_indent + width_of(entries[i]->text, small_type));
        trial.push_back({entries[i], {left, top + row_height * (static_cast<double>(i % rows) + 0.5)}});
      }
      if (right <= width || rows == entries.size()) {
        slots.insert(slots.end(), trial.begin(), trial.end());
        top += row_height * static_cast<double>(rows) + 3;
        return;
      }
    }
  };
  const auto listed = [](std::initializer_list<const std::vector<Entry>*> groups) {
    std::vector<const Entry*> entries;
    for (const auto* group : groups) {
      for (const Entry& entry : *group) {
        entries.push_back(&entry);
      }
    }
    return entries;
  };
  add_group(listed({&lines_, &symbols_}));
  add_group(listed({&areas_, &regions_}));
  return slots;
}

double Legend::height(double width) const {
  double bottom = 0;
  for (const Slot& slot : arrange(width)) {
    bottom = std::max(bottom, slot.place.y + row_height / 2);
  }
  return bottom;
}

void Legend::draw(Canvas& canvas, Point top_left, double width) const {
  for (const auto& [entry, place] : arrange(width)) {
    const double left = top_left.x + place.x;
    const double y = top_left.y + place.y;
    const double right = left + sample_width;
    if (entry->pen != nullptr && !entry->pen->tint.empty()) {
      canvas.polygon({{left, y - 3}, {right, y - 3}, {right, y + 3}, {left, y + 3}}, entry->pen->tint);
      canvas.line({{left, y - 3}, {right, y - 3}}, *entry->pen);
      canvas.line({{left, y + 3}, {right, y + 3}}, *entry->pen);
    } else if (entry->pen != nullptr) {
      canvas.line({{left, y}, {right, y}}, *entry->pen);
    } else if (entry->spot->region) {
      canvas.ring({right - Canvas::ring_size / 2, y}, entry->spot->label);
    } else {
      canvas.symbol({right - Canvas::ring_size / 2, y}, entry->spot->symbol);
    }
    canvas.text({left + text_indent, y}, fitted(entry->text, small_type, width - text_indent),
                {.anchor = "start"});
  }
}

}  // namespace arcfold::report
