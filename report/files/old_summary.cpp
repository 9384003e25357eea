#include "report/files/old_summary.hpp"

#include <fmt/core.h>

#include "report/files/ownership.hpp"
#include "report/files/staged_file.hpp"
#include "results/text/printable.hpp"

namespace arcfold::report {
namespace {

namespace fs = std::filesystem;

fs::path new_name(const fs::path& file) {
  return file.parent_path() / (file.stem().string() + "-0.1" + file.extension().string());
}

}  // namespace

std::vector<std::string> old_summary_files(const fs::path& folder) {
  constexpr std::string_view opening =
      "{\n \"format\":1,\n \"version\":\"0.1.0\",\n \"settings\":{\n  \"sets\":";
  if (!content_of(folder / "summary.json").starts_with(opening)) {
    return {};
  }
  // The summary is what tells the version, so it is renamed last.
  std::vector<std::string> names{"regimes.svg", "summary.json"};
  std::erase_if(names, [&](const std::string& name) {
    return content_of(folder / name).empty() || is_present(new_name(folder / name));
  });
  return names;
}

std::vector<std::string> rename_old_summary(const fs::path& folder) {
  std::vector<std::string> notes;
  for (const std::string& name : old_summary_files(folder)) {
    const fs::path target = new_name(folder / name);
    std::error_code error;
    if (fs::rename(folder / name, target, error); error) {
      fail_to_write(target, error);
    }
    notes.push_back(fmt::format("the {} of arcfold 0.1 is kept as {}", name, printable(target.string())));
  }
  return notes;
}

}  // namespace arcfold::report
