#include "core/field/poles.hpp"

#include "core/graph/execute.hpp"

namespace arcfold {

Poles::Poles(const SharedProgram& program) : program_(program) {
  // For each slot, the one state in which its value is linear, or else one of these.
  constexpr Index no_state = -1;
  constexpr Index other = -2;
  std::vector<Index> linear_in(program->tape.slots + 1, no_state);
  for (Index i = 0; i < program->states && !program->is_callback(); ++i) {
    linear_in[i] = i;
  }
  for (const Instruction& in : program->tape.head()) {
    const Index a = linear_in[in.a];
    const Index b = arity(in.op) > 1 ? linear_in[in.b] : no_state;
    const bool is_sum = in.op == Op::add || in.op == Op::sub || in.op == Op::neg;
    const bool is_linear = (is_sum && a == b) || ((is_sum || in.op == Op::mul) && a == no_state) ||
                           ((is_sum || in.op == Op::mul || in.op == Op::div) && b == no_state) ||
                           (a == no_state && b == no_state && arity(in.op) < 3);
    linear_in[in.result] = is_linear ? (a == no_state ? b : a) : other;
    if (in.op == Op::div && b >= 0) {
      divisors_.push_back({in.b, b});
    }
  }
}

std::vector<double> Poles::of_state(Index state, const Eigen::Ref<const Vector>& parameters) {
  std::vector<double> poles;
  for (const Divisor& divisor : divisors_) {
    if (divisor.state != state) {
      continue;
    }
    if (slots_.empty()) {
      slots_ = prepare_slots<double>(program_->tape);
    }
    std::ranges::copy(parameters, slots_.begin() + program_->states);
    const auto at = [&](double value) {
      slots_[state] = value;
      execute(program_->tape.head(), slots_.data());
      return slots_[divisor.slot];
    };
    const double first = at(0.0);
    poles.push_back(first / (first - at(1.0)));
  }
  return poles;
}

}  // namespace arcfold
