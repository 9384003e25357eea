#include "core/field/batch_field.hpp"

#include "core/field/callback_field.hpp"
#include "core/graph/execute.hpp"

namespace arcfold {

BatchField::BatchField(const SharedProgram& program) : field_(program) {
  const Index n = program->states;
  const Index outputs = n + n * program->inputs;
  if (program->is_callback()) {
    slots_.resize((program->inputs + outputs) * width);
    for (Index i = 0; i < outputs; ++i) {
      outputs_.push_back(input(program->inputs + i));
    }
    return;
  }
  const auto values = prepare_slots<double>(program->tape);
  slots_.resize((std::ssize(values) + 1) * width);  // The last slot stays zero.
  for (Index slot = 0; slot < std::ssize(values); ++slot) {
    std::fill_n(input(slot), width, values[slot]);
  }
  outputs_.assign(outputs, slots_.data() + slots_.size() - width);
  const Slot* slot = program->tape.outputs.data();
  for (Index i = 0; i < n; ++i) {
    outputs_[i] = input(*slot++);
  }
  for (const Partial& entry : program->entries) {
    outputs_[n + entry.row * program->inputs + entry.column] = input(*slot++);
  }
}

void BatchField::evaluate() {
  const Program& program = *field_.program();
  if (program.is_callback()) {
    evaluate_one_by_one();
  } else {
    execute_batch(program.tape.body, slots_.data());
  }
}

double* BatchField::term_of(const double* value, int order) {
  if (series_.size() == 0) {
    constexpr Index orders = 4;
    series_.resize(orders * slots_.size());
    std::copy_n(slots_.data(), slots_.size(), series_.data());  // For the constants.
  }
  return series_.data() + order * slots_.size() + (value - slots_.data());
}

void BatchField::evaluate_series(int order, bool with_slopes) {
  const Program& program = *field_.program();
  if (!program.is_callback()) {
    execute_batch_series(with_slopes ? program.tape.body : program.tape.head(), series_.data(), slots_.size(),
                         order);
    return;
  }
  for (Index point = 0; point < width; ++point) {
    const Matrix f = field_.series(Matrix::NullaryExpr(program.inputs, order + 1, [&](Index i, Index k) {
      return term_of(input(i), static_cast<int>(k))[point];
    }));
    for (int k = 0; k <= order; ++k) {
      for (Index i = 0; i < program.states; ++i) {
        term_of(rates()[i], k)[point] = f(i, k);
      }
    }
  }
}

void BatchField::evaluate_one_by_one() {
  Eigen::Map<Matrix> table(slots_.data(), width, slots_.size() / width);
  const Index n = field_.states();
  const Index inputs = field_.inputs();
  CallbackField callback(*field_.program(), workspace_);
  Vector u(inputs);
  Matrix values(n, 1 + inputs);
  for (Index point = 0; point < width; ++point) {
    u = table.row(point).head(inputs);
    callback.linearise(u.data(), values.data(), values.col(1).data());
    for (Index i = 0; i < n; ++i) {
      table(point, inputs + i) = values(i, 0);
      table.row(point).segment(inputs + n + i * inputs, inputs) = values.row(i).tail(inputs);
    }
  }
}

}  // namespace arcfold
