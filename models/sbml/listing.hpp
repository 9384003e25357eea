#pragma once

#include <string_view>

/// The text in which the translator, the only program that links libSBML, hands a model to the library.
///
/// After the heading, each line is a record "KIND LINE COLUMN REST", whose place is in the SBML file.
///
///     title, source, equation, warning, error   TEXT
///     refusal                                   ID FEATURE
///     species                                   NAME
///     meaning                                   NAME TEXT
///     state, parameter, constant, derived, variable, initial, output   NAME FORMULA
///     function                                  NAME ARITY FORMULA
///
/// A formula is in postfix order, with a space between terms: "#1.5" a number, "$x" a name, "@0" an
/// argument, "time", "2:f" a call with two operands, or the name of a built-in operation.
namespace arcfold::sbml {

inline constexpr std::string_view listing_heading = "arcfold listing 2\n";

}  // namespace arcfold::sbml
