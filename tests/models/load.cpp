#include <filesystem>
#include <fstream>

#include <unistd.h>

#include "core/model/names.hpp"
#include "tests/models/reading.hpp"

namespace arcfold::test {
namespace {

namespace fs = std::filesystem;

/// An empty working folder for the length of a test.
class Scratch {
 public:
  Scratch() {
    fs::create_directories(folder_);
    fs::current_path(folder_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
    fs::remove_all(folder_, ignored);
  }

 private:
  fs::path before_ = fs::current_path();
  fs::path folder_ = fs::temp_directory_path() / ("arcfold-load-" + std::to_string(getpid()));
};

TEST_CASE("a file wins over the catalogue, and a folder does not") {
  const Scratch scratch;
  std::ofstream("harvest") << "mine'=1";
  fs::create_directory("lorenz");
  CHECK(load_model("harvest").states() == Names{"mine"});
  CHECK(catalogue_model("harvest").states() == Names{"x", "y"});
  CHECK(load_model("lorenz").states() == Names{"x", "y", "z"});
}

TEST_CASE("what cannot be loaded is named") {
  const Scratch scratch;
  fs::create_directory("folder");
  std::ofstream("folder/bad.ode") << "x'=y";
  std::ofstream("packed.gz") << "\x1F\x8B";
  check_error([] { return load_model("folder/bad.ode"); }, "bad.ode:1:4:", "'y'");
  check_error([] { return load_model("folder/bad"); }, "there is no file", "did you mean 'folder/bad.ode'?");
  check_error([] { return load_model("folder/absent.ode"); }, "there is no file", "folder/absent.ode");
  check_error([] { return load_model("harvst"); }, "there is no file", "did you mean 'harvest'?");
  check_error([] { return load_model("folder"); }, "folder", "is a folder");
  check_error([] { return load_model("packed.gz"); }, "packed.gz", "compressed");
}

TEST_CASE("a file that XPPAUT takes for a map by its name is refused") {
  const Scratch scratch;
  for (const std::string name : {"map.dif", "map.DIS"}) {
    std::ofstream(name) << "x'=x/2";
    check_error([&] { return load_model(name); }, name, "not maps");
  }
}

TEST_CASE("every catalogue model is described in full, and starts inside its box") {
  REQUIRE(std::ranges::is_sorted(catalogue()));
  for (const std::string& name : catalogue()) {
    INFO(name);
    const Model model = catalogue_model(name);
    const Definition& definition = model.definition();
    CHECK(definition.warnings.empty());
    CHECK_FALSE(definition.title.empty());
    CHECK_FALSE(definition.source.empty());
    CHECK(definition.default_vary.size() == 1);
    CHECK(std::ranges::count(definition.states, "", &Definition::State::meaning) == 0);
    CHECK(std::ranges::count(definition.parameters, "", &Definition::Parameter::meaning) == 0);
    CHECK(default_box(model).size() == definition.states.size());
    for (const auto& [state, lower, upper] : default_box(model)) {
      const double start = model.initial_state()[state_index(definition, state)];
      CHECK(std::clamp(start, lower, upper) == start);
    }
  }
}

TEST_CASE("catalogue models vanish at equilibria known in closed form") {
  const auto check_at = [](const std::string& name, const std::vector<Assignment>& values,
                           const Values& state) {
    INFO(name);
    for (const double rate : catalogue_model(name).with(values).rates(state)) {
      CHECK(rate == near(0));
    }
  };
  check_at("harvest", {{"p", 7.0 / 30}, {"q", 13.0 / 360}}, {2, 0.5});
  check_at("stocking", {}, {2, 0});
  check_at("refuge", {}, {1.75, 0});
  check_at("amensalism", {{"e", 0.4}}, {0.9, 1});
  check_at("partial_closure", {{"m1", 0.5}}, {1.5, 0});
  check_at("quadratic_mortality", {}, {3.75, 0});
  check_at("harvested_predator", {{"h", 0.25}}, {2, 1.5});
  check_at("crowded_predator", {}, {10, 0});
  check_at("rosenzweig_macarthur", {{"k", 4.0}}, {1, 1.5});
  check_at("brusselator", {{"a", 2.0}, {"b", 3.0}}, {2, 1.5});
  check_at("lorenz", {{"r", 7.0}}, {4, 4, 6});
}

}  // namespace
}  // namespace arcfold::test
