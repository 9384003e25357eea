#include "core/field/batch_field.hpp"

#include <numbers>

#include "core/field/callback_field.hpp"
#include "core/graph/execute.hpp"
#include "core/graph/series.hpp"

namespace arcfold {
namespace {

constexpr Index width = BatchField::width;
constexpr Index groups = width / lane_count;

void apply_to_each(const Instruction& in, double* slots) {
  double* y = slots + in.result * width;
  const double* a = slots + in.a * width;
  for (Index i = 0; i < width; ++i) {
    y[i] = apply_function(in, a[i], slots[in.b * width + i], slots[in.c * width + i]);
  }
}

/// e^x and e^x - 1 to about a unit in the last place, for |x| < 700. With x = k ln 2 + r (Cody and Waite),
/// e^r - 1 is its Taylor polynomial, and 2^k is written straight into an exponent field.
[[gnu::always_inline]] inline void exponential(const Lanes& x, Lanes& power, Lanes& rise) {
  using Bits [[gnu::vector_size(sizeof(Lanes))]] = std::uint64_t;
  constexpr double rounder = 0x1.8p52;
  const Lanes shifted = x * std::numbers::log2e + rounder;
  const Lanes k = shifted - rounder;
  const Lanes r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;
  Lanes sum = Lanes{} + 1.0;
#pragma GCC unroll 12
  for (int term = 13; term > 1; --term) {
    sum = 1.0 + sum * (r * (1.0 / term));
  }
  const auto scale = reinterpret_cast<Lanes>((reinterpret_cast<Bits>(shifted) + 1023) << 52);
  power = scale * (1.0 + r * sum);
  rise = scale * (r * sum) + (scale - 1.0);
}

/// exp, or exprel or one of its first two derivatives by their closed forms. The few points where those
/// overflow or cancel are redone one by one.
[[gnu::always_inline]] inline void apply_exponential(const Instruction& in, double* slots) {
  double* y = slots + in.result * width;
  const double* a = slots + in.a * width;
#pragma GCC unroll 4
  for (Index g = 0; g < groups; ++g) {
    const Lanes x = reinterpret_cast<const Lanes*>(a)[g];
    Lanes value;
    Lanes rise;
    exponential(x, value, rise);
    if (in.op == Op::exprel) {
      const Lanes power = value;
      value = rise / x;
      for (int j = 1; j <= in.k; ++j) {
        value = (power - static_cast<double>(j) * value) / x;
      }
    }
    reinterpret_cast<Lanes*>(y)[g] = value;
  }
  const double least = in.op == Op::exp ? 0.0 : std::max(0.125 * in.k * in.k, 1e-300);
  for (Index i = 0; i < width; ++i) {
    if (!(std::abs(a[i]) >= least && std::abs(a[i]) < 700)) {
      y[i] = apply_function(in, a[i], 0.0, 0.0);
    }
  }
}

}  // namespace

ARCFOLD_VECTORISED static void execute_batch(const Instruction* in, const Instruction* end, double* slots) {
  auto* lanes = reinterpret_cast<Lanes*>(slots);
  for (; in != end; ++in) {
    Lanes* y = lanes + in->result * groups;
    const Lanes* a = lanes + in->a * groups;
    const Lanes* b = lanes + in->b * groups;
    const auto each = [](auto operation) __attribute__((always_inline)) {
#pragma GCC unroll 4
      for (Index g = 0; g < groups; ++g) {
        operation(g);
      }
    };
    switch (in->op) {
      case Op::add: each([=](Index g) { y[g] = a[g] + b[g]; }); break;
      case Op::sub: each([=](Index g) { y[g] = a[g] - b[g]; }); break;
      case Op::mul: each([=](Index g) { y[g] = a[g] * b[g]; }); break;
      case Op::div: each([=](Index g) { y[g] = a[g] / b[g]; }); break;
      case Op::neg: each([=](Index g) { y[g] = -a[g]; }); break;
      case Op::exp:
      case Op::exprel: in->k <= 2 ? apply_exponential(*in, slots) : apply_to_each(*in, slots); break;
      case Op::powi:
        if (in->k <= 4) {
          each([=](Index g) {
            const Lanes square = a[g] * a[g];
            y[g] = in->k == 2 ? square : square * (in->k == 3 ? a[g] : square);
          });
          break;
        }
        [[fallthrough]];
      default: apply_to_each(*in, slots);
    }
  }
}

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
    execute_batch(program.tape.body.data(), program.tape.body.data() + program.tape.body.size(),
                  slots_.data());
  }
}

double* BatchField::change_of(const double* value) {
  changes_.resize(slots_.size());
  return changes_.data() + (value - slots_.data());
}

void BatchField::evaluate_with_changes() {
  using Points = Eigen::Map<Eigen::Array<double, width, 1>>;
  Recurrences<double> recurrences(2);
  double* const changes = change_of(slots_.data());
  for (const Instruction& in : field_.program()->tape.body) {
    execute_batch(&in, &in + 1, slots_.data());
    const Points y(input(in.result));
    const Points a(input(in.a));
    const Points b(input(in.b));
    Points dy(changes + in.result * width);
    const Points da(changes + in.a * width);
    const Points db(changes + in.b * width);
    switch (in.op) {
      case Op::add: dy = da + db; break;
      case Op::sub: dy = da - db; break;
      case Op::mul: dy = da * b + a * db; break;
      case Op::div: dy = (da - y * db) / b; break;
      case Op::neg: dy = -da; break;
      case Op::exp: dy = y * da; break;
      case Op::powi:
        dy = in.k * da;
        for (int power = 1; power < in.k; ++power) {
          dy *= a;
        }
        break;
      case Op::exprel: {
        // The next derivative passes through the slot of the result, which is then put back.
        const Eigen::Array<double, width, 1> value = y;
        Instruction next = in;
        ++next.k;
        execute_batch(&next, &next + 1, slots_.data());
        dy = y * da;
        Points(input(in.result)) = value;
        break;
      }
      default:
        for (Index i = 0; i < width; ++i) {
          const auto pair = [&](Slot slot) { return std::array{input(slot)[i], changes[slot * width + i]}; };
          std::array<double, 2> result{};
          recurrences.run(in, result.data(), pair(in.a).data(), pair(in.b).data(), pair(in.c).data());
          dy[i] = result[1];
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
