#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "arcfold/inspect.hpp"
#include "arcfold/report.hpp"
#include "commands.hpp"
#include "terminal.hpp"
#include "text/printable.hpp"

namespace arcfold::cli {
namespace {

using Json = nlohmann::ordered_json;
using Quantities = std::vector<Inspection::Quantity>;

Json as_json(const Quantities& quantities) {
  Json list = Json::array();
  for (const auto& [name, value, meaning] : quantities) {
    list.push_back({{"name", name}, {"value", value}, {"meaning", meaning}});
  }
  return list;
}

Json as_json(const std::vector<Range>& ranges) {
  Json object = Json::object();
  for (const auto& [name, lower, upper] : ranges) {
    object[name] = {lower, upper};
  }
  return object;
}

Json as_json(const Inspection& seen) {
  return {{"name", seen.model.name},
          {"title", seen.model.title},
          {"source", seen.model.source},
          {"states", as_json(seen.states)},
          {"parameters", as_json(seen.parameters)},
          {"equations", seen.model.equations},
          {"outputs", seen.outputs},
          {"vary", as_json(seen.vary)},
          {"box", as_json(seen.box)},
          {"conserved", seen.conserved},
          {"invariant_planes", seen.invariant_planes},
          {"kinks", seen.kinks},
          {"autonomous", seen.autonomous},
          {"warnings", seen.warnings}};
}

void print_json(const std::string& key, Json content) {
  print(Json{{"format", 1}, {key, std::move(content)}}.dump(1, ' ', false, Json::error_handler_t::replace) +
        "\n");
}

std::vector<std::string> as_lines(const Quantities& quantities) {
  std::vector<std::string> lines;
  std::size_t width = 0;
  for (const auto& quantity : quantities) {
    width = std::max(width, lines.emplace_back(fmt::format("{} = {}", quantity.name, quantity.value)).size());
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!quantities[i].meaning.empty()) {
      lines[i] = fmt::format("{:{}}   {}", lines[i], width, quantities[i].meaning);
    }
  }
  return lines;
}

std::vector<std::string> as_lines(const std::vector<Range>& ranges) {
  std::vector<std::string> lines;
  lines.reserve(ranges.size());
  for (const auto& [name, lower, upper] : ranges) {
    lines.push_back(fmt::format("{}={}:{}", name, lower, upper));
  }
  return lines;
}

std::string section(std::string_view heading, const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : fmt::format("\n{}\n", heading);
  for (const std::string& line : lines) {
    text += "  " + printable(line) + "\n";
  }
  return text;
}

std::string as_text(const Inspection& seen) {
  const ModelSummary& model = seen.model;
  return printable(model.title.empty() ? model.name : model.name + ": " + model.title) + "\n" +
         (model.source.empty() ? "" : "Source: " + printable(model.source) + "\n") +
         section("Equations", model.equations) +
         section("States, with their start values", as_lines(seen.states)) +
         section("Parameters", as_lines(seen.parameters)) + section("Extra outputs", seen.outputs) +
         section("Default range", as_lines(seen.vary)) + section("Box", as_lines(seen.box)) +
         section("Conserved totals", seen.conserved) +
         section("States that stay at zero once they are there", seen.invariant_planes) +
         section("Terms that are not smooth", seen.kinks) +
         (seen.autonomous ? ""
                          : "\nThe equations use the time t. To do more than simulate them, freeze it with "
                            "--set t=VALUE.\n");
}

}  // namespace

int run_inspect(const Arguments& arguments) {
  const Inspection seen = inspect(load_model(arguments.model, arguments.load), to_options(arguments));
  for (const std::string& warning : seen.warnings) {
    complain("warning: " + warning);
  }
  if (arguments.json) {
    print_json("model", as_json(seen));
  } else {
    print(as_text(seen));
  }
  return success;
}

int run_models(const Arguments& arguments) {
  if (!arguments.model.empty()) {
    return run_inspect(arguments);
  }
  Json list = Json::array();
  std::string text;
  for (const std::string& name : catalogue()) {
    const Inspection seen = inspect(catalogue_model(name));
    list.push_back(as_json(seen));
    text += fmt::format("{0:24}{1}\n{4:24}{2}\n{4:24}default range {3}\n", name, seen.model.title,
                        seen.model.source, fmt::join(as_lines(seen.vary), ", "), "");
  }
  if (arguments.json) {
    print_json("models", std::move(list));
  } else {
    print(
        text +
        "\n'arcfold models NAME' shows the equations, the meaning of the parameters, and the default box.\n");
  }
  return success;
}

}  // namespace arcfold::cli
