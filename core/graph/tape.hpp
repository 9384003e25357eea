#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "arcfold/model.hpp"
#include "core/graph/graph.hpp"

namespace arcfold {

using Slot = std::int32_t;

/// The commonest instructions, for `execute` on doubles. In those named with `last`, that operand is the
/// result of the instruction before. It is then taken from a register, which spares the wait for a store and
/// a load.
enum class Shortcut : std::uint8_t {
  none,
  a_plus_b,
  last_plus_b,
  a_plus_last,
  a_minus_b,
  last_minus_b,
  a_minus_last,
  a_times_b,
  last_times_b,
  a_times_last,
  a_over_b,
  last_over_b,
  a_over_last,
  negative,
  square,
  exponential
};

/// slots[result] = op(slots[a], slots[b], slots[c]). Unused operands are slot 0.
struct Instruction {
  Op op;
  Shortcut shortcut = Shortcut::none;
  std::int32_t k;
  Slot result;
  Slot a;
  Slot b;
  Slot c;
};

/// A graph flattened to straight-line code, which runs over any number type.
///
/// The inputs occupy the first slots. The outputs come in two groups, and the first group needs only the
/// first `leading` instructions of the body: rates without their Jacobian, for example.
struct Tape {
  struct Literal {
    Slot slot;
    Decimal value;
    std::int32_t parameter = -1;  ///< Its position among the parameters, or -1 for a constant.
  };

  Index inputs = 0;
  Index slots = 0;
  Index leading = 0;
  std::vector<Literal> literals;      ///< Constants, and the parameters that are not inputs.
  std::vector<Instruction> prologue;  ///< Depends on no input, so it runs once.
  /// Results of the prologue that lose digits in double precision, such as 1 - cos(1e-9), with their values.
  std::vector<std::pair<Slot, double>> corrections;
  std::vector<Instruction> body;
  std::vector<Slot> outputs;

  [[nodiscard]] std::span<const Instruction> head() const { return std::span(body).first(leading); }
  [[nodiscard]] std::span<const Instruction> tail() const { return std::span(body).subspan(leading); }

  /// Gives the literals that are parameters new values.
  void rebind(const std::vector<Assignment>& parameters);
};

/// Compiles `first` and `second`, functions of the leaves `inputs`. Other parameters take their values from
/// `parameters`. The head keeps every intermediate value, which backward interval passes need; the tail
/// reuses a slot once its value is dead. A result never shares a slot with its own operand.
[[nodiscard]] Tape compile(const Graph& graph, std::span<const NodeId> inputs, std::span<const NodeId> first,
                           std::span<const NodeId> second, const std::vector<Assignment>& parameters);

}  // namespace arcfold
