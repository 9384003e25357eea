#include "results/text/paths.hpp"

#include <vector>

#include "results/text/words.hpp"

namespace arcfold {
namespace {

/// One word of a command line.
struct Word {
  std::string spelling{};  ///< With its quotation marks.
  std::string meaning{};   ///< What the shell passes on.
};

std::vector<Word> words_of(std::string_view command) {
  std::vector<Word> words(1);
  bool is_quoted = false;
  bool is_escaped = false;
  for (const char c : command) {
    if (c == ' ' && !is_quoted && !is_escaped) {
      words.emplace_back();
      continue;
    }
    words.back().spelling += c;
    if (c == '\'' && !is_escaped) {
      is_quoted = !is_quoted;
    } else if (c == '\\' && !is_quoted && !is_escaped) {
      is_escaped = true;
    } else {
      words.back().meaning += c;
      is_escaped = false;
    }
  }
  return words;
}

/// The length of the option to which a value is joined in this word, or 0.
std::size_t joined_option(std::string_view word) {
  if (word.starts_with("--")) {
    const std::size_t equals = word.find('=');
    return equals == std::string_view::npos ? 0 : equals + 1;
  }
  return word.starts_with('-') && word.size() > 2 ? 2 : 0;
}

}  // namespace

std::string without_folders(std::string_view path) {
  if (!path.starts_with('/')) {
    return std::string(path);
  }
  path = path.substr(0, path.find_last_not_of('/') + 1);
  const std::string name(path.substr(path.rfind('/') + 1));
  // A name that starts with a dash would be taken for an option.
  return name.empty() || name.starts_with('-') ? "./" + name : name;
}

std::string command_without_folders(std::string_view command) {
  std::vector<std::string> spellings;
  for (const auto& [spelling, meaning] : words_of(command)) {
    const std::size_t start = joined_option(meaning);
    const std::string shortened = meaning.substr(0, start) + without_folders(meaning.substr(start));
    spellings.push_back(shortened == meaning ? spelling : shell_word(shortened));
  }
  return joined(spellings, " ");
}

}  // namespace arcfold
