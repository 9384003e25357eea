#include "tests/models/fuzz_target.hpp"

#include <cstdint>
#include <stdexcept>

#include "arcfold/load.hpp"
#include "core/model/definition.hpp"
#include "models/reading/text.hpp"
#include "support/utf8.hpp"

namespace arcfold::test {
namespace {

void require_plain(const std::string& text) {
  if (reading::one_line(decode(text)) != text && !text.starts_with("\uFEFF")) {
    throw std::logic_error("not plain text: " + text);
  }
}

/// An array or a sum with thousands of elements is within the limits, so it only slows the search.
bool is_slow(std::string_view bytes) {
  int digits = 0;
  for (const char c : bytes) {
    if (digits >= 4 && digits <= 7 && (c == ']' || c == ')')) {
      return true;
    }
    digits = reading::is_digit(c) ? digits + 1 : 0;
  }
  return false;
}

}  // namespace

int exercise_ode_reader(std::string_view bytes) {
  int models = 0;
  for (const bool as_xppaut : {false, true}) {
    const LoadOptions options{.as_xppaut = as_xppaut, .named_set = bytes.starts_with("set s") ? "s" : ""};
    try {
      const Model model = read_ode(bytes, "m.ode", options);
      static_cast<void>(model.rates(model.initial_state()));
      require_plain(model.definition().title);
      for (const std::string& warning : model.definition().warnings) {
        require_plain(warning);
      }
      ++models;
    } catch (const std::invalid_argument& error) {
      const std::string message = error.what();
      require_plain(message);
      if (!message.starts_with("m.ode")) {
        throw std::logic_error("the file is not named: " + message);
      }
    }
  }
  return models;
}

}  // namespace arcfold::test

/// The entry point of libFuzzer. -1 keeps an input out of its corpus.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (arcfold::test::is_slow(bytes)) {
    return -1;
  }
  arcfold::test::exercise_ode_reader(bytes);
  return 0;
}
