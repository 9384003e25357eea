#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <limits>
#include <stdexcept>
#include <system_error>

#include <fmt/core.h>

#include "arcfold/json.hpp"
#include "results/json/format.hpp"
#include "results/json/node.hpp"
#include "results/text/printable.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

using json::Node;

/// A node and the way to it, which is spelt out only for a message.
struct Place {
  const Node* node = nullptr;
  const Place* parent = nullptr;
  std::string_view key{};
  std::size_t index = 0;

  [[nodiscard]] std::string path() const {
    if (parent == nullptr) {
      return "result";
    }
    return parent->path() + (key.empty() ? fmt::format("[{}]", index) : "." + printable(key));
  }

  void expect(bool condition, std::string_view complaint) const {
    if (!condition) {
      throw std::invalid_argument(fmt::format("{} {}", path(), complaint));
    }
  }

  template <class Content>
  [[nodiscard]] const Content& as(std::string_view complaint) const {
    expect(std::holds_alternative<Content>(node->content), complaint);
    return std::get<Content>(node->content);
  }

  [[nodiscard]] const Node::Object& members() const { return as<Node::Object>("is not an object"); }
  [[nodiscard]] Place at(const json::Member& member) const { return {&member.value, this, member.key}; }
};

/// Version 0.1 did not record which cycles it sought, but that follows from what it was asked. At fixed
/// parameters and with more than two states it simulated, which finds only stable cycles.
void infer_cycles_sought(Result& result) {
  const bool is_diagram = result.analysis == "diagram";
  const bool has_sought = is_diagram ? find_value(result.settings.options, "cycles") == 1.0
                                     : result.analysis == "cycles" || result.analysis == "portrait";
  if (!has_sought || result.status == Status::interrupted) {
    return;
  }
  const CyclesSought at_a_point = result.model.states.size() > 2 ? CyclesSought::stable : CyclesSought::all;
  const auto tells_of_families = [](const std::string& step) {
    return step.starts_with("The families of cycles for");
  };
  result.cycles_sought =
      is_diagram || std::ranges::any_of(result.search, tells_of_families) ? CyclesSought::all : at_a_point;
  for (Regime& region : result.regions) {
    region.cycles_sought = at_a_point;
  }
}

/// One overload of `read` for each type in a result. Keys that it does not know are passed over, since later
/// versions may add some.
struct ResultReader {
  template <class Value>
  static bool optional(const Place& object, std::string_view key, Value& value) {
    const Node::Object& members = object.members();
    const auto found = std::ranges::find(members, key, &json::Member::key);
    if (found == members.end()) {
      return false;
    }
    read(object.at(*found), value);
    return true;
  }

  template <class Value>
  static void required(const Place& object, std::string_view key, Value& value) {
    if (!optional(object, key, value)) {
      object.expect(false, fmt::format("has no \"{}\"", key));
    }
  }

  template <class Item>
  static void read(const Place& place, std::vector<Item>& items) {
    const auto& array = place.as<Node::Array>("is not a list");
    items.reserve(array.size());
    for (std::size_t i = 0; i < array.size(); ++i) {
      read(Place{.node = &array[i], .parent = &place, .index = i}, items.emplace_back());
    }
  }

  template <class Item>
  static void read(const Place& place, std::array<Item, 2>& pair) {
    const auto& array = place.as<Node::Array>("is not a list");
    place.expect(array.size() == 2, "does not have two items");
    for (std::size_t i = 0; i < 2; ++i) {
      read(Place{.node = &array[i], .parent = &place, .index = i}, pair.at(i));
    }
  }

  template <class Value>
  static void read(const Place& place, std::optional<Value>& value) {
    read(place, value.emplace());
  }

  static void read(const Place& place, bool& value) { value = place.as<bool>("is not true or false"); }
  static void read(const Place& place, std::string& value) { value = place.as<std::string>("is not text"); }
  static void read(const Place& place, double& value) {
    value = place.as<Node::Number>("is not a number").value;
  }

