#include "core/field/enclosure.hpp"

#include "core/graph/continuity.hpp"
#include "core/graph/execute.hpp"

namespace arcfold {

Enclosure::Enclosure(SharedProgram program)
    : program_(std::move(program)),
      slots_(prepare_slots<Interval>(program_->tape)),
      jacobian_(program_->states * program_->inputs),
      defined_(slots_.size(), Defined::everywhere),
      varies_(slots_.size()),
      narrowed_(slots_.size()) {
  if (program_->image != nullptr) {
    run(program_->tape.prologue);
  }
  std::fill_n(varies_.begin(), program_->tape.inputs, 1);
  for (const Instruction& in : program_->tape.head()) {
    varies_[in.result] = 1;
  }
  // What depends on no input is continuous, however little is known of its value. But nothing may rest on a
  // guess at the side of a jump on which it lies.
  for (const Instruction& in : program_->tape.prologue) {
    const std::array operands{in.a, in.b, in.c};
    const bool is_undecided = (has_jump(in.op) && slots_[in.result].width() > 0) ||
                              std::ranges::any_of(std::span(operands).first(arity(in.op)), [this](Slot slot) {
                                return defined_[slot] == Defined::unknown;
                              });
    if (definedness(in) == Defined::nowhere) {
      defined_[in.result] = Defined::nowhere;
    } else if (is_undecided) {
      defined_[in.result] = Defined::unknown;
    }
  }
}

void Enclosure::run(std::span<const Instruction> code) {
  if (program_->image == nullptr) {
    execute(code, slots_.data());
    return;
  }
  for (const Instruction& in : code) {
    slots_[in.result] = enclose(program_->image, in.op, in.k, slots_[in.a], slots_[in.b], slots_[in.c]);
  }
}

void Enclosure::evaluate(const Box& box) {
  std::ranges::copy(box, slots_.begin());
  run(program_->tape.head());
}

Defined Enclosure::definedness(const Instruction& in) const {
  const Interval& a = slots_[in.a];
  const Interval& b = slots_[in.b];
  const Defined first = defined_[in.a];
  const Defined second = arity(in.op) == 2 ? defined_[in.b] : Defined::everywhere;
  if (slots_[in.result].is_empty()) {
    return Defined::nowhere;
  }
  if (first == Defined::everywhere && second == Defined::everywhere &&
      is_continuous(in.op, a, b, slots_[in.result])) {
    return in.op == Op::select ? defined_[a.contains(0.0) ? in.c : in.b] : Defined::everywhere;
  }
  // An infinity stays infinite, or becomes undefined, under these operations.
  bool is_infinite = false;
  switch (in.op) {
    case Op::add:
    case Op::sub:
    case Op::mul: is_infinite = first == Defined::nowhere || second == Defined::nowhere; break;
    case Op::div: is_infinite = first == Defined::nowhere || b.magnitude() == 0; break;
    case Op::log: is_infinite = first == Defined::nowhere || a.hi <= 0; break;
    case Op::pow:
      is_infinite = (first == Defined::nowhere && b.lo > 0) || (a.magnitude() == 0 && b.hi < 0);
      break;
    case Op::neg:
    case Op::powi:
    case Op::sqrt:
    case Op::abs: is_infinite = first == Defined::nowhere; break;
    default: break;
  }
  return is_infinite ? Defined::nowhere : Defined::unknown;
}

/// A slope that has no value is not thereby small. It counts as unbounded, lest a conditional with an
/// undecided condition return the slope of its other branch alone.
void Enclosure::evaluate_slopes() {
  const auto known = [](const Interval& slope) { return slope.is_empty() ? Interval::entire() : slope; };
  for (auto rest = program_->tape.tail(); !rest.empty();) {
    const std::size_t count = std::ranges::find(rest, Op::select, &Instruction::op) - rest.begin();
    run(rest.first(count));
    if (count == rest.size()) {
      break;
    }
    const Instruction& in = rest[count];
    slots_[in.result] = choose(slots_[in.a], known(slots_[in.b]), known(slots_[in.c]));
    rest = rest.subspan(count + 1);
  }
  Index output = program_->states;
  for (const Partial& entry : program_->entries) {
    jacobian_[entry.row * program_->inputs + entry.column] = known(slots_[program_->tape.outputs[output++]]);
  }
}

bool Enclosure::linearise(const Box& box) {
  evaluate(box);
  for (const Instruction& in : program_->tape.head()) {
    defined_[in.result] = definedness(in);
  }
  evaluate_slopes();
  return std::ranges::all_of(std::span(program_->tape.outputs).first(program_->states),
                             [this](Slot slot) { return defined_[slot] == Defined::everywhere; });
}

bool Enclosure::narrow(Slot slot, const Interval& to) {
  const Interval both = intersect(slots_[slot], to);
  if (varies_[slot] != 0 && (both.lo > slots_[slot].lo || both.hi < slots_[slot].hi)) {
    slots_[slot] = both;
    narrowed_[slot] = 1;
  }
  return !both.is_empty();
}

bool Enclosure::narrow_operands(const Instruction& in) {
  const Interval& y = slots_[in.result];
  const Interval& a = slots_[in.a];
  const Interval& b = slots_[in.b];
  switch (in.op) {
    case Op::add: return narrow(in.a, y - b) && narrow(in.b, y - a);
    case Op::sub: return narrow(in.a, y + b) && narrow(in.b, a - y);
    case Op::mul: return narrow(in.a, solve_product(y, b, a)) && narrow(in.b, solve_product(y, a, b));
    case Op::div:
      // The equation a = y b does not hold for a/0 = infinity, nor for a/infinity = 0.
      if ((b.contains(0.0) && !y.is_bounded()) || (y.contains(0.0) && !b.is_bounded())) {
        return true;
      }
      return narrow(in.a, y * b) && narrow(in.b, solve_product(a, y, b));
    case Op::neg: return narrow(in.a, -y);
    case Op::powi:  // A higher root would come from the C library.
      return (in.k > 2 && program_->image != nullptr) || narrow(in.a, solve_power(y, in.k, a));
    case Op::sqrt: return narrow(in.a, powi(y, 2));
    case Op::exp: return narrow(in.a, enclose(program_->image, Op::log, 0, y));
    case Op::log: return narrow(in.a, enclose(program_->image, Op::exp, 0, y));
    default: return true;
  }
}

bool Enclosure::contract(Box& box, std::span<const Index> rows) {
  evaluate(box);
  std::ranges::fill(narrowed_, 0);
  for (const Index row : rows) {
    if (!narrow(program_->tape.outputs[row], 0.0)) {
      return false;
    }
  }
  const auto code = program_->tape.head();
  for (Index i = std::ssize(code) - 1; i >= 0; --i) {
    if (narrowed_[code[i].result] != 0 && !narrow_operands(code[i])) {
      return false;
    }
  }
  std::copy_n(slots_.begin(), box.size(), box.begin());
  return true;
}

}  // namespace arcfold
