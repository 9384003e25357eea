#pragma once

#include <map>
#include <memory>

#include "proofs/algebra/evaluator.hpp"
#include "proofs/numbers/taylor_model.hpp"

namespace arcfold::proofs {

/// Taylor coefficients in time. Row i holds those of one quantity.
template <class T>
class SeriesTable {
 public:
  void resize(Index rows, int order) {
    width_ = order + 1;
    entries_.resize(rows * width_);
  }
  T* operator[](Index row) { return &entries_[row * width_]; }
  const T* operator[](Index row) const { return &entries_[row * width_]; }

 private:
  Index width_ = 0;
  std::vector<T> entries_;
};

/// The recurrences that give the Taylor series of the solution of x' = f(x), one coefficient after another.
class SolutionSeries {
 public:
  /// The state k is the leaf k.
  SolutionSeries(Graph& graph, std::span<const NodeId> rates);

  /// Fills the first rows of the table with the series of the states, from the given ones at time 0. Returns
  /// false unless the rates are analytic there. T is `Interval` or `TaylorModel`.
  template <class T>
  [[nodiscard]] bool expand(const std::vector<T>& start, int order, SeriesTable<T>& table) const;

 private:
  /// One step of the code. Its operands and its result are rows of the table.
  struct Rule {
    Evaluator::Step step;
    Index result = 0;
    /// For a quotient, a row for the reciprocal of the divisor. For a function, one for the derivative of its
    /// operand.
    Index spare = 0;
    Index slope = 0;  ///< For a function, the row of its derivative.
    bool a_is_constant = false;
    bool b_is_constant = false;
  };

  SolutionSeries(Graph& graph, std::span<const NodeId> rates, bool takes_taylor_models);

  template <class T>
  [[nodiscard]] bool begin(const Rule& rule, SeriesTable<T>& table) const;
  [[nodiscard]] static Interval compose(Op op, const Interval& a) { return image_under(op, a); }
  [[nodiscard]] TaylorModel compose(Op op, const TaylorModel& a) const;

  Index rows_ = 0;
  std::vector<Rule> rules_;
  std::vector<Index> rates_;
  /// For each function f, the system t' = 1, y' = f(t), whose series gives the derivatives of f.
  std::map<Op, std::shared_ptr<const SolutionSeries>> functions_;
};

}  // namespace arcfold::proofs
