#include "core/graph/batch.hpp"

#include <numbers>
#include <optional>
#include <ranges>

#include <Eigen/Core>

#include "core/graph/series.hpp"
#include "core/numbers/lanes.hpp"

namespace arcfold {
namespace {

constexpr Index width = batch_width;
constexpr Index groups = width / lane_count;

void apply_to_each(const Instruction& in, double* slots) {
  double* y = slots + in.result * width;
  const double* a = slots + in.a * width;
  for (Index i = 0; i < width; ++i) {
    y[i] = apply_function(in, a[i], slots[in.b * width + i], slots[in.c * width + i]);
  }
}

/// The derivatives of exprel up to this one are computed in lanes.
constexpr int highest_exprel = 4;

/// The Taylor coefficients 1 / (m! (m + k + 1)) of each derivative k of exprel, enough for |x| < 2.
constexpr auto exprel_terms = [] {
  std::array<std::array<double, 24>, highest_exprel + 1> terms{};
  for (int k = 0; k <= highest_exprel; ++k) {
    double factorial = 1.0;
    for (int m = 0; m < std::ssize(terms[k]); factorial *= ++m) {
      terms[k][m] = 1 / (factorial * (m + k + 1));
    }
  }
  return terms;
}();

/// Whether the square of any of the numbers of a slot is below `least`, or else not below `most`.
[[gnu::always_inline]] inline bool has_square_outside(const double* a, double least, double most) {
  auto is_within = Lanes{} == 0;
#pragma GCC unroll 4
  for (Index g = 0; g < groups; ++g) {
    const Lanes square = lanes(a)[g] * lanes(a)[g];
    is_within &= (square >= least) & (square < most);
  }
  return (is_within[0] & is_within[1] & is_within[2] & is_within[3]) == 0;
}

/// e^x and e^x - 1 to about a unit in the last place, for |x| < 700. With x = k ln 2 + r (Cody and Waite),
/// e^r - 1 is its Taylor polynomial, and 2^k is written straight into an exponent field.
[[gnu::always_inline]] inline void exponential(const Lanes& x, Lanes& power, Lanes& rise) {
  using Bits [[gnu::vector_size(sizeof(Lanes))]] = std::uint64_t;
  constexpr double rounder = 0x1.8p52;
  const Lanes shifted = x * std::numbers::log2e + rounder;
  const Lanes k = shifted - rounder;
  const Lanes r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;
  // The even and the odd powers of r are summed side by side.
  const Lanes square = r * r;
  Lanes even = Lanes{} + exprel_terms[0][12];
  Lanes odd = Lanes{} + exprel_terms[0][11];
#pragma GCC unroll 5
  for (int m = 10; m > 0; m -= 2) {
    even = even * square + exprel_terms[0][m];
    odd = odd * square + exprel_terms[0][m - 1];
  }
  const Lanes sum = 1.0 + r * (odd + r * even);
  const auto scale = reinterpret_cast<Lanes>((reinterpret_cast<Bits>(shifted) + 1023) << 52);
  power = scale * (1.0 + r * sum);
  rise = scale * (r * sum) + (scale - 1.0);
}

/// The closed form of a derivative of exprel cancels near 0, so there its series is summed.
[[gnu::always_inline]] inline void mend_exprel(int k, const double* a, double* y) {
  const double least = std::max(0.125 * k * k, 1e-100);
  if (!has_square_outside(a, least * least, std::numeric_limits<double>::infinity())) {
    return;
  }
  std::array<double, width> sums{};
  for (const double term : std::views::reverse(exprel_terms[k])) {
#pragma GCC unroll 4
    for (Index i = 0; i < width; i += lane_count) {
      *lanes(&sums[i]) = *lanes(&sums[i]) * *lanes(a + i) + term;
    }
  }
  for (Index i = 0; i < width; ++i) {
    y[i] = std::abs(a[i]) < least ? sums[i] : y[i];
  }
}

/// The functions that are rational in x and e^x. The few points where that overflows are redone one by one.
[[gnu::always_inline]] inline void apply_exponential(const Instruction& in, double* slots) {
  double* y = slots + in.result * width;
  const double* a = slots + in.a * width;
#pragma GCC unroll 4
  for (Index g = 0; g < groups; ++g) {
    const Lanes x = lanes(a)[g];
    Lanes value;
    Lanes rise;
    exponential(in.op == Op::tanh ? 2 * x : x, value, rise);
    if (in.op == Op::exprel) {
      const Lanes power = value;
      const Lanes inverse = 1.0 / x;
      value = rise * inverse;
      for (int j = 1; j <= in.k; ++j) {
        value = (power - static_cast<double>(j) * value) * inverse;
      }
    } else if (in.op != Op::exp) {
      value = in.op == Op::tanh ? rise / (rise + 2.0) : 0.5 * (value + 1.0 / value);
    }
    lanes(y)[g] = value;
  }
  if (in.op == Op::exprel) {
    mend_exprel(in.k, a, y);
  }
  if (const double most = in.op == Op::tanh ? 350 : 700; has_square_outside(a, 0.0, most * most)) {
    for (Index i = 0; i < width; ++i) {
      y[i] = std::abs(a[i]) < most ? y[i] : apply_function(in, a[i], 0.0, 0.0);
    }
  }
}

}  // namespace

ARCFOLD_VECTORISED static void run_batch(const Instruction* in, const Instruction* end, double* slots) {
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
      case Op::tanh:
      case Op::cosh:
      case Op::exprel:
        in->k <= highest_exprel ? apply_exponential(*in, slots) : apply_to_each(*in, slots);
        break;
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

namespace {

/// The terms of order 1 to `Order` of one instruction's result, whose value is known.
template <int Order>
class HigherTerms {
 public:
  HigherTerms(double* slots, Index stride) : slots_(slots), stride_(stride) {}

  [[gnu::always_inline]] void compute(const Instruction& in) {
    switch (in.op) {
      case Op::add:
        each([&](int k, Index g) { at(in.result, k, g) = at(in.a, k, g) + at(in.b, k, g); });
        break;
      case Op::sub:
        each([&](int k, Index g) { at(in.result, k, g) = at(in.a, k, g) - at(in.b, k, g); });
        break;
      case Op::neg: each([&](int k, Index g) { at(in.result, k, g) = -at(in.a, k, g); }); break;
      case Op::mul: multiply(in); break;
      case Op::div: divide(in); break;
      default: write_derivatives(in) ? compose(in) : one_by_one(in);
    }
  }

 private:
  [[nodiscard, gnu::always_inline]] Lanes& at(Slot slot, int k, Index g) const {
    return lanes(slots_ + k * stride_ + slot * width)[g];
  }

  template <class Visit>
  [[gnu::always_inline]] static void each(Visit visit) {
#pragma GCC unroll 3
    for (int k = 1; k <= Order; ++k) {
#pragma GCC unroll 4
      for (Index g = 0; g < groups; ++g) {
        visit(k, g);
      }
    }
  }

  [[gnu::always_inline]] void multiply(const Instruction in) const {
    each([&](int k, Index g) __attribute__((always_inline)) {
      Lanes sum = at(in.a, 0, g) * at(in.b, k, g);
      for (int j = 1; j <= k; ++j) {
        sum += at(in.a, j, g) * at(in.b, k - j, g);
      }
      at(in.result, k, g) = sum;
    });
  }

  [[gnu::always_inline]] void divide(const Instruction in) const {
    each([&](int k, Index g) __attribute__((always_inline)) {
      Lanes sum = at(in.a, k, g);
      for (int j = 1; j <= k; ++j) {
        sum -= at(in.b, j, g) * at(in.result, k - j, g);
      }
      at(in.result, k, g) = sum / at(in.b, 0, g);
    });
  }

  [[nodiscard, gnu::always_inline]] Lanes& derivative(int k, Index g) {
    return lanes(&derivatives_[k * width])[g];
  }

  /// The derivatives of the commonest functions at their arguments. False for the others.
  [[gnu::always_inline]] bool write_derivatives(const Instruction in) {
    if (in.op == Op::exp) {
      each([&](int k, Index g) { derivative(k, g) = at(in.result, 0, g); });
    } else if (in.op == Op::powi) {
      each([&](int k, Index g) __attribute__((always_inline)) {
        Lanes product = Lanes{} + (k <= in.k ? 1.0 : 0.0);
        for (int j = 0; j < in.k; ++j) {
          product *= j < k ? Lanes{} + static_cast<double>(in.k - j) : at(in.a, 0, g);
        }
        derivative(k, g) = product;
      });
    } else if (in.op == Op::exprel) {
      std::copy_n(slots_ + in.a * width, width, derivatives_.begin());
      for (int k = 1; k <= Order; ++k) {
        const Instruction next{.op = in.op, .k = in.k + k, .result = k, .a = 0, .b = 0, .c = 0};
        execute_batch(std::span(&next, 1), derivatives_.data());
      }
    }
    return in.op == Op::exp || in.op == Op::powi || in.op == Op::exprel;
  }

  /// The chain rule, by Faà di Bruno's formula.
  [[gnu::always_inline]] void compose(const Instruction in) {
    each([&](int k, Index g) __attribute__((always_inline)) {
      const Lanes first = at(in.a, 1, g);
      Lanes sum = derivative(1, g) * at(in.a, k, g);
      if (k == 2) {
        sum += 0.5 * derivative(2, g) * first * first;
      } else if (k == 3) {
        sum += (derivative(2, g) * at(in.a, 2, g) + (1.0 / 6) * derivative(3, g) * first * first) * first;
      }
      at(in.result, k, g) = sum;
    });
  }

  void one_by_one(const Instruction& in) {
    Recurrences<double>& recurrences = recurrences_ ? *recurrences_ : recurrences_.emplace(Order + 1);
    using Series = Eigen::Matrix<double, Order + 1, 1>;
    for (Index i = 0; i < width; ++i) {
      const auto of = [&](Slot slot) {
        return Eigen::Map<Series, 0, Eigen::InnerStride<>>(slots_ + slot * width + i,
                                                           Eigen::InnerStride<>(stride_));
      };
      Series y;
      recurrences.run(in, y.data(), Series(of(in.a)).data(), Series(of(in.b)).data(),
                      Series(of(in.c)).data());
      of(in.result) = y;
    }
  }

  double* slots_;
  Index stride_;
  std::array<double, 4 * width>
      derivatives_{};  ///< Each order is a slot, and the first is free for the argument.
  std::optional<Recurrences<double>> recurrences_;
};

template <int Order>
[[gnu::always_inline]] inline void run_series(std::span<const Instruction> code, double* slots,
                                              Index stride) {
  HigherTerms<Order> terms(slots, stride);
  for (const Instruction& in : code) {
    execute_batch(std::span(&in, 1), slots);
    terms.compute(in);
  }
}

}  // namespace

ARCFOLD_VECTORISED static void run_batch_series(std::span<const Instruction> code, double* slots,
                                                Index stride, int order) {
  if (order == 1) {
    run_series<1>(code, slots, stride);
  } else if (order == 2) {
    run_series<2>(code, slots, stride);
  } else {
    run_series<3>(code, slots, stride);
  }
}

// The versioned functions stay private to this file, so that no declaration has to repeat their targets.

void execute_batch(std::span<const Instruction> code, double* slots) {
  run_batch(code.data(), code.data() + code.size(), slots);
}

void execute_batch_series(std::span<const Instruction> code, double* slots, Index stride, int order) {
  run_batch_series(code, slots, stride, order);
}

}  // namespace arcfold
