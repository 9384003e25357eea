#include "cli/misuse.hpp"

#include <algorithm>

#include "core/model/names.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {

std::string explain_misuse(const std::vector<std::string>& words, const Vocabulary& vocabulary,
                           const std::string& cause) {
  const std::string& command = words.front();
  if (!vocabulary.contains(command)) {
    const auto commands = list_of(vocabulary, &Vocabulary::value_type::first);
    return "'" + command + "' is not a command" + suggestion(command, commands) +
           " ('arcfold --help' lists them)";
  }
  const std::vector<std::string>& options = vocabulary.at(command);
  const std::string help = " (see 'arcfold " + command + " --help')";
  const auto name_in = [](const std::string& word) { return word.substr(0, word.find('=')); };
  const auto unknown = std::ranges::find_if(words, [&](const std::string& word) {
    return word.starts_with("--") && std::ranges::count(options, name_in(word)) == 0;
  });
  if (unknown == words.end()) {
    return cause + help;
  }
  return command + " has no option " + name_in(*unknown) + suggestion(name_in(*unknown), options) + help;
}

}  // namespace arcfold::cli
