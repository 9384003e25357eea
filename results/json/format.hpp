#pragma once

#include <string>

#include "arcfold/result.hpp"
#include "results/json/writer.hpp"

namespace arcfold::json {

/// Of every JSON object that arcfold writes. It rises only when a key or a column changes its meaning or goes
/// away.
constexpr int format_version = 1;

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
