#include "core/graph/corrections.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/graph/execute.hpp"
#include "core/numbers/interval.hpp"
#include "core/numbers/precise.hpp"

namespace arcfold {
namespace {

bool is_inaccurate(const Interval& x) { return x.width() > 1e-12 * x.mignitude() && x.magnitude() > 1e-280; }

/// One operation in extended precision. A sum that cancels to the last digits is zero, as 0.1 + 0.2 - 0.3 is.
Precise precise_result(const Instruction& in, const Precise& a, const Precise& b, const Precise& c) {
  // The sine of a number beyond the range of doubles could take minutes.
  const Precise largest = std::numeric_limits<double>::max();
  if (in.op != Op::select && (abs(a) > largest || abs(b) > largest)) {
    return evaluate<double>(in.op, in.k, static_cast<double>(a), static_cast<double>(b), 0.0);
  }
  if (in.op == Op::floor) {
    return floor(a + 1e-150 * abs(a));  // So that 0.3/0.1 counts as 3.
  }
  const auto result = evaluate<Precise>(in.op, in.k, a, b, c);
  const bool is_sum = in.op == Op::add || in.op == Op::sub;
  return is_sum && abs(result) < 1e-150 * abs(a) ? Precise(0) : result;
}

}  // namespace

std::vector<std::pair<Slot, double>> corrections_of(const Tape& tape) {
  if (tape.prologue.empty()) {
    return {};
  }
  const std::vector<Interval> bounds = prepare_slots<Interval>(tape);
  const auto is_wanted = [&](const Instruction& in) { return is_inaccurate(bounds[in.result]); };
  if (std::ranges::none_of(tape.prologue, is_wanted)) {
    return {};
  }
  std::vector<bool> is_needed(bounds.size());
  for (Index k = std::ssize(tape.prologue) - 1; k >= 0; --k) {
    const Instruction& in = tape.prologue[k];
    if (is_wanted(in) || is_needed[in.result]) {
      is_needed[in.result] = true;
      is_needed[in.a] = true;
      is_needed[in.b] = is_needed[in.b] || arity(in.op) > 1;
      is_needed[in.c] = is_needed[in.c] || arity(in.op) > 2;
    }
  }
  std::unordered_map<Slot, Precise> values;
  for (const Tape::Literal& literal : tape.literals) {
    if (is_needed[literal.slot]) {
      values[literal.slot] = from_decimal<Precise>(literal.value);
    }
  }
  std::vector<std::pair<Slot, double>> corrections;
  for (const Instruction& in : tape.prologue) {
    if (is_needed[in.result]) {
      const Precise value = precise_result(in, values[in.a], arity(in.op) > 1 ? values[in.b] : Precise(0),
                                           arity(in.op) > 2 ? values[in.c] : Precise(0));
      values[in.result] = value;
      corrections.emplace_back(in.result, static_cast<double>(value));
    }
  }
  return corrections;
}

}  // namespace arcfold
