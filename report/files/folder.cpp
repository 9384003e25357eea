#include "report/files/folder.hpp"

#include <algorithm>
#include <cerrno>
#include <deque>
#include <random>
#include <stdexcept>

#include <fmt/core.h>

#include "report/files/fingerprint.hpp"
#include "report/files/ownership.hpp"
#include "results/text/printable.hpp"
#include "support/files.hpp"
#include "support/lists.hpp"

namespace arcfold::report {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const fs::path& path, std::error_code cause) {
  throw std::runtime_error(fmt::format("cannot write {}: {}", printable(path.string()), cause.message()));
}

/// A file under a temporary name beside its target. It vanishes unless it is committed.
class StagedFile {
 public:
  explicit StagedFile(fs::path target) : target_(std::move(target)) {}
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile() {
    if (std::error_code ignored; !temporary_.empty()) {
      fs::remove(temporary_, ignored);
    }
  }

  /// Returns the cause of a failure.
  [[nodiscard]] std::error_code try_write(std::string_view content) {
    const fs::path path = target_.parent_path() /
                          fmt::format(".{}.{:08x}", target_.filename().string(), std::random_device{}());
    File file(std::fopen(path.c_str(), "wbx"));
    if (!file) {
      return {errno, std::generic_category()};
    }
    temporary_ = path;
    // A full disk may show only when the buffer is flushed.
    if (std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
        std::fclose(file.release()) != 0) {
      return {errno, std::generic_category()};
    }
    return {};
  }

  void write(std::string_view content) {
    if (const std::error_code cause = try_write(content)) {
      fail_to_write(target_, cause);
    }
  }

  /// Takes the target's name in one step. If the target is a link, the link goes, and its file is untouched.
  void commit() {
    std::error_code error;
    if (fs::rename(temporary_, target_, error); error) {
      fail_to_write(target_, error);
    }
    temporary_.clear();
  }

 private:
  fs::path target_;
  fs::path temporary_;
};

fs::path new_name(const fs::path& file) {
  return file.parent_path() / (file.stem().string() + "-0.1" + file.extension().string());
}

std::vector<std::string> notes_on_forcing(const std::vector<fs::path>& foreign) {
  return list_of(foreign, [](const fs::path& path) {
    return fmt::format("replaced {}, which was not as arcfold wrote it", printable(path.string()));
  });
}

}  // namespace

std::error_code try_writing_in(const fs::path& folder) {
  return StagedFile(folder / "arcfold").try_write("\n");
}

Written replace_picture(const fs::path& file, const std::string& content, const WriteOptions& options) {
  const fs::path folder = file.parent_path();
  auto foreign = foreign_files(folder, listed_files(folder, result_manifest), {file.filename().string()});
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
  const ListedFiles earlier = listed_files(folder, manifest);
  const std::vector<std::string> names = list_of(files, &OutputFile::name);
  const std::vector<fs::path> foreign = foreign_files(folder, earlier, names);
  require_replaceable(foreign, options.force);
  std::error_code error;
  if (fs::create_directories(folder, error); error) {
    fail_to_write(folder, error);
  }

  std::string old_listing;
  for (const auto& [name, written] : earlier) {
    old_listing += fmt::format("{} {}\n", written, name);
  }
  std::string listing;
  for (const auto& [name, content] : files) {
    listing += fmt::format("{} {}\n", fingerprint(content), name);
  }
  // While the files change over, the manifest lists the old and the new. So a kill leaves none unaccounted
  // for.
  std::deque<StagedFile> staged;
  staged.emplace_back(folder / manifest).write(old_listing + listing);
  for (const auto& [name, content] : files) {
    staged.emplace_back(folder / name).write(content);
  }
  StagedFile final_manifest(folder / manifest);
  final_manifest.write(listing);

  for (StagedFile& file : staged) {
    file.commit();
  }
  for (const auto& [name, written] : earlier) {
    if (std::ranges::count(names, name) == 0 && !fs::remove(folder / name, error) && error) {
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
            foreign_files(place, listed_files(place, manifest), list_of(files, &OutputFile::name)).empty());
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
