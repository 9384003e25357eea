// arcfold-sbml amounts|concentrations: reads an SBML document in UTF-8 from standard input, and writes its
// listing. The arcfold library runs it.

#include <algorithm>
#include <iostream>
#include <memory>
#include <sstream>

#include <fmt/core.h>
#include <sbml/SBMLDocument.h>
#include <sbml/SBMLReader.h>
#include <sbml/extension/SBasePlugin.h>

#include "models/sbml/listing.hpp"
#include "models/sbml/translator/markup.hpp"
#include "models/sbml/translator/records.hpp"
#include "models/sbml/translator/translation.hpp"

namespace arcfold::sbml {
namespace {

/// The text with a declaration that libSBML recognises, and with every line where it was.
std::string with_plain_declaration(std::string text) {
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start != std::string::npos && text.compare(start, 5, "<?xml") == 0) {
    const std::size_t end = std::min(text.find("?>", start), text.size() - 2) + 2;
    const auto lines = std::count(text.data() + start, text.data() + end, '\n');
    text.replace(start, end - start, lines, '\n');
  }
  return R"(<?xml version="1.0" encoding="UTF-8"?>)" + text;
}

/// An entity can name another file or grow without bound, and SBML needs none.
void forbid_entities(const std::string& text) {
  if (const std::size_t at = text.find("<!ENTITY"); at != std::string::npos) {
    const auto line = static_cast<unsigned>(std::count(text.data(), text.data() + at, '\n') + 1);
    throw Rejection(record("error", line, 1, "XML entities are not supported"));
  }
}

/// Faults in notes, annotations and layouts leave the equations as they are.
bool spoils_equations(const SBMLError& error) {
  const unsigned id = error.getErrorId();
  const bool is_in_prose = (id >= MissingAnnotationNamespace && id <= MultipleAnnotations) ||
                           (id >= NotesNotInXHTMLNamespace && id <= OnlyOneNotesElementAllowed);
  const bool is_in_package = !error.getPackage().empty() && error.getPackage() != "core";
  return (error.isError() || error.isFatal()) && !is_in_prose && !is_in_package;
}

void require_valid(SBMLDocument& document) {
  // A required package changes the meaning of the model. libSBML counts some of Level 3's core as one.
  for (unsigned i = 0; i < document.getNumPlugins() && document.getLevel() >= 3; ++i) {
    const std::string& package = document.getPlugin(i)->getPackageName();
    if (package != "l3v2extendedmath" && document.getPackageRequired(package)) {
      fail(document, "the SBML package '{}' is not supported", package);
    }
  }
  for (unsigned i = 0; i < document.getNumErrors(); ++i) {
    if (const SBMLError& error = *document.getError(i); spoils_equations(error)) {
      fail(error, "this is not valid SBML: {}", error.getMessage());
    }
  }
  if (document.getModel() == nullptr) {
    fail(document, "the document has no model");
  }
}

std::string records_of(const std::string& text, bool amounts) {
  try {
    forbid_entities(text);
    const std::string declared = with_plain_declaration(text);
    const std::unique_ptr<SBMLDocument> document(SBMLReader().readSBMLFromString(declared));
    require_valid(*document);
    require_sound_markup(declared);
    return translate(*document->getModel(), amounts);
  } catch (const Rejection& rejection) {
    return rejection.what();
  } catch (const std::exception& error) {
    return record("error", 1, 1, fmt::format("libSBML failed: {}", error.what()));
  }
}

}  // namespace
}  // namespace arcfold::sbml

int main(int count, char** arguments) {
  if (count != 2) {
    std::cerr << "usage: arcfold-sbml amounts|concentrations < model.xml\n";
    return 2;
  }
  std::ios::sync_with_stdio(false);
  std::ostringstream text;
  text << std::cin.rdbuf();
  std::cout << arcfold::sbml::listing_heading
            << arcfold::sbml::records_of(text.str(), std::string_view(arguments[1]) == "amounts");
  return std::cout.flush() ? 0 : 1;
}
