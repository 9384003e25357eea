#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arcfold/model.hpp"

namespace arcfold {

/// How a model file is read. docs/models.md describes the formats.
struct LoadOptions {
  bool as_xppaut = false;   ///< Where XPPAUT 6.11 departs from the usual sense of an .ode file, follow it.
  bool amounts = false;     ///< SBML species are amounts, not concentrations.
  std::string named_set{};  ///< A `set` of an .ode file, whose values replace the defaults.
};

/// Reads an .ode or SBML file, or else the catalogue model of that name.
///
/// Throws `std::invalid_argument`. A fault in a file reads "name.ode:LINE:COLUMN: what is wrong".
[[nodiscard]] Model load_model(const std::string& file_or_catalogue_name, const LoadOptions& options = {});

/// Reads `text` in the .ode format. `name` names the model, and stands for the file in messages.
[[nodiscard]] Model read_ode(std::string_view text, const std::string& name, const LoadOptions& options = {});

/// Reads `text` as an SBML document, by running the program arcfold-sbml that is built with the library.
[[nodiscard]] Model read_sbml(std::string_view text, const std::string& name,
                              const LoadOptions& options = {});

/// The names of the built-in models, in alphabetical order.
[[nodiscard]] std::vector<std::string> catalogue();

/// The built-in model of that name, even where a file has the same name.
[[nodiscard]] Model catalogue_model(const std::string& name, const LoadOptions& options = {});

/// The model with a parameter replaced by a formula in the other parameters, so that it follows them as they
/// are set or varied. The formula is in the notation of a model file. The parameter becomes an output, unless
/// the formula is a constant.
[[nodiscard]] Model tie_parameter(const Model& model, const std::string& parameter,
                                  const std::string& formula);

}  // namespace arcfold
