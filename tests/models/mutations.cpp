#include <fstream>
#include <random>
#include <sstream>

#include "tests/models/fuzz_target.hpp"
#include "tests/models/reading.hpp"

namespace arcfold::test {
namespace {

/// Changes a byte, drops a run, or copies a run elsewhere.
void mutate(std::string& text, std::mt19937& random) {
  const std::size_t at = random() % text.size();
  const std::size_t from = random() % text.size();
  const std::size_t length = 1 + random() % 8;
  switch (random() % 4) {
    case 0: text[at] = static_cast<char>(random()); break;
    case 1: text[at] = text[from]; break;
    case 2: text.erase(at, length); break;
    default: text.insert(at, text.substr(from, length));
  }
}

TEST_CASE("a damaged file gives a model or a plain message") {
  std::mt19937 random(1);
  for (const char* const path : {"models/seeds/statements.ode", "models/seeds/arrays.ode"}) {
    std::ostringstream seed;
    seed << std::ifstream(path).rdbuf();
    REQUIRE(exercise_ode_reader(seed.str()) > 0);
    int read = 0;
    constexpr int trials = 2000;
    for (int trial = 0; trial < trials; ++trial) {
      std::string text = seed.str();
      for (int change = 0; change <= trial % 3; ++change) {
        mutate(text, random);
      }
      INFO(text);
      read += exercise_ode_reader(text) > 0 ? 1 : 0;
    }
    CHECK(read > trials / 20);
    CHECK(read < trials);
  }
}

}  // namespace
}  // namespace arcfold::test
