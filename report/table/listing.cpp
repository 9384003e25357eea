#include "report/table/listing.hpp"

#include <algorithm>

#include "results/text/printable.hpp"

namespace arcfold::report {
namespace {

constexpr std::size_t page_width = 100;
constexpr std::size_t gap = 2;

/// Counts characters, not the continuation bytes of UTF-8.
std::size_t width_of(std::string_view text) {
  const auto starts_character = [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; };
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

/// The space at which to break `text`, or its size. Breaking only after punctuation keeps "x = 2" together.
std::size_t break_point(std::string_view text, std::size_t room) {
  std::size_t best = text.size();
  for (std::size_t i = 1; text.size() > room && i < text.size() && (i <= room || best == text.size()); ++i) {
    if (text[i] == ' ' && std::string_view(",;:.").find(text[i - 1]) != std::string_view::npos) {
      best = i;
    }
  }
  return best;
}

}  // namespace

void Listing::heading(std::string_view title) {
  out_ += '\n';
  line(title);
}

void Listing::line(std::string_view text, std::size_t indent) {
  if (!text.empty()) {
    out_.append(indent, ' ');
    wrap(printable(text), indent);
  }
}

void Listing::table(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.cells.size()));
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      widths[i] = std::max(widths[i], width_of(printable(row.cells[i])));
    }
  }
  for (const Row& row : rows) {
    std::string cells(gap, ' ');
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::string cell = printable(row.cells[i]);
      cells += cell;
      cells.append(widths[i] - width_of(cell) + gap, ' ');
    }
    if (row.lines.empty()) {
      out_.append(cells, 0, cells.find_last_not_of(' ') + 1) += '\n';
      continue;
    }
    out_ += cells;
    wrap(printable(row.lines.front()), width_of(cells));
    for (std::size_t i = 1; i < row.lines.size(); ++i) {
      line(row.lines[i], width_of(cells));
    }
  }
}

void Listing::wrap(std::string_view text, std::size_t indent) {
  const std::size_t room = page_width - std::min(indent + gap, page_width / 2);
  for (;;) {
    const std::size_t end = break_point(text, room);
    out_.append(text.substr(0, end)) += '\n';
    if (end + 1 >= text.size()) {
      return;
    }
    text.remove_prefix(end + 1);
    out_.append(indent + gap, ' ');
  }
}

}  // namespace arcfold::report