  static void read(const Place& place, std::size_t& position) {
    double value = 0.0;
    read(place, value);
    place.expect(value >= 0 && value < 0x1p53 && value == std::floor(value), "is not a position in a list");
    position = static_cast<std::size_t>(value);
  }

  static void read(const Place& place, std::complex<double>& value) {
    std::array<double, 2> parts{};
    read(place, parts);
    value = {parts[0], parts[1]};
  }

  static void read(const Place& place, Values& values) {
    for (const json::Member& member : place.members()) {
      const Place item = place.at(member);
      const auto& number = item.as<Node::Number>("is not a number");
      values.push_back({member.key, number.value, number.digits});
    }
  }

  static void read(const Place& place, Table& table) {
    for (const json::Member& member : place.members()) {
      read(place.at(member), table.emplace_back(Column{member.key}).values);
      place.expect(table.back().values.size() == table.front().values.size(),
                   "has columns of unequal length");
    }
  }

  static void read(const Place& place, Range& range) {
    required(place, "name", range.name);
    required(place, "lower", range.lower);
    required(place, "upper", range.upper);
    // fmax and fmin pass over a NaN.
    range.lower = std::fmax(range.lower, -infinity);
    range.upper = std::fmin(range.upper, infinity);
  }

  static void read(const Place& place, Cycle& cycle) {
    required(place, "period", cycle.period);
    required(place, "multiplier", cycle.multiplier);
    required(place, "stable", cycle.stable);
    required(place, "min", cycle.min);
    required(place, "max", cycle.max);
    optional(place, "multipliers", cycle.multipliers);
    optional(place, "trivial_multiplier_error", cycle.trivial_multiplier_error);
    optional(place, "error", cycle.error);
    optional(place, "orbit", cycle.orbit);
    optional(place, "unreachable", cycle.unreachable);
  }

  static void read(const Place& place, Equilibrium& equilibrium) {
    required(place, "state", equilibrium.state);
    required(place, "kind", equilibrium.kind);
    optional(place, "eigenvalues", equilibrium.eigenvalues);
    optional(place, "proved", equilibrium.proved);
    optional(place, "unreachable", equilibrium.unreachable);
  }

  static void read(const Place& place, Regime& regime) {
    required(place, "parameters", regime.parameters);
    required(place, "equilibria", regime.equilibria);
    required(place, "cycles", regime.cycles);
    optional(place, "complete", regime.complete);
    optional(place, "cycles_sought", regime.cycles_sought);
  }

  static void read(const Place& place, CyclesSought& sought) {
    const auto* const found = std::ranges::find(json::sought_names, place.as<std::string>("is not text"));
    place.expect(found != json::sought_names.end(), R"(is not "none", "stable" or "all")");
    sought = static_cast<CyclesSought>(found - json::sought_names.begin());
  }

  static void read(const Place& place, PointType& type) {
    const auto known = point_type(place.as<std::string>("is not text"));
    place.expect(known.has_value(), "is not a type of special point");
    type = *known;
  }

  static void read(const Place& place, SpecialPoint& point) {
    required(place, "type", point.type);
    required(place, "parameters", point.parameters);
    optional(place, "state", point.state);
    optional(place, "kind", point.kind);
    optional(place, "criticality", point.criticality);
    optional(place, "note", point.note);
    optional(place, "unreachable", point.unreachable);
    optional(place, "eigenvalues", point.eigenvalues);
    optional(place, "cycle", point.cycle);
    optional(place, "nested_cycles", point.nested_cycles);
    for (const auto& [key, node] : place.members()) {
      if (const auto* const number = std::get_if<Node::Number>(&node.content)) {
        point.coefficients.push_back({key, number->value, number->digits});
      }
    }
  }

  static void read(const Place& place, Mark& mark) {
    required(place, "row", mark.row);
    required(place, "point", mark.point);
  }

