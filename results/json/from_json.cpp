#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <system_error>

#include <fmt/format.h>

#include "arcfold/json.hpp"
#include "results/fields.hpp"
#include "results/json/node.hpp"
#include "results/json/writer.hpp"
#include "results/lookup.hpp"
#include "results/text/printable.hpp"
#include "support/constants.hpp"
#include "support/files.hpp"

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
  [[nodiscard]] bool has(std::string_view name) const {
    return std::ranges::count(members(), name, &json::Member::key) > 0;
  }
  [[nodiscard]] Place at(const json::Member& member) const { return {&member.value, this, member.key}; }
};

/// Version 0.1 did not record which cycles it sought, but that follows from what it was asked. At fixed
/// parameters and with more than two states it simulated, which finds only stable cycles.
void infer_cycles_sought(Result& result) {
  const bool is_diagram = is_from(result, AnalysisKind::diagram);
  const bool has_sought = is_diagram ? find_value(result.settings.options, "cycles") == 1.0
                                     : is_from(result, AnalysisKind::cycles, AnalysisKind::portrait);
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

// Each overload of `complete` checks one type once its fields are read, and infers those that 0.1 lacked.

template <class Owner>
void complete(const Place& /*place*/, Owner& /*owner*/) {}

/// Null is an infinite bound here, and fmax and fmin pass over the NaN that it was read as.
void complete(const Place& /*place*/, Range& range) {
  range.lower = std::fmax(range.lower, -infinity);
  range.upper = std::fmin(range.upper, infinity);
}

void complete(const Place& place, Equilibrium& equilibrium) {
  if (place.has("stability")) {
    return;
  }
  using enum EquilibriumKind;
  if (const EquilibriumKind kind = kind_of(equilibrium); kind == nonhyperbolic) {
    equilibrium.stability = Stability::neutral;
  } else if (kind != nonsmooth && kind != undetermined) {
    equilibrium.stability = is_stable(equilibrium) ? Stability::stable : Stability::unstable;
  }
}

/// Version 0.1 trusted a multiplier to ten times the error of the trivial one, and to 1e-10 at best.
void complete(const Place& place, Cycle& cycle) {
  if (place.has("stability") || std::isnan(cycle.multiplier)) {
    return;
  }
  if (cycle.stable) {
    cycle.stability = Stability::stable;
  } else {
    const bool grows = cycle.multiplier - 1 > std::max(10 * cycle.trivial_multiplier_error, 1e-10);
    cycle.stability = grows ? Stability::unstable : Stability::neutral;
  }
}

void complete(const Place& place, Branch& branch) {
  const std::size_t rows = branch.columns.empty() ? 0 : branch.columns.front().values.size();
  place.expect(branch.spectra.empty() || branch.spectra.size() == rows, "lacks one spectrum for each row");
  place.expect(branch.orbits.empty() || branch.orbits.size() == rows, "lacks one orbit for each row");
  for (const Mark& mark : branch.marks) {
    place.expect(mark.row < rows, "marks a row that it does not have");
  }
}

void complete(const Place& root, Result& result) {
  fill_parameter_sets(result);
  if (!root.has("cycles_sought")) {
    infer_cycles_sought(result);
  }
  if (!root.has("doubts")) {
    for (const std::string& warning : result.warnings) {
      result.doubts.push_back({.code = DoubtCode::unclassified, .message = warning});
    }
  }
  for (const Branch& branch : result.branches) {
    for (const Mark& mark : branch.marks) {
      root.expect(mark.point < result.points.size(), "has a branch that marks a missing special point");
    }
  }
}

/// Reads a type by its list of fields, and has one overload of `read` for each type that has no list. Keys
/// that it does not know are passed over, since later versions may add some.
struct FieldReader {
  template <HasFields Owner>
  static void read(const Place& place, Owner& owner) {
    for_each_field<Owner>([&](const auto& field) {
      if constexpr (std::is_member_object_pointer_v<decltype(field.access)>) {
        read_member(place, field.key, field.presence, owner.*field.access, field.layout);
      }
    });
    complete(place, owner);
  }

  template <class Value, class Layout = layout::Plain>
  static void read_member(const Place& object, std::string_view key, Presence presence, Value& value,
                          Layout layout = {}) {
    const auto found = std::ranges::find(object.members(), key, &json::Member::key);
    if (found == object.members().end()) {
      object.expect(presence != Presence::required, fmt::format("has no \"{}\"", key));
    } else if constexpr (std::is_same_v<Layout, layout::Plain>) {
      read(object.at(*found), value);
    } else {
      read(object.at(*found), value, layout);
    }
  }

  /// No other field of their owner is a number.
  static void read_member(const Place& object, std::string_view /*key*/, Presence /*presence*/,
                          Values& values, layout::Inline /*layout*/) {
    for (const auto& [key, node] : object.members()) {
      if (const auto* const number = std::get_if<Node::Number>(&node.content)) {
        values.push_back({key, number->value, number->digits});
      }
    }
  }

  static void read(const Place& place, std::vector<Range>& ranges, layout::ByName /*layout*/) {
    for (const json::Member& member : place.members()) {
      std::array<double, 2> bounds{};
      read(place.at(member), bounds);
      complete(place, ranges.emplace_back(Range{member.key, bounds[0], bounds[1]}));
    }
  }

  static void read(const Place& place, std::optional<bool>& value, layout::OrNull /*layout*/) {
    const auto* const number = std::get_if<Node::Number>(&place.node->content);
    if (number == nullptr || !std::isnan(number->value)) {
      read(place, value);
    }
  }

  static void read(const Place& place, std::array<BranchEnd, 2>& ends, layout::PartOfEnds layout) {
    std::array<std::string, 2> parts;
    read(place, parts);
    ends[0].*layout.part = parts[0];
    ends[1].*layout.part = parts[1];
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

  template <HasLabels Enumeration>
  static void read(const Place& place, Enumeration& value) {
    const auto& words = place.as<std::string>("is not text");
    value = from_label<Enumeration>(words);
    place.expect(label(value) == words,
                 fmt::format("is not one of: {}", fmt::join(labels_of<Enumeration>, ", ")));
  }

  static void read(const Place& place, DoubtCode& code) {
    code = doubt_code(place.as<std::string>("is not text"));
  }

  static void read(const Place& place, PointType& type) {
    const auto known = point_type(place.as<std::string>("is not text"));
    place.expect(known.has_value(), "is not a type of special point");
    type = *known;
  }
};

void check_format(const Place& root) {
  if (!std::holds_alternative<Node::Object>(root.node->content) || !root.has("format")) {
    throw std::invalid_argument("it has no \"format\" key");
  }
  double format = 0.0;
  FieldReader::read_member(root, "format", Presence::required, format);
  if (format != json::format_version) {
    throw std::invalid_argument(
        fmt::format("it has format {}, and this version reads format {}", format, json::format_version));
  }
}

}  // namespace

Result from_json(std::string_view text, const std::string& name) {
  try {
    const Node root = json::parse(text);
    check_format(Place{&root});
    Result result;
    FieldReader::read(Place{&root}, result);
    return result;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: not an arcfold result: {}", printable(name), error.what()));
  }
}

Result read_result(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path file = std::filesystem::is_directory(path, error) ? path / "result.json" : path;
  // A file that does not even start as an object is refused on its first block, however long it is.
  const std::string text =
      read_file(file, error, [](std::string_view start) { return start.find('{') >= 16; });
  if (error) {
    throw std::invalid_argument(
        fmt::format("{}: cannot be read: {}", printable(file.string()), error.message()));
  }
  return from_json(text, file.string());
}

}  // namespace arcfold
