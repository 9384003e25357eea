#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "arcfold/plot.hpp"
#include "arcfold/report.hpp"
#include "report/figure/typeset.hpp"
#include "report/files/fingerprint.hpp"
#include "report/page/assets.hpp"
#include "report/scene/scene.hpp"
#include "report/svg/canvas.hpp"
#include "report/wording/meaning.hpp"
#include "results/json/writer.hpp"
#include "results/text/paths.hpp"
#include "results/text/phrases.hpp"
#include "results/text/printable.hpp"

namespace arcfold {
namespace {

using namespace report;

/// Drops the digits that are finer than 10^-`digits` of a size, to keep the page small.
class Rounding {
 public:
  Rounding() = default;
  Rounding(double size, int digits) {
    // Powers of ten up to 10^22 are exact, so the quotient below prints as a short decimal.
    if (const double decimals = digits - std::floor(std::log10(size)); decimals <= 22) {
      scale_ = std::pow(10.0, std::max(decimals, 0.0));
    }
  }

  [[nodiscard]] double operator()(double value) const {
    return scale_ > 0 ? std::round(value * scale_) / scale_ : value;
  }

 private:
  double scale_ = 0;
};

/// Writes the object that page/data.d.ts describes.
class DataWriter {
 public:
  [[nodiscard]] std::string document(const Result& result) && {
    const Scene scene = make_scene(result);
    out_.object([&] {
      out_.key("name").text(printable(result.model.name));
      out_.key("source").text(result.model.source);
      out_.key("command").text(command_without_folders(result.settings.command_line));
      out_.key("parameters").text(assignments(fixed_parameters(result), all_digits));
      texts("equations", result.model.equations);
      texts("states", result.model.states);
      texts("warnings", result.warnings);
      out_.key("quantities").array(scene.quantities, [&](const std::string& name) { quantity(name); });
      out_.key("x").text(scene.x);
      out_.key("y").text(scene.y.front());
      out_.key("ranges").array(scene.ranges, [&](const Range& range) { write(range); });
      out_.key("window").array(scene.window, [&](const Range& range) { write(range); });
      out_.key("areas").array(scene.areas, [&](const Area& area) { write(area); });
      out_.key("flow");
      write(scene.flow, true);
      out_.key("closeUps").array(scene.close_ups, [&](const CloseUp& view) { write(view); });
      out_.key("spots").array(scene.spots, [&](const Spot& spot) { write(spot); });
      out_.key("traces").array(scene.traces, [&](const Trace& trace) { write(trace); });
    });
    return std::move(out_).finish();
  }

 private:
  void texts(std::string_view key, const std::vector<std::string>& items) {
    out_.key(key).array(items, [&](const std::string& item) { out_.text(item); });
  }

  void quantity(const std::string& name) {
    out_.object([&] {
      out_.key("name").text(name);
      out_.key("label").text(flattened(typeset(name)));
    });
  }

  void write(const Range& range) {
    out_.object([&] {
      out_.key("name").text(range.name);
      out_.key("lower").number(range.lower);
      out_.key("upper").number(range.upper);
    });
  }

  void write(const CloseUp& view) {
    out_.object([&] {
      out_.key("spot").number(static_cast<double>(view.spot));
      out_.key("x");
      write(view.x);
      out_.key("y");
      write(view.y);
    });
  }

  void write(const Spectrum& spectrum) {
    out_.array(spectrum, [&](std::complex<double> z) {
      out_.array(std::array{z.real(), z.imag()},
                 [&](double part) { out_.number(Rounding(std::abs(part), 6)(part)); });
    });
  }

  /// Orbits are only ever drawn, so a thousandth of each column's extent is fine enough.
  void write(const Table& table, bool exact) {
    out_.array(table, [&](const Column& column) {
      const Extent extent = exact ? Extent{} : extent_of(column.values);
      const Rounding rounding = exact ? Rounding() : Rounding(extent.upper - extent.lower, 3);
      out_.object([&] {
        out_.key("name").text(column.name);
        out_.key("values").array(column.values, [&](double value) { out_.number(rounding(value)); });
      });
    });
  }

  void write(const Spot& spot) {
    out_.object([&] {
      out_.key("label").text(spot.label);
      out_.key("description").text(spot.description);
      out_.key("outline").text(spot.symbol.outline);
      out_.key("fill").text(spot.symbol.fill);
      out_.key("edge").text(spot.symbol.edge);
      out_.key("region").boolean(spot.region);
      out_.key("onlyInCloseUp").boolean(spot.only_in_close_up);
      out_.key("multipliers").boolean(spot.multipliers);
      out_.key("columns").array(spot.values, [&](const NamedValue& item) {
        out_.object([&] {
          out_.key("name").text(item.name);
          out_.key("values").array(std::array{item.value}, [&](double value) { out_.number(value); });
        });
      });
      out_.key("spectrum");
      write(spot.spectrum);
      out_.key("orbit");
      write(spot.orbit, false);
    });
  }

  void add_members(const Pen& pen) {
    out_.key("colour").text(pen.colour);
    out_.key("width").number(pen.width);
    out_.key("dash").text(pen.dash);
    out_.key("legend").text(flattened(typeset(pen.legend)));
  }

  void write(const Area& area) {
    out_.object([&] {
      add_members(area.pen);
      out_.key("outline");
      write(area.outline, true);
    });
  }

  void write(const Part& part) {
    out_.object([&] {
      out_.key("first").number(static_cast<double>(part.first));
      out_.key("last").number(static_cast<double>(part.last));
      add_members(part.pen);
    });
  }

  void write(const Trace& trace) {
    out_.object([&] {
      out_.key("name").text(trace.name);
      out_.key("multipliers").boolean(trace.multipliers);
      out_.key("firstSettled").number(static_cast<double>(trace.first_settled));
      out_.key("lastSettled").number(static_cast<double>(trace.last_settled));
      out_.key("parts").array(trace.parts, [&](const Part& part) { write(part); });
      out_.key("columns");
      write(trace.columns, true);
      out_.key("spectra").array(trace.spectra, [&](const Spectrum& spectrum) { write(spectrum); });
      out_.key("orbits").array(trace.orbits, [&](const Table& orbit) { write(orbit, false); });
    });
  }

  json::Writer out_;
};

/// In JSON a < can stand only in a string, where its escape means the same and cannot end the script element.
std::string script_safe(std::string_view json) {
  std::string safe;
  for (std::size_t next = json.find('<'); next != std::string_view::npos; next = json.find('<')) {
    safe.append(json.substr(0, next)).append("\\u003c");
    json.remove_prefix(next + 1);
  }
  return safe.append(json);
}

}  // namespace

std::string to_html(const Result& result) {
  const std::string title = escaped(printable(joined({result.model.name, result.model.title}, ": ")));
  // One pass, so that a model's text is never taken for a field.
  std::string page;
  std::string_view rest = page_template();
  for (const auto& [field, content] : {std::pair<std::string_view, std::string>{"{{title}}", title},
                                       {"{{title}}", title},
                                       {"{{report}}", escaped(to_text(result))},
                                       {"{{data}}", script_safe(DataWriter{}.document(result))}}) {
    const std::size_t place = rest.find(field);
    page.append(rest.substr(0, place)).append(content);
    rest = rest.substr(place).substr(field.size());
  }
  return with_fingerprint(std::move(page.append(rest)), ".html");
}

}  // namespace arcfold
