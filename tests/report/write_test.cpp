#include <csignal>
#include <set>
#include <stdexcept>

#include <sys/resource.h>

#include "arcfold/json.hpp"
#include "arcfold/report.hpp"
#include "tests/report/support.hpp"
#include "tests/results/samples.hpp"

using namespace arcfold;
namespace fs = std::filesystem;

namespace {

std::set<fs::path> files_in(const fs::path& folder) {
  return {fs::directory_iterator(folder), fs::directory_iterator()};
}

/// Makes writes fail part of the way through, as a full disk does.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace

TEST_CASE("a written result reads back from its folder") {
  const ScratchFolder scratch;
  const fs::path folder = scratch.path() / "new" / "out";
  write(samples::one_parameter(), folder);
  CHECK(to_json(read_result(folder)) == to_json(samples::one_parameter()));
  CHECK(content_of(folder / "branch_1.csv")
            .starts_with(
                "alpha,x,y,unstable,eigenvalue_1_real,eigenvalue_1_imag,point\n-0.75,0,0,0,-0.75,1,0\n"));
}

TEST_CASE("an earlier result's files go, and the user's stay") {
  const ScratchFolder scratch;
  const fs::path& folder = scratch.path();
  write(samples::one_parameter(), folder);
  std::ofstream(folder / "branch_9.csv") << "not written by arcfold";
  std::ofstream(folder / "branch_2.csv", std::ios::app) << "edited";
  write(samples::time_series(), folder);
  CHECK(fs::exists(folder / "trajectory.csv"));
  CHECK_FALSE(fs::exists(folder / "points.csv"));
  CHECK_FALSE(fs::exists(folder / "branch_1.csv"));
  CHECK(content_of(folder / "branch_2.csv").ends_with("edited"));
  CHECK(content_of(folder / "branch_9.csv") == "not written by arcfold");
}

TEST_CASE("a file of the user's is refused, unless the write is forced") {
  const ScratchFolder scratch;
  const fs::path& folder = scratch.path();
  std::ofstream(folder / "points.csv") << "mine";
  CHECK_THROWS_AS(write(samples::one_parameter(), folder), std::invalid_argument);
  CHECK(files_in(folder) == std::set{folder / "points.csv"});
  CHECK(content_of(folder / "points.csv") == "mine");
  const Written forced = write(samples::one_parameter(), folder, {.force = true});
  CHECK_FALSE(forced.replaced);
  CHECK_HOLDS(forced.notes.at(0), "points.csv");
  CHECK(write(samples::one_parameter(), folder).replaced);
  CHECK_THROWS_AS(write(samples::one_parameter(), ""), std::invalid_argument);
}

TEST_CASE("a list of earlier files cannot reach outside its folder") {
  const ScratchFolder scratch;
  write(samples::time_series(), scratch.path());
  std::string manifest = content_of(scratch.path() / ".arcfold-files");
  manifest.insert(manifest.find("trajectory.csv"), "../");
  fs::create_directory(scratch.path() / "inner");
  std::ofstream(scratch.path() / "inner" / ".arcfold-files") << manifest;
  write(samples::one_parameter(), scratch.path() / "inner");
  CHECK(fs::exists(scratch.path() / "trajectory.csv"));
}

TEST_CASE("a write that fails is an error, and leaves the earlier result whole") {
  const ScratchFolder scratch;
  write(samples::time_series(), scratch.path());
  const auto before = files_in(scratch.path());
  const auto write_within = [&](rlim_t bytes) {
    const FileSizeLimit limit(bytes);
    write(samples::one_parameter(), scratch.path());
  };
  for (const rlim_t bytes : {10, 20'000}) {
    CHECK_THROWS_AS(write_within(bytes), std::runtime_error);
    CHECK(files_in(scratch.path()) == before);
    CHECK(read_result(scratch.path()).analysis == "simulate");
  }
  CHECK_THROWS_AS(write({}, scratch.path() / "result.json"), std::runtime_error);
}
