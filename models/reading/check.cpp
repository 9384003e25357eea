#include "models/reading/check.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/model/names.hpp"
#include "models/reading/builtins.hpp"
#include "models/reading/text.hpp"

namespace arcfold::reading {
namespace {

void check_arity(const Program& program, const Term& term, std::string_view name, std::int32_t arity) {
  if (term.count != arity) {
    program.diagnostics.fail(term.place, fmt::format("{} takes {} argument{}, not {}", quote(name), arity,
                                                     arity == 1 ? "" : "s", term.count));
  }
}

void check_value(const Program& program, const Term& term) {
  const Symbol& symbol = program.symbols[term.index];
  if (symbol.role == Role::function) {
    program.diagnostics.fail(term.place, quote(symbol.name) + " is a function, and needs its arguments");
  }
  if (symbol.role == Role::undeclared) {
    fail_undefined(program, symbol, term.place);
  }
}

bool may_be_missing_element(const Symbol& symbol) {
  return symbol.role == Role::undeclared && is_digit(symbol.name.back());
}

void check_call(const Program& program, const Term& term) {
  const Symbol& symbol = program.symbols[term.index];
  if (symbol.role == Role::undeclared) {
    auto known = program.names({Role::function});
    for (const Builtin& builtin : builtins()) {
      if (builtin.name[0] >= 'a' && builtin.name[0] <= 'z') {
        known.emplace_back(builtin.name);
      }
    }
    program.diagnostics.fail(term.place,
                             "there is no function " + quote(symbol.name) + suggestion(symbol.name, known));
  }
  if (symbol.role != Role::function) {
    program.diagnostics.fail(term.place, quote(symbol.name) + " is not a function; is a '*' missing?");
  }
  check_arity(program, term, symbol.name, symbol.arity);
}

}  // namespace

void fail_undefined(const Program& program, const Symbol& symbol, Place place) {
  const bool is_output = std::ranges::any_of(program.outputs, [&](const Program::Output& output) {
    return program.model.ignores_case && lower_case(output.name) == lower_case(symbol.name);
  });
  if (is_output) {
    program.diagnostics.fail(place, quote(symbol.name) + " is only an output, so formulas cannot use it");
  }
  const auto known =
      program.names({Role::parameter, Role::state, Role::variable, Role::derived, Role::constant});
  program.diagnostics.fail(place, quote(symbol.name) + " is not defined" + suggestion(symbol.name, known));
}

void check_names(const Program& program) {
  std::int32_t branch_left = 0;  // The terms to come that lie in a branch of a conditional.
  for (const Term& term : program.terms) {
    const bool is_in_branch = branch_left > 0;
    branch_left -= is_in_branch ? 1 : 0;
    if (term.kind == Term::Kind::then || term.kind == Term::Kind::otherwise) {
      branch_left = std::max(branch_left, term.count);
    } else if (term.kind == Term::Kind::name || term.kind == Term::Kind::shift) {
      if (!is_in_branch || !may_be_missing_element(program.symbols[term.index])) {
        check_value(program, term);
      }
    } else if (term.kind == Term::Kind::call) {
      check_call(program, term);
    } else if (term.kind == Term::Kind::builtin) {
      check_arity(program, term, builtins()[term.index].name, builtins()[term.index].arity);
    }
  }
}

std::vector<SymbolId> functions_in_order(const Program& program) {
  enum class Seen { not_yet, under_way, done };
  std::vector<Seen> seen(program.declared(Role::function).size(), Seen::not_yet);
  std::vector<SymbolId> order;
  std::vector<std::pair<SymbolId, Formula>> path;
  const auto enter = [&](SymbolId id) {
    if (const Symbol& function = program.symbols[id]; seen[function.position] == Seen::not_yet) {
      seen[function.position] = Seen::under_way;
      path.emplace_back(id, function.formula);
    }
  };
  for (const SymbolId root : program.declared(Role::function)) {
    for (enter(root); !path.empty();) {
      auto& [id, rest] = path.back();
      if (rest.empty()) {
        seen[program.symbols[id].position] = Seen::done;
        order.push_back(id);
        path.pop_back();
      } else if (const Term& term = program.terms[rest.begin++]; term.kind == Term::Kind::call) {
        if (const Symbol& callee = program.symbols[term.index]; seen[callee.position] == Seen::under_way) {
          program.diagnostics.fail(term.place, "the function " + quote(callee.name) + " calls itself");
        }
        enter(term.index);
      }
    }
  }
  return order;
}

}  // namespace arcfold::reading
