#include "report/files/folder.hpp"

#include <algorithm>
#include <deque>
#include <stdexcept>

#include <fmt/core.h>

#include "report/files/fingerprint.hpp"
#include "report/files/ownership.hpp"
#include "report/files/staged_file.hpp"
#include "results/text/printable.hpp"
#include "support/lists.hpp"

namespace arcfold::report {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> notes_on_forcing(const std::vector<fs::path>& foreign) {
  return list_of(foreign, [](const fs::path& path) {
    return fmt::format("replaced {}, which was not as arcfold wrote it", printable(path.string()));
  });
}

}  // namespace

Written replace_picture(const fs::path& file, const std::string& content, const WriteOptions& options) {
  std::vector<fs::path> foreign =
      Ownership(file.parent_path(), result_manifest).foreign_files({file.filename().string()});
  // Nothing is lost with a file that is the same picture, but for the fingerprint.
  std::erase_if(foreign, [&](const fs::path& path) {
    return with_fingerprint(content_of(path), path.extension().string()) == content;
  });
  require_replaceable(foreign, options.force);
  Written written{file, foreign.empty() && is_present(file), notes_on_forcing(foreign)};
  StagedFile staged(file);
  staged.write(content);
  staged.commit();
  return written;
}

Written replace_files(const fs::path& folder, const char* manifest, const std::vector<OutputFile>& files,
                      const WriteOptions& options) {
  const Ownership ownership(folder, manifest);
  const std::vector<std::string> names = list_of(files, &OutputFile::name);
  const std::vector<fs::path> foreign = ownership.foreign_files(names);
  require_replaceable(foreign, options.force);
  std::error_code error;
  if (fs::create_directories(folder, error); error) {
    fail_to_write(folder, error);
  }

  std::string listing;
  for (const auto& [name, content] : files) {
    listing += manifest_line(name, content);
  }
  // While the files change over, the manifest lists the old and the new. So a kill leaves none unaccounted
  // for.
  std::deque<StagedFile> staged;
  staged.emplace_back(folder / manifest).write(ownership.listing() + listing);
  for (const auto& [name, content] : files) {
    staged.emplace_back(folder / name).write(content);
  }
  StagedFile final_manifest(folder / manifest);
  final_manifest.write(listing);

  for (StagedFile& file : staged) {
    file.commit();
  }
  const std::vector<std::string> earlier = ownership.listed_files();
  for (const std::string& name : earlier) {
    if (std::ranges::find(names, name) != names.end()) {
      continue;
    }
    if (fs::remove(folder / name, error); error) {
      fail_to_write(folder / name, error);
    }
  }
  final_manifest.commit();
  return {folder, !earlier.empty(), notes_on_forcing(foreign)};
}

Written write_beside(const fs::path& folder, const char* manifest, const std::vector<OutputFile>& files) {
  const auto is_free = [&](const fs::path& place) {
    std::error_code ignored;
    return !is_present(place) ||
           (!fs::is_symlink(place, ignored) && is_present(place / manifest) &&
            Ownership(place, manifest).foreign_files(list_of(files, &OutputFile::name)).empty());
  };
  fs::path place = folder / "unfinished";
  for (int number = 2; !is_free(place); ++number) {
    place = folder / fmt::format("unfinished_{}", number);
  }
  Written written = replace_files(place, manifest, files, {});
  written.notes.push_back(fmt::format("this run did not finish, so it is in {}; the finished one stays in {}",
                                      printable(place.string()), printable(folder.string())));
  return written;
}

}  // namespace arcfold::report
