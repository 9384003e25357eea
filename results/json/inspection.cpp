#include "results/json/inspection.hpp"

#include <array>

#include "results/json/format.hpp"
#include "results/json/writer.hpp"

namespace arcfold {
namespace {

void write(json::Writer& out, const Inspection& seen) {
  const auto texts = [&](std::string_view key, const std::vector<std::string>& items) {
    out.key(key).array(items, [&](const std::string& item) { out.text(item); });
  };
  const auto quantity = [&](const Inspection::Quantity& each) {
    out.object([&] {
      out.key("name").text(each.name);
      out.key("value").number(each.value);
      out.key("meaning").text(each.meaning);
    });
  };
  const auto ranges = [&](std::string_view key, const std::vector<Range>& items) {
    out.key(key).object([&] {
      for (const Range& range : items) {
        out.key(range.name).array(std::array{range.lower, range.upper}, [&](double bound) {
          out.number(bound);
        });
      }
    });
  };
  out.object([&] {
    out.key("name").text(seen.model.name);
    out.key("title").text(seen.model.title);
    out.key("source").text(seen.model.source);
    out.key("states").array(seen.states, quantity);
    out.key("parameters").array(seen.parameters, quantity);
    texts("equations", seen.model.equations);
    texts("outputs", seen.outputs);
    ranges("vary", seen.vary);
    ranges("box", seen.box);
    texts("conserved", seen.conserved);
    texts("invariant_planes", seen.invariant_planes);
    texts("kinks", seen.kinks);
    out.key("autonomous").boolean(seen.autonomous);
    texts("warnings", seen.warnings);
  });
}

}  // namespace

std::string inspection_json(const Inspection& seen) {
  return json::document([&](json::Writer& out) { write(out.key("model"), seen); });
}

std::string catalogue_json(const std::vector<Inspection>& models) {
  return json::document([&](json::Writer& out) {
    out.key("models").array(models, [&](const Inspection& seen) { write(out, seen); });
  });
}

}  // namespace arcfold
