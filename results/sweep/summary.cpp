#include "results/sweep/summary.hpp"

#include <stdexcept>

#include "results/json/node.hpp"
#include "results/json/writer.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

void write_settings(json::Writer& out, const std::vector<SweepSetting>& settings) {
  out.key("settings").object([&] {
    for (const auto& [name, value] : settings) {
      out.member(name, value);
    }
  });
}

template <class Content>
const Content& expect(const json::Node& node) {
  const auto* content = std::get_if<Content>(&node.content);
  if (content == nullptr) {
    throw std::invalid_argument("it does not hold the settings of a sweep");
  }
  return *content;
}

}  // namespace

std::string settings_json(const std::vector<SweepSetting>& settings) {
  return json::document([&](json::Writer& out) { write_settings(out, settings); });
}

StoredSettings read_settings(std::string_view text) {
  const json::Node root = json::parse(text);
  StoredSettings stored;
  bool is_known_format = false;
  for (const auto& [key, value] : expect<json::Node::Object>(root)) {
    if (key == "format") {
      is_known_format = expect<json::Node::Number>(value).value == json::format_version;
    } else if (key == "version" && is_known_format) {
      stored.version = expect<std::string>(value);
    } else if (key == "settings" && is_known_format) {
      for (const auto& [name, setting] : expect<json::Node::Object>(value)) {
        stored.settings.push_back({name, expect<std::string>(setting)});
      }
    }
  }
  if (!is_known_format) {
    throw std::invalid_argument("it is not of a format that this version of arcfold knows");
  }
  return stored;
}

bool describes_a_sweep(std::string_view text) {
  try {
    return !read_settings(text).settings.empty();
  } catch (const std::invalid_argument&) {
    return false;
  }
}

std::string to_json(const SweepResult& result) {
  return json::document([&](json::Writer& out) {
    write_settings(out, result.settings);
    out.member("model", result.model);
    out.member("analysis", result.analysis);
    out.member("status", result.status);
    out.member("columns", list_of(result.columns, &SweepColumn::name));
    out.key("counts").object([&] {
      out.member("sets", result.sets);
      out.member("rows", result.rows);
      out.member("failed", result.failed);
      out.member("complete", result.complete);
    });
    out.key("regimes").object([&] {
      for (std::size_t i = 0; i < regime_names.size(); ++i) {
        out.member(regime_names.at(i), result.regimes.at(i));
      }
    });
    out.member("notes", result.notes);
    out.member("warnings", result.warnings);
  });
}

}  // namespace arcfold
