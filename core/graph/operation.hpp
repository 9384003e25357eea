#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace arcfold {

/// The elementary operations. `k` is the whole number that a node carries beside its operands.
enum class Op : std::uint8_t {
  constant,   ///< Constant number k of the graph.
  state,      ///< State number k.
  parameter,  ///< Parameter number k.
  neg,
  powi,  ///< a^k, for k >= 2.
  sqrt,
  exp,
  exprel,  ///< The k-th derivative of (e^a - 1)/a: the integral of t^k e^(at) over [0, 1].
  sinc,    ///< The k-th derivative of sin(a)/a: the integral of t^k cos(at + k pi/2) over [0, 1].
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  atanh,
  erf,
  erfc,
  abs,
  sign,
  step,  ///< 1 for a >= 0, else 0.
  floor,
  add,
  sub,
  mul,
  div,
  pow,
  atan2,
  min,
  max,
  select,  ///< b where a is not 0, else c.
};

[[nodiscard]] constexpr int arity(Op op) {
  if (op <= Op::parameter) {
    return 0;
  }
  if (op <= Op::floor) {
    return 1;
  }
  return op == Op::select ? 3 : 2;
}

/// Whether the operation or its derivative jumps somewhere.
[[nodiscard]] constexpr bool has_kink(Op op) { return (op >= Op::abs && op <= Op::floor) || op >= Op::min; }

/// Whether the function of one operand has f(-a) = -f(a). Negation itself is arithmetic, and is left out.
[[nodiscard]] constexpr bool is_odd(Op op) {
  using enum Op;
  constexpr std::array odd{sin, tan, asin, atan, sinh, tanh, asinh, atanh, erf, sign};
  return std::ranges::count(odd, op) > 0;
}

}  // namespace arcfold
