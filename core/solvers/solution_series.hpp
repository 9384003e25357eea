#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/graph/tape.hpp"

namespace arcfold {

/// The Taylor series in time of a solution of x' = f(x), from the tape of f.
///
/// The terms of order k of every quantity on the tape follow from those of lower order, and give the term
/// k + 1 of x. The recurrences are those of `Recurrences`, taken one order at a time.
/// Chains of sums and constant factors are merged beforehand, so only products and functions take time.
class SolutionSeries {
 public:
  static constexpr int highest_order = 20;
  /// Those above the order of the expansion are 0, up to a multiple of four.
  using Terms = std::array<double, highest_order + 4>;

  /// Whether each operation of the rates that depends on the states is analytic, and has a recurrence here.
  [[nodiscard]] static bool can_expand(const Tape& tape, Index states);

  /// u holds the free parameters after the states. Each rate is multiplied by its sign, which may be 0.
  SolutionSeries(const Tape& tape, std::span<const double> u, std::span<const double> signs);

  /// Evaluates the rates at a point, which becomes the start of the next expansion.
  void move_to(const double* x);
  [[nodiscard]] double rate(Index i) const { return signs_[i] * slots_[rates_[i]]; }

  /// Computes the terms up to this order, in powers of the time over `unit`.
  void expand(int order, double unit);
  [[nodiscard]] const Terms& state(Index i) const { return series_[i]; }

  /// Whether the series of the functions can be trusted for this many units of time. They show nothing of a
  /// steep part that an exponential or a sigmoid has yet to reach, and that of a root may run on through its
  /// zero.
  [[nodiscard]] bool functions_hold(int order, double units) const;

 private:
  /// A multiple of a series, by its position.
  struct Multiple {
    int series;
    double factor;
  };
  using Sum = std::vector<Multiple>;

  /// How the series y follows from earlier ones. An integral is y' = b a'. The others are y = a b, y = a / b,
  /// and the sum of the multiples from a up to b.
  struct Rule {
    enum Kind : std::uint8_t { sum, product, quotient, integral } kind;
    int y;
    int a;
    int b;
  };

  Slot literal(double value);
  Slot append(Op op, Slot a, Slot b = 0, std::int32_t k = 0);
  Slot slope_of(const Instruction& in);
  void add_rules(const Instruction& in);
  void add_sum(Slot result, Slot operand, double factor);
  int series_of(Slot slot);
  Rule sum_rule(int y, const Sum& sum);
  int new_series(Slot slot);
  template <int K>
  void add_order(double unit);

  std::vector<Instruction> code_;  ///< The tape's, and what the slopes of its functions need.
  std::vector<double> slots_;
  std::vector<Slot> rates_;
  std::vector<double> signs_;
  /// Each slot but for its term of order 0. The sum of a constant is empty.
  std::vector<Sum> sums_;
  std::vector<Terms> series_;
  std::vector<Slot> origins_;  ///< The slot that each series begins with.
  std::vector<Multiple> multiples_;
  std::vector<Rule> rules_;
  std::vector<Rule> rate_rules_;
  std::vector<int> steep_arguments_;
  std::vector<int> roots_;
};

}  // namespace arcfold
