#include "models/reading/size.hpp"

#include <algorithm>
#include <span>

#include "models/reading/check.hpp"
#include "models/reading/limits.hpp"

namespace arcfold::reading {
namespace {

/// Counts stop here, so that products of two cannot overflow.
constexpr std::int64_t too_many = limits::terms + 1;

class Counter {
 public:
  Counter(const Program& program, Expander& expander)
      : program_(program), expander_(expander), function_sizes_(program.declared(Role::function).size()) {
    for (const SymbolId id : functions_in_order(program)) {
      const Symbol& function = program.symbols[id];
      std::int64_t& size = function_sizes_[function.position];
      for_each_term(function.formula, [&](const Term& /*term*/, std::int64_t count) {
        size = std::min(size + count, too_many);
      });
    }
  }

  void add(Formula formula) {
    for_each_term(formula, [&](const Term& term, std::int64_t count) {
      total_ += count;
      program_.require_terms(total_, term.place);
    });
  }

 private:
  /// Visits each term with the number of terms that it becomes.
  template <class Visit>
  void for_each_term(Formula formula, const Visit& visit) {
    struct Run {
      std::int32_t end;
      std::int64_t repeats;
    };
    Run run{formula.end, 1};
    std::vector<Run> outer;
    for (std::int32_t at = formula.begin; at < formula.end; ++at) {
      for (; at == run.end; outer.pop_back()) {
        run = outer.back();
      }
      const Term& term = program_.terms[at];
      const bool is_call = term.kind == Term::Kind::call;
      visit(term, run.repeats * (1 + (is_call ? function_sizes_[program_.symbols[term.index].position] : 0)));
      if (term.kind == Term::Kind::sum) {
        outer.push_back(run);
        run = {at + 1 + term.count, std::min(run.repeats * summands(at), too_many)};
      }
    }
  }

  std::int64_t summands(std::int32_t sum) {
    const Term& term = program_.terms[sum];
    const auto is_plain = [&](const Term& part) {
      return part.kind == Term::Kind::literal || part.kind == Term::Kind::builtin ||
             (part.kind == Term::Kind::name && program_.symbols[part.index].role != Role::undeclared);
    };
    if (!std::ranges::all_of(std::span(program_.terms).subspan(sum - term.index, term.index), is_plain)) {
      return 1;
    }
    return expander_.count_summands({sum - term.index, sum}, term.place);
  }

  const Program& program_;
  Expander& expander_;
  std::vector<std::int64_t> function_sizes_;
  std::int64_t total_ = 0;
};

}  // namespace

void check_size(const Program& program, Expander& expander) {
  Counter counter(program, expander);
  for (const Symbol& symbol : program.symbols) {
    if (symbol.role != Role::function) {
      counter.add(symbol.formula);
      counter.add(symbol.initial);
    }
  }
  for (const auto& output : program.outputs) {
    counter.add(output.formula);
  }
}

}  // namespace arcfold::reading
