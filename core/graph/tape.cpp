#include "core/graph/tape.hpp"

#include <algorithm>

#include "core/graph/corrections.hpp"

namespace arcfold {
namespace {

constexpr Slot unassigned = -1;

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
    (varies_[id] ? tape_.body : tape_.prologue)
        .push_back({node.op, node.k, slot_[id], slot_of(node.a), slot_of(node.b), slot_of(node.c)});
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
