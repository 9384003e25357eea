#include <array>
#include <stdexcept>

#include "arcfold/load.hpp"
#include "core/model/names.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

struct Entry {
  std::string_view name;
  std::string_view text;
};

// CMake writes the entries from the files in catalogue/.
constexpr auto entries = std::to_array<Entry>({
#include "catalogue.inc"
});

}  // namespace

std::vector<std::string> catalogue() {
  return list_of(entries, [](const Entry& entry) { return std::string(entry.name); });
}

Model catalogue_model(const std::string& name, const LoadOptions& options) {
  for (const Entry& entry : entries) {
    if (entry.name == name) {
      return read_ode(entry.text, name, options);
    }
  }
  throw std::invalid_argument("the catalogue has no model '" + name + "'" + suggestion(name, catalogue()));
}

}  // namespace arcfold
