#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "models/reading/algebra.hpp"

namespace arcfold::reading {

/// An operator or function that formulas may use. A condition is 1 or 0, and any number but 0 is true.
struct Builtin {
  struct Operands {
    NodeId a = no_node;
    NodeId b = no_node;
    NodeId c = no_node;
  };

  std::string_view name;
  std::int32_t arity;
  NodeId (*build)(Algebra&, Operands);
};

[[nodiscard]] std::span<const Builtin> builtins();

/// The position in `builtins()`.
[[nodiscard]] std::optional<std::int32_t> find_builtin(std::string_view name);

}  // namespace arcfold::reading