  static void read(const Place& place, Branch& branch) {
    std::array<std::string, 2> reasons;
    std::array<std::string, 2> details;
    required(place, "kind", branch.kind);
    required(place, "ends", reasons);
    optional(place, "end_details", details);
    branch.ends = {BranchEnd{reasons[0], details[0]}, BranchEnd{reasons[1], details[1]}};
    required(place, "columns", branch.columns);
    optional(place, "marks", branch.marks);
    optional(place, "spectra", branch.spectra);
    optional(place, "orbits", branch.orbits);
    optional(place, "unreachable", branch.unreachable);

    const std::size_t rows = branch.columns.empty() ? 0 : branch.columns.front().values.size();
    place.expect(branch.spectra.empty() || branch.spectra.size() == rows, "lacks one spectrum for each row");
    place.expect(branch.orbits.empty() || branch.orbits.size() == rows, "lacks one orbit for each row");
    for (const Mark& mark : branch.marks) {
      place.expect(mark.row < rows, "marks a row that it does not have");
    }
  }

  static void read(const Place& place, ModelSummary& model) {
    required(place, "name", model.name);
    required(place, "states", model.states);
    optional(place, "dimension", model.dimension);
    optional(place, "norms", model.norms);
    optional(place, "title", model.title);
    optional(place, "source", model.source);
    optional(place, "parameters", model.parameters);
    optional(place, "equations", model.equations);
  }

  static void read(const Place& place, Settings& settings) {
    optional(place, "vary", settings.vary);
    optional(place, "box", settings.box);
    optional(place, "from", settings.from);
    optional(place, "options", settings.options);
    optional(place, "command_line", settings.command_line);
  }

  static void read(const Place& place, Status& status) {
    const auto* const found = std::ranges::find(json::status_names, place.as<std::string>("is not text"));
    place.expect(found != json::status_names.end(), "is not a known status");
    status = static_cast<Status>(found - json::status_names.begin());
  }

  static void check_format(const Place& root) {
    std::optional<double> format;
    if (!std::holds_alternative<Node::Object>(root.node->content) || !optional(root, "format", format)) {
      throw std::invalid_argument("it has no \"format\" key");
    }
    if (*format != json::format_version) {
      throw std::invalid_argument(
          fmt::format("it has format {}, and this version reads format {}", *format, json::format_version));
    }
  }

  static void read(const Place& root, Result& result) {
    check_format(root);
    required(root, "analysis", result.analysis);
    required(root, "model", result.model);
    required(root, "settings", result.settings);
    required(root, "complete", result.complete);
    required(root, "warnings", result.warnings);
    required(root, "points", result.points);
    required(root, "equilibria", result.equilibria);
    required(root, "cycles", result.cycles);
    required(root, "branches", result.branches);
    optional(root, "version", result.version);
    optional(root, "status", result.status);
    optional(root, "search", result.search);
    optional(root, "unresolved", result.unresolved);
    optional(root, "regions", result.regions);
    optional(root, "columns", result.columns);
    if (!optional(root, "cycles_sought", result.cycles_sought)) {
      infer_cycles_sought(result);
    }
    for (const Branch& branch : result.branches) {
      for (const Mark& mark : branch.marks) {
        root.expect(mark.point < result.points.size(), "has a branch that marks a missing special point");
      }
    }
  }
};

}  // namespace

Result from_json(std::string_view text, const std::string& name) {
  try {
    const Node root = json::parse(text);
    Result result;
    ResultReader::read(Place{&root}, result);
    return result;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: not an arcfold result: {}", printable(name), error.what()));
  }
}

Result read_result(const std::filesystem::path& path) {
  std::error_code ignored;
  const std::filesystem::path file =
      std::filesystem::is_directory(path, ignored) ? path / "result.json" : path;
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    const std::string cause = std::generic_category().message(errno);
    throw std::invalid_argument(fmt::format("{}: cannot be read: {}", printable(file.string()), cause));
  }
  // A file that does not even start as an object is refused on its first block, however long it is.
  std::string text;
  std::array<char, 1 << 16> block{};
  do {
    stream.read(block.data(), block.size());
    text.append(block.data(), static_cast<std::size_t>(stream.gcount()));
  } while (stream && text.find('{') < 16);
  return from_json(text, file.string());
}

}  // namespace arcfold
