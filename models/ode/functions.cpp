#include "models/ode/functions.hpp"

#include <algorithm>

#include "core/model/names.hpp"
#include "models/reading/builtins.hpp"
#include "models/reading/text.hpp"

namespace arcfold::ode {
namespace {

using namespace reading;

void refuse_if_known(const Program& program, const std::string& name, Place place) {
  const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, name) != names.end();
  };
  if (is_one_of({"delay", "del_shft"})) {
    program.diagnostics.out_of_scope(place, "delays", name);
  }
  if (is_one_of({"ran", "normal", "poisson"})) {
    program.diagnostics.out_of_scope(place, "noise", name);
  }
  if (is_one_of({"besselj", "bessely", "besseli", "lgamma", "ishift", "hom_bcs"})) {
    program.diagnostics.fail(place, "XPPAUT's function " + quote(name) + " is not supported");
  }
}

}  // namespace

void link_functions(Program& program) {
  for (Term& term : program.terms) {
    if (term.kind != Term::Kind::call || program.symbols[term.index].role == Role::function) {
      continue;
    }
    const std::string name = lower_case(program.symbols[term.index].name);
    if (const auto builtin = find_builtin(name)) {
      term.kind = Term::Kind::builtin;
      term.index = *builtin;
    } else if (program.symbols[term.index].role == Role::undeclared) {
      refuse_if_known(program, name, term.place);
    }
  }
}

}  // namespace arcfold::ode
