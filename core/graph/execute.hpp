#pragma once

#include <array>
#include <span>
#include <type_traits>
#include <vector>

#include "core/graph/tape.hpp"
#include "core/numbers/elementary.hpp"

namespace arcfold {

/// One operation other than the four of arithmetic, over any number type.
template <class T>
[[nodiscard]] T apply_function(const Instruction& in, const T& a, const T& b, const T& c) {
  using std::abs, std::acos, std::asin, std::atan, std::cos, std::cosh, std::erf, std::exp;
  using std::asinh, std::atanh, std::erfc;
  using std::floor, std::log, std::sin, std::sinh, std::sqrt, std::tan, std::tanh;
  switch (in.op) {
    case Op::powi: return powi(a, in.k);
    case Op::sqrt: return sqrt(a);
    case Op::exp: return exp(a);
    case Op::exprel: return exprel(a, in.k);
    case Op::sinc: return sinc(a, in.k);
    case Op::log: return log(a);
    case Op::sin: return sin(a);
    case Op::cos: return cos(a);
    case Op::tan: return tan(a);
    case Op::asin: return asin(a);
    case Op::acos: return acos(a);
    case Op::atan: return atan(a);
    case Op::sinh: return sinh(a);
    case Op::cosh: return cosh(a);
    case Op::tanh: return tanh(a);
    case Op::asinh: return asinh(a);
    case Op::atanh: return atanh(a);
    case Op::erf: return erf(a);
    case Op::erfc: return erfc(a);
    case Op::abs: return abs(a);
    case Op::sign: return signum(a);
    case Op::step: return unit_step(a);
    case Op::floor: return floor(a);
    case Op::pow: return real_power(a, b);
    case Op::atan2: return polar_angle(a, b);
    case Op::min: return lesser(a, b);
    case Op::max: return greater(a, b);
    case Op::select: return choose(a, b, c);
    default: return -a;
  }
}

template <class T>
void execute(std::span<const Instruction> code, T* slots) {
  for (const Instruction& in : code) {
    const T& a = slots[in.a];
    const T& b = slots[in.b];
    switch (in.op) {
      case Op::add: slots[in.result] = a + b; break;
      case Op::sub: slots[in.result] = a - b; break;
      case Op::mul: slots[in.result] = a * b; break;
      case Op::div: slots[in.result] = a / b; break;
      case Op::neg: slots[in.result] = -a; break;
      default: slots[in.result] = apply_function(in, a, b, slots[in.c]);
    }
  }
}

/// The same for doubles, which take the shortcuts.
inline void execute(std::span<const Instruction> code, double* slots) {
  using enum Shortcut;
  // The code may begin in the middle of a tape.
  const auto takes_second = [](Shortcut s) {
    return s == a_plus_last || s == a_minus_last || s == a_times_last || s == a_over_last;
  };
  double last =
      code.empty() ? 0.0 : slots[takes_second(code.front().shortcut) ? code.front().b : code.front().a];
  for (const Instruction& in : code) {
    switch (in.shortcut) {
      case a_plus_b: last = slots[in.a] + slots[in.b]; break;
      case last_plus_b: last += slots[in.b]; break;
      case a_plus_last: last += slots[in.a]; break;
      case a_minus_b: last = slots[in.a] - slots[in.b]; break;
      case last_minus_b: last -= slots[in.b]; break;
      case a_minus_last: last = slots[in.a] - last; break;
      case a_times_b: last = slots[in.a] * slots[in.b]; break;
      case last_times_b: last *= slots[in.b]; break;
      case a_times_last: last *= slots[in.a]; break;
      case a_over_b: last = slots[in.a] / slots[in.b]; break;
      case last_over_b: last /= slots[in.b]; break;
      case a_over_last: last = slots[in.a] / last; break;
      case negative: last = -slots[in.a]; break;
      case square: last = slots[in.a] * slots[in.a]; break;
      case exponential: last = std::exp(slots[in.a]); break;
      case none:
        execute<double>(std::span(&in, 1), slots);
        last = slots[in.result];
        break;
      default: __builtin_unreachable();
    }
    slots[in.result] = last;
  }
}

/// One operation on numbers. `k` is the whole number that its node carries.
template <class T>
[[nodiscard]] T evaluate(Op op, std::int32_t k, const T& a, const T& b, const T& c) {
  std::array<T, 4> slots{a, b, c};
  execute<T>(std::array{Instruction{.op = op, .k = k, .result = 3, .a = 0, .b = 1, .c = 2}}, slots.data());
  return slots[3];
}

/// The value of a node that is no leaf, where `known[id]` is that of each of its operands.
template <class T, class Known>
[[nodiscard]] T value_from(const Node& node, Known& known) {
  const auto of = [&](NodeId operand) { return operand == no_node ? T(0) : known[operand]; };
  return evaluate(node.op, node.k, of(node.a), of(node.b), of(node.c));
}

/// The decimal in the number type T, with every digit that T can hold.
template <class T>
[[nodiscard]] T from_decimal(const Decimal& number) {
  if constexpr (std::is_same_v<T, double>) {
    return number.value();
  } else if constexpr (std::is_class_v<T> && requires { T::enclosing(number); }) {
    return T::enclosing(number);
  } else {
    return T(number.text());
  }
}

/// Working storage for a tape, with its literals loaded and its prologue run.
template <class T>
[[nodiscard]] std::vector<T> prepare_slots(const Tape& tape) {
  std::vector<T> slots(tape.slots + 1, T(0.0));
  for (const Tape::Literal& literal : tape.literals) {
    slots[literal.slot] = from_decimal<T>(literal.value);
  }
  execute<T>(tape.prologue, slots.data());
  if constexpr (std::is_same_v<T, double>) {
    for (const auto& [slot, value] : tape.corrections) {
      slots[slot] = value;
    }
  }
  return slots;
}

}  // namespace arcfold
