#include <algorithm>
#include <string>

#include <boost/algorithm/string/replace.hpp>

#include "analysis/sweeps/records.hpp"
#include "models/reading/text.hpp"

namespace arcfold::sweeps {
namespace {

/// With one spelling for the minus sign, and a space for the marks that can only group digits.
std::string plain(std::string_view cell) {
  std::string text(cell.starts_with('\'') ? cell.substr(1) : cell);
  for (const auto& [from, to] : {std::pair<std::string_view, char>{"\xE2\x88\x92", '-'},
                                 {"\xE2\x80\x93", '-'},
                                 {"\xC2\xA0", ' '},
                                 {"\xE2\x80\xAF", ' '},
                                 {"\xE2\x80\x89", ' '},
                                 {"\xE2\x80\x99", ' '},
                                 {"'", ' '}}) {
    boost::replace_all(text, from, std::string_view(&to, 1));
  }
  return text;
}

/// Whether digits stand in groups of three, after a first group that may be shorter.
bool is_grouped(std::string_view whole, char mark) {
  if (whole.size() % 4 == 0 || whole.front() == '0') {
    return false;
  }
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if ((whole.size() - i) % 4 == 0 ? whole[i] != mark : !reading::is_digit(whole[i])) {
      return false;
    }
  }
  return true;
}

std::optional<Decimal> read(std::string text, char decimal, char grouping) {
  const bool is_percentage = text.ends_with('%');
  if (is_percentage) {
    text.erase(text.find_last_not_of(' ', text.size() - 2) + 1);
  }
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const std::size_t end = std::min(text.find(decimal), text.size());
  for (const char mark : {grouping, ' '}) {
    if (text.find(mark) != std::string::npos) {
      if (text.find(mark, end) != std::string::npos ||
          !is_grouped(std::string_view(text).substr(start, end - start), mark)) {
        return std::nullopt;
      }
      std::erase(text, mark);
    }
  }
  std::ranges::replace(text, decimal, '.');
  return is_percentage ? Decimal::parse(text + "e-2") : Decimal::parse_fraction(text);
}

}  // namespace

Readings readings_of(std::string_view cell) {
  if (std::ranges::none_of(cell, reading::is_digit)) {
    return {};
  }
  const std::string text = plain(cell);
  return {read(text, '.', ','), read(text, ',', '.')};
}

}  // namespace arcfold::sweeps
