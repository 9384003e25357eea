#pragma once

#include <array>
#include <string_view>

#include "arcfold/result.hpp"
#include "results/json/writer.hpp"

namespace arcfold::json {

/// Of every JSON object that arcfold writes. It rises only when a key or a column changes its meaning or goes
/// away.
constexpr int format_version = 1;

/// In the order of `Status`.
constexpr std::array<std::string_view, 3> status_names{"finished", "failed", "interrupted"};

[[nodiscard]] constexpr std::string_view name_of(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

/// In the order of `CyclesSought`.
constexpr std::array<std::string_view, 3> sought_names{"none", "stable", "all"};

/// An object that starts with the format and the version of arcfold. `write_members` adds the rest.
template <class Function>
[[nodiscard]] std::string document(const Function& write_members) {
  Writer out;
  out.object([&] {
    out.key("format").number(format_version);
    out.key("version").text(version());
    write_members(out);
  });
  return std::move(out).finish();
}

}  // namespace arcfold::json
