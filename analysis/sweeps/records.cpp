#include "analysis/sweeps/records.hpp"

#include <array>
#include <cerrno>
#include <stdexcept>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include "support/utf8.hpp"

namespace arcfold::sweeps {
namespace {

constexpr std::size_t longest_record = 1U << 22U;

File seekable_copy(std::FILE* source, const std::string& name) {
  File copy(std::tmpfile());
  std::array<char, 16384> chunk{};
  bool is_whole = copy != nullptr;
  for (std::size_t size = 1; is_whole && size > 0;) {
    size = std::fread(chunk.data(), 1, chunk.size(), source);
    is_whole = std::fwrite(chunk.data(), 1, size, copy.get()) == size;
  }
  if (!is_whole || std::ferror(source) != 0 || std::fflush(copy.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a temporary copy of " + name);
  }
  return copy;
}

/// Without the spaces around it, among them those that do not break or do not show.
std::string stripped(std::string_view text) {
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view space : {" ", "\t", "\n", "\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"}) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return std::string(text);
}

/// Follows the quotation marks of RFC 4180. One within a cell that did not open with one is plain text.
class Quoting {
 public:
  enum class Role { content, markup, separator };

  explicit Quoting(std::string_view separators) : separators_(separators) {}

  Role take(char c) {
    const bool has_just_closed = std::exchange(has_just_closed_, false);
    if (c == '"' && (is_open_ || is_at_start_ || has_just_closed)) {
      has_just_closed_ = is_open_;
      is_open_ = !is_open_;
      is_at_start_ = false;
      return has_just_closed ? Role::content : Role::markup;
    }
    const bool separates = !is_open_ && separators_.find(c) != std::string_view::npos;
    is_at_start_ = separates || (is_at_start_ && c == ' ');
    return separates ? Role::separator : Role::content;
  }

  [[nodiscard]] bool is_open() const { return is_open_; }

 private:
  std::string_view separators_;
  bool is_open_ = false;
  bool is_at_start_ = true;
  bool has_just_closed_ = false;
};

}  // namespace

Records::Records(const std::filesystem::path& path) : name_(path == "-" ? "standard input" : path.string()) {
  if (path == "-") {
    file_ = seekable_copy(stdin, name_);
  } else {
    file_.reset(std::fopen(path.c_str(), "rbe"));
    std::error_code error(file_ ? EISDIR : errno, std::generic_category());
    if (std::error_code ignored; !file_ || std::filesystem::is_directory(path, ignored)) {
      refuse(0, "cannot be read: " + error.message());
    }
    if (!std::filesystem::is_regular_file(path, error)) {
      file_ = seekable_copy(file_.get(), name_);
    }
  }
  rewind();
}

void Records::rewind() {
  if (std::fseek(file_.get(), 0, SEEK_SET) != 0) {
    refuse(0, "it cannot be read from its start");
  }
  std::string start(4, '\0');
  start.resize(std::fread(start.data(), 1, start.size(), file_.get()));
  if (start == "PK\x03\x04" || start == "\xD0\xCF\x11\xE0") {
    refuse(0, "this is a workbook or an archive; save the sheet as CSV");
  }
  mark_ = start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") ? start.substr(0, 2) : "";
  (void)std::fseek(file_.get(), static_cast<long>(mark_.size()), SEEK_SET);
  lines_ = 0;
  after_return_ = false;
}

int Records::next_unit() {
  const int first = getc_unlocked(file_.get());
  if (mark_.empty() || first == EOF) {
    return first;
  }
  const int second = getc_unlocked(file_.get());
  if (second == EOF) {
    return EOF;
  }
  return mark_.front() == '\xFE' ? 256 * first + second : 256 * second + first;
}

bool Records::read_line(std::string& line) {
  line = mark_.empty() ? "" : "\xFE\xFF";
  int unit = next_unit();
  if (after_return_ && unit == '\n') {
    unit = next_unit();
  }
  const bool exists = unit != EOF;
  ++lines_;
  for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit()) {
    if (unit == 0 || line.size() > longest_record) {
      refuse(lines_, "this is not a line of text; save the file as CSV in UTF-8");
    }
    if (!mark_.empty()) {
      line += static_cast<char>(unit / 256);
    }
    line += static_cast<char>(unit % 256);
  }
  if (std::ferror(file_.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot read " + name_);
  }
  after_return_ = unit == '\r';
  line = decode(line);
  // DOS ended a file with Ctrl-Z.
  line.erase(line.find_last_not_of("\n\x1A") + 1);
  return exists;
}

bool Records::read(std::string& record, std::string_view separators) {
  if (!read_line(record)) {
    return false;
  }
  first_line_ = lines_;
  Quoting quoting(separators);
  for (std::size_t at = 0;;) {
    for (; at < record.size(); ++at) {
      quoting.take(record[at]);
    }
    if (!quoting.is_open()) {
      return true;
    }
    std::string more;
    if (record.size() > longest_record || !read_line(more)) {
      refuse(first_line_, "a quotation mark opens a cell here, and none closes it");
    }
    record += '\n' + more;
  }
}

void Records::refuse(long line, std::string_view cause) const {
  throw std::invalid_argument(line == 0 ? fmt::format("{}: {}", name_, cause)
                                        : fmt::format("{}:{}: {}", name_, line, cause));
}

std::vector<std::string> cells_of(std::string_view record, char separator) {
  std::vector<std::string> cells(1);
  Quoting quoting({&separator, 1});
  for (const char c : record) {
    const Quoting::Role role = quoting.take(c);
    if (role == Quoting::Role::content) {
      cells.back() += c;
    } else if (role == Quoting::Role::separator && (separator != ' ' || !cells.back().empty())) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) {
    cell = stripped(cell);
  }
  return cells;
}

}  // namespace arcfold::sweeps
