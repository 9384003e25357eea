#include "core/graph/tape.hpp"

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

/// The results of the tape's prologue that double precision may get wrong in the twelfth digit or before,
/// each with its value from extended precision. Intervals tell which they are.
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

constexpr Slot unassigned = -1;

Shortcut shortcut_for(const Instruction& in, Slot last) {
  using enum Shortcut;
  const auto choose = [&](Shortcut plain, Shortcut with_first, Shortcut with_second) {
    return in.a == last ? with_first : (in.b == last ? with_second : plain);
  };
  switch (in.op) {
    case Op::add: return choose(a_plus_b, last_plus_b, a_plus_last);
    case Op::sub: return choose(a_minus_b, last_minus_b, a_minus_last);
    case Op::mul: return choose(a_times_b, last_times_b, a_times_last);
    case Op::div: return choose(a_over_b, last_over_b, a_over_last);
    case Op::neg: return negative;
    case Op::exp: return exponential;
    default: return in.op == Op::powi && in.k == 2 ? square : none;
  }
}

class Compiler {
 public:
  Compiler(const Graph& graph, std::span<const NodeId> inputs, const std::vector<Assignment>& parameters)
      : graph_(graph),
        parameters_(parameters),
        slot_(graph.size(), unassigned),
        varies_(graph.size()),
        recyclable_(graph.size()),
        last_user_(graph.size(), no_node) {
    tape_.inputs = std::ssize(inputs);
    for (const NodeId input : inputs) {
      slot_[input] = fresh_slot();
      varies_[input] = true;
    }
  }

  void emit_group(std::span<const NodeId> outputs, bool reuse_slots) {
    std::vector<NodeId> order = graph_.reachable(outputs);
    std::erase_if(order, [this](NodeId id) { return slot_[id] != unassigned; });
    for (const NodeId id : order) {
      for (const NodeId operand : graph_[id].operands()) {
        if (operand != no_node) {
          last_user_[operand] = id;
        }
      }
    }
    for (const NodeId output : outputs) {
      last_user_[output] = no_node;
    }
    for (const NodeId id : order) {
      emit(id);
      recyclable_[id] = reuse_slots && varies_[id];
    }
    for (const NodeId output : outputs) {
      tape_.outputs.push_back(slot_[output]);
    }
  }

  Tape& tape() { return tape_; }

 private:
  Slot fresh_slot() { return static_cast<Slot>(tape_.slots++); }

  void emit(NodeId id) {
    const Node node = graph_[id];
    if (arity(node.op) == 0) {
      slot_[id] = fresh_slot();
      tape_.literals.push_back(node.op == Op::constant
                                   ? Tape::Literal{slot_[id], graph_.literal(id)}
                                   : Tape::Literal{slot_[id], parameters_[node.k].value, node.k});
      return;
    }
    const auto operands = node.operands();
    varies_[id] = std::ranges::any_of(operands, [this](NodeId o) { return o != no_node && varies_[o]; });
    if (varies_[id] && !dead_.empty()) {
      slot_[id] = dead_.back();
      dead_.pop_back();
    } else {
      slot_[id] = fresh_slot();
    }
    const auto slot_of = [this](NodeId operand) { return operand == no_node ? 0 : slot_[operand]; };
    std::vector<Instruction>& code = varies_[id] ? tape_.body : tape_.prologue;
    Instruction in{node.op,         Shortcut::none,  node.k,         slot_[id],
                   slot_of(node.a), slot_of(node.b), slot_of(node.c)};
    in.shortcut = shortcut_for(in, code.empty() ? unassigned : code.back().result);
    code.push_back(in);
    for (const NodeId operand : operands) {
      if (operand != no_node && recyclable_[operand] && last_user_[operand] == id) {
        recyclable_[operand] = false;
        dead_.push_back(slot_[operand]);
      }
    }
  }

  const Graph& graph_;
  const std::vector<Assignment>& parameters_;
  Tape tape_;
  std::vector<Slot> slot_;
  std::vector<bool> varies_;
  std::vector<bool> recyclable_;
  std::vector<NodeId> last_user_;
  std::vector<Slot> dead_;
};

}  // namespace

void Tape::rebind(const std::vector<Assignment>& parameters) {
  for (Literal& literal : literals) {
    if (literal.parameter >= 0) {
      literal.value = parameters[literal.parameter].value;
    }
  }
  corrections = corrections_of(*this);
}

Tape compile(const Graph& graph, std::span<const NodeId> inputs, std::span<const NodeId> first,
             std::span<const NodeId> second, const std::vector<Assignment>& parameters) {
  Compiler compiler(graph, inputs, parameters);
  compiler.emit_group(first, false);
  compiler.tape().leading = std::ssize(compiler.tape().body);
  compiler.emit_group(second, true);
  compiler.tape().corrections = corrections_of(compiler.tape());
  return std::move(compiler.tape());
}

}  // namespace arcfold
