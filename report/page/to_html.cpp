#include <algorithm>
#include <cmath>
#include <utility>

#include <boost/algorithm/string/replace.hpp>

#include "arcfold/plot.hpp"
#include "arcfold/report.hpp"
#include "report/figure/typeset.hpp"
#include "report/files/fingerprint.hpp"
#include "report/page/assets.hpp"
#include "report/scene/scene.hpp"
#include "report/svg/canvas.hpp"
#include "report/wording/meaning.hpp"
#include "results/json/writer.hpp"
#include "results/shown_state.hpp"
#include "results/text/paths.hpp"
#include "results/text/phrases.hpp"
#include "results/text/printable.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

using namespace report;

/// Drops the digits that are finer than 10^-`digits` of a size, to keep the page small.
double shortened(double value, double size, int digits) {
  // Powers of ten up to 10^22 are exact, so the quotient below prints as a short decimal.
  const double decimals = digits - std::floor(std::log10(size));
  const double scale = std::pow(10.0, std::max(decimals, 0.0));
  return decimals <= 22 ? std::round(value * scale) / scale : value;
}

Spectrum short_spectrum(const Spectrum& spectrum) {
  return list_of(spectrum, [](std::complex<double> z) {
    return std::complex(shortened(z.real(), std::abs(z.real()), 6),
                        shortened(z.imag(), std::abs(z.imag()), 6));
  });
}

/// The page takes a table as a list of these, since JavaScript would reorder some keys of an object.
struct Series : Column {};

std::vector<Series> exact(const Table& table) {
  return list_of(table, [](const Column& column) { return Series{column}; });
}

/// Orbits are only ever drawn, so a thousandth of each column's extent is fine enough.
std::vector<Series> coarse(const Table& orbit) {
  return list_of(orbit, [](const Column& column) {
    const Extent extent = extent_of(column.values);
    return Series{{column.name, list_of(column.values, [&](double x) {
                     return shortened(x, extent.upper - extent.lower, 3);
                   })}};
  });
}

std::string plain_label(const std::string& name) { return flattened(typeset(name)); }

template <class Owner>
constexpr std::tuple pen_fields{
    ResultField{"colour", [](const Owner& owner) { return owner.pen.colour; }},
    ResultField{"width", [](const Owner& owner) { return owner.pen.width; }},
    ResultField{"dash", [](const Owner& owner) { return owner.pen.dash; }},
    ResultField{"legend", [](const Owner& owner) { return plain_label(owner.pen.legend); }},
};

}  // namespace

// These lists give the objects that page/data.d.ts describes.

template <>
constexpr std::tuple fields<Series>{ResultField{"name", &Series::name},
                                    ResultField{"values", &Series::values}};

template <>
constexpr std::tuple fields<CloseUp>{ResultField{"spot", &CloseUp::spot}, ResultField{"x", &CloseUp::x},
                                     ResultField{"y", &CloseUp::y}};

template <>
constexpr auto fields<Area> =
    std::tuple_cat(pen_fields<Area>,
                   std::tuple{ResultField{"outline", [](const Area& area) { return exact(area.outline); }}});

template <>
constexpr auto fields<Part> = std::tuple_cat(
    std::tuple{ResultField{"first", &Part::first}, ResultField{"last", &Part::last}}, pen_fields<Part>);

template <>
constexpr std::tuple fields<Spot>{
    ResultField{"label", &Spot::label},
    ResultField{"description", &Spot::description},
    ResultField{"outline", [](const Spot& spot) { return spot.symbol.outline; }},
    ResultField{"fill", [](const Spot& spot) { return spot.symbol.fill; }},
    ResultField{"edge", [](const Spot& spot) { return spot.symbol.edge; }},
    ResultField{"region", &Spot::region},
    ResultField{"onlyInCloseUp", &Spot::only_in_close_up},
    ResultField{"multipliers", &Spot::multipliers},
    ResultField{"columns",
                [](const Spot& spot) {
                  return list_of(spot.values, [](const NamedValue& x) {
                    return Series{{x.name, {x.value}}};
                  });
                }},
    ResultField{"spectrum", [](const Spot& spot) { return short_spectrum(spot.spectrum); }},
    ResultField{"orbit", [](const Spot& spot) { return coarse(spot.orbit); }},
};

template <>
constexpr std::tuple fields<Trace>{
    ResultField{"name", &Trace::name},
    ResultField{"multipliers", &Trace::multipliers},
    ResultField{"firstSettled", &Trace::first_settled},
    ResultField{"lastSettled", &Trace::last_settled},
    ResultField{"parts", &Trace::parts},
    ResultField{"columns", [](const Trace& trace) { return exact(trace.columns); }},
    ResultField{"spectra", [](const Trace& trace) { return list_of(trace.spectra, short_spectrum); }},
    ResultField{"orbits", [](const Trace& trace) { return list_of(trace.orbits, coarse); }},
};

namespace {

std::string page_data(const Result& result) {
  const Scene scene = make_scene(result);
  json::Writer out;
  out.object([&] {
    out.member("name", printable(result.model.name));
    out.member("source", result.model.source);
    out.member("command", command_without_folders(result.settings.command_line));
    out.member("parameters",
               joined({assignments(fixed_parameters(result), all_digits), ties_text(result.model)}, ", "));
    out.member("equations", result.model.equations);
    out.member("states", result.model.states);
    out.member("warnings", result.warnings);
    out.member("quantities", scene.quantities);
    out.member("labels", list_of(scene.quantities, plain_label));
    out.member("x", scene.x);
    out.member("y", scene.y.front());
    out.member("ranges", scene.ranges);
    out.member("window", scene.window);
    out.member("areas", scene.areas);
    out.member("flow", exact(scene.flow));
    out.member("closeUps", scene.close_ups);
    out.member("spots", scene.spots);
    out.member("traces", scene.traces);
  });
  // In JSON a < can stand only in a string, where its escape means the same and cannot end the script
  // element.
  return boost::replace_all_copy(std::move(out).finish(), "<", "\\u003c");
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
                                       {"{{data}}", page_data(result)}}) {
    const std::size_t place = rest.find(field);
    page.append(rest.substr(0, place)).append(content);
    rest = rest.substr(place).substr(field.size());
  }
  return with_fingerprint(std::move(page.append(rest)), ".html");
}

}  // namespace arcfold
