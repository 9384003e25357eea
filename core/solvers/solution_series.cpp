#include "core/solvers/solution_series.hpp"

#include <utility>

#include "core/graph/execute.hpp"

namespace arcfold {

bool SolutionSeries::can_expand(const Tape& tape, Index states) {
  using enum Op;
  constexpr std::array known{add, sub, mul, div, neg, powi, sqrt, exp, log, sin, cos, atan, tanh};
  std::vector<bool> varies(tape.slots + 1);
  std::fill_n(varies.begin(), states, true);
  return std::ranges::all_of(tape.head(), [&](const Instruction& in) {
    const bool varies_second = arity(in.op) > 1 && varies[in.b];
    varies[in.result] = varies[in.a] || varies_second || (arity(in.op) > 2 && varies[in.c]);
    return !varies[in.result] || std::ranges::count(known, in.op) > 0 || (in.op == pow && !varies_second);
  });
}

SolutionSeries::SolutionSeries(const Tape& tape, std::span<const double> u, std::span<const double> signs)
    : code_(tape.head().begin(), tape.head().end()),
      slots_(prepare_slots<double>(tape)),
      rates_(tape.outputs.begin(), tape.outputs.begin() + std::ssize(signs)),
      signs_(signs.begin(), signs.end()),
      sums_(slots_.size()) {
  std::ranges::copy(u.first(tape.inputs), slots_.begin());
  for (Slot i = 0; i < std::ssize(signs); ++i) {
    new_series(i);
    if (signs[i] == 0) {
      sums_[i].clear();
    }
  }
  for (const Instruction& in : tape.head()) {
    add_rules(in);
  }
  for (int i = 0; i < std::ssize(signs); ++i) {
    Sum rate = signs[i] == 0 ? Sum{} : sums_[rates_[i]];
    for (Multiple& multiple : rate) {
      multiple.factor *= signs[i];
    }
    rate_rules_.push_back(sum_rule(i, rate));
  }
}

int SolutionSeries::new_series(Slot slot) {
  const auto position = static_cast<int>(series_.size());
  series_.emplace_back();
  origins_.push_back(slot);
  sums_[slot] = {{position, 1.0}};
  return position;
}

SolutionSeries::Rule SolutionSeries::sum_rule(int y, const Sum& sum) {
  const auto first = static_cast<int>(multiples_.size());
  multiples_.insert(multiples_.end(), sum.begin(), sum.end());
  return {Rule::sum, y, first, static_cast<int>(multiples_.size())};
}

/// A slot gets a series of its own only when a product or a function needs it.
int SolutionSeries::series_of(Slot slot) {
  const Sum sum = sums_[slot];
  if (sum.size() == 1 && origins_[sum.front().series] == slot) {
    return sum.front().series;
  }
  const int y = new_series(slot);
  rules_.push_back(sum_rule(y, sum));
  if (sum.empty()) {
    sums_[slot].clear();
  }
  return y;
}

void SolutionSeries::add_sum(Slot result, Slot operand, double factor) {
  // A long sum may be used many times, so it is computed once and not copied.
  if (constexpr std::size_t longest = 6; sums_[operand].size() > longest) {
    series_of(operand);
  }
  for (const auto [series, own] : sums_[operand]) {
    Sum& sum = sums_[result];
    const auto known = std::ranges::find(sum, series, &Multiple::series);
    (known == sum.end() ? sum.emplace_back(Multiple{series, 0.0}) : *known).factor += factor * own;
  }
}

Slot SolutionSeries::literal(double value) {
  slots_.push_back(value);
  sums_.emplace_back();
  return static_cast<Slot>(slots_.size() - 1);
}

Slot SolutionSeries::append(Op op, Slot a, Slot b, std::int32_t k) {
  const Slot result = literal(0.0);
  const Instruction in{.op = op, .k = k, .result = result, .a = a, .b = b, .c = 0};
  code_.push_back(in);
  add_rules(in);
  return result;
}

/// The derivative of a function at its argument. The function has its series by now.
Slot SolutionSeries::slope_of(const Instruction& in) {
  using enum Op;
  const Slot y = in.result;
  switch (in.op) {
    case exp: return y;
    case log: return append(div, literal(1.0), in.a);
    case sqrt: return append(div, literal(0.5), y);
    case pow: return append(mul, in.b, append(div, y, in.a));
    case tanh: return append(sub, literal(1.0), append(mul, y, y));
    case atan: return append(div, literal(1.0), append(add, literal(1.0), append(mul, in.a, in.a)));
    default: break;
  }
  // The sine and the cosine are each other's slopes, so the second one is finished here.
  const Slot other = literal(0.0);
  code_.push_back({.op = in.op == sin ? cos : sin, .k = 0, .result = other, .a = in.a, .b = 0, .c = 0});
  const int back = series_of(in.op == sin ? append(neg, y) : y);
  rules_.push_back({Rule::integral, new_series(other), series_of(in.a), back});
  return in.op == sin ? other : append(neg, other);
}

void SolutionSeries::add_rules(const Instruction& in) {
  using enum Op;
  execute<double>(std::span(&in, 1), slots_.data());
  const bool is_a_fixed = sums_[in.a].empty();
  const bool is_b_fixed = arity(in.op) < 2 || sums_[in.b].empty();
  if (is_a_fixed && is_b_fixed) {
    return;
  }
  if (in.op == add || in.op == sub) {
    add_sum(in.result, in.a, 1.0);
    add_sum(in.result, in.b, in.op == add ? 1.0 : -1.0);
  } else if (in.op == neg) {
    add_sum(in.result, in.a, -1.0);
  } else if (in.op == mul && is_a_fixed) {
    add_sum(in.result, in.b, slots_[in.a]);
  } else if ((in.op == mul || in.op == div) && is_b_fixed) {
    add_sum(in.result, in.a, in.op == mul ? slots_[in.b] : 1 / slots_[in.b]);
  } else if (in.op == mul || in.op == div) {
    const int a = series_of(in.a);
    const int b = series_of(in.b);
    rules_.push_back({in.op == mul ? Rule::product : Rule::quotient, new_series(in.result), a, b});
  } else if (in.op == powi) {
    // Whole powers are taken by squaring, since the slope of a power has no series where its base is 0.
    const auto power = [&](std::int32_t k) { return k == 1 ? in.a : append(powi, in.a, 0, k); };
    const int a = series_of(power(in.k % 2 == 0 ? in.k / 2 : in.k - 1));
    const int b = in.k % 2 == 0 ? a : series_of(in.a);
    rules_.push_back({Rule::product, new_series(in.result), a, b});
  } else {
    const int a = series_of(in.a);
    const std::size_t position = rules_.size();
    rules_.push_back({Rule::integral, new_series(in.result), a, 0});
    const int slope = series_of(slope_of(in));
    rules_[position].b = slope;
    if (in.op == exp || in.op == tanh) {
      steep_arguments_.push_back(a);
    } else if (in.op == sqrt || in.op == pow) {
      roots_.push_back(rules_[position].y);
    }
  }
}

void SolutionSeries::move_to(const double* x) {
  std::copy_n(x, rates_.size(), slots_.begin());
  execute(code_, slots_.data());
}

/// Each order waits for the one before, so every sum takes its terms of order K last.
template <int K>
void SolutionSeries::add_order(double unit) {
  Terms* const series = series_.data();
  const auto sum_of = [&](const Rule& rule) {
    double sum = 0.0;
    for (int j = rule.a; j < rule.b; ++j) {
      sum += multiples_[j].factor * series[multiples_[j].series][K];
    }
    return sum;
  };
  for (const Rule& rule : rules_) {
    Terms& y = series[rule.y];
    if (rule.kind == Rule::sum) {
      y[K] = sum_of(rule);
      continue;
    }
    const Terms& a = series[rule.a];
    const Terms& b = series[rule.b];
    // The sum of term(j) for 0 < j < K, from the middle outward, where the terms are newest.
    const auto inner = [](auto term) {
      double sum = K % 2 == 0 ? term(K / 2) : 0.0;
#pragma GCC unroll highest_order
      for (int j = (K - 1) / 2; j > 0; --j) {
        sum += term(j) + term(K - j);
      }
      return sum;
    };
    if (rule.kind == Rule::product) {
      y[K] = inner([&](int j) { return a[j] * b[K - j]; }) + (a[K] * b[0] + a[0] * b[K]);
    } else if (rule.kind == Rule::quotient) {
      y[K] = (a[K] - (inner([&](int j) { return y[j] * b[K - j]; }) + y[0] * b[K])) * (1 / b[0]);
    } else {
      y[K] = inner([&](int j) { return j * a[j] * b[K - j]; }) * (1.0 / K) + a[K] * b[0];
    }
  }
  for (const Rule& rule : rate_rules_) {
    series[rule.y][K + 1] = sum_of(rule) * (unit * (1.0 / (K + 1)));
  }
}

void SolutionSeries::expand(int order, double unit) {
  for (std::size_t k = 0; k < series_.size(); ++k) {
    series_[k][0] = slots_[origins_[k]];
  }
  for (Index i = 0; i < std::ssize(rates_); ++i) {
    series_[i][1] = signs_[i] == 0 ? 0.0 : unit * rate(i);
  }
  [&]<int... K>(std::integer_sequence<int, K...> /*orders*/) {
    ((K + 1 < order ? add_order<K + 1>(unit) : void()), ...);
  }(std::make_integer_sequence<int, highest_order - 1>());
}

/// A steep function's argument may move by 3, and by half its distance from 0 besides. A root may fall to a
/// tenth.
bool SolutionSeries::functions_hold(int order, double units) const {
  // The sum of what `part` takes of each term after the first bounds the change at any time on the way.
  const auto bound = [&](const Terms& terms, auto part) {
    double sum = 0.0;
    for (int k = order - 1; k > 0; --k) {
      sum = (sum + part(terms[k])) * units;
    }
    return sum;
  };
  const auto moves_little = [&](int a) {
    return bound(series_[a], [](double term) { return std::abs(term); }) <= 3 + std::abs(series_[a][0]) / 2;
  };
  const auto may_vanish = [&](int y) {
    return bound(series_[y], [&](double term) { return std::max(-term / series_[y][0], 0.0); }) > 0.9;
  };
  return std::ranges::all_of(steep_arguments_, moves_little) && std::ranges::none_of(roots_, may_vanish);
}

}  // namespace arcfold
