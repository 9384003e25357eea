#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/json.hpp"
#include "arcfold/plot.hpp"
#include "arcfold/report.hpp"
#include "csv/files.hpp"
#include "files/convert.hpp"
#include "files/folder.hpp"
#include "text/printable.hpp"

namespace arcfold {

void write(const Result& result, const std::filesystem::path& folder) {
  std::vector<OutputFile> files = csv_files(result);
  files.push_back({"diagram.svg", to_svg(result)});
  files.push_back({"index.html", to_html(result)});
  files.push_back({"result.json", to_json(result)});
  report::replace_files(folder, files);
}

void plot(std::span<const Result> results, const std::filesystem::path& file, const PlotOptions& options) {
  const std::string extension = file.extension().string();
  if (extension == ".svg") {
    report::replace_file(file, to_svg(results, options));
  } else if (extension == ".pdf" || extension == ".png") {
    report::replace_file(file, report::convert_svg(to_svg(results, options), extension.substr(1)));
  } else if (extension == ".html" && results.size() == 1) {
    report::replace_file(file, to_html(results.front()));
  } else {
    const char* const cause = extension == ".html" ? "a page shows exactly one result"
                                                   : "a picture's name must end in .svg, .pdf, .png or .html";
    throw std::invalid_argument(fmt::format("{}: {}", printable(file.string()), cause));
  }
}

void plot(const Result& result, const std::filesystem::path& file, const PlotOptions& options) {
  plot({&result, 1}, file, options);
}

}  // namespace arcfold
