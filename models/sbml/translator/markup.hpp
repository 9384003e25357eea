#pragma once

#include <string>

namespace arcfold::sbml {

/// Rejects what libSBML would drop or cut short without a word: a number such as <cn>0,5</cn>, text between
/// elements, and MathML elements that are out of place. The document must be well-formed XML.
void require_sound_markup(const std::string& document);

}  // namespace arcfold::sbml
