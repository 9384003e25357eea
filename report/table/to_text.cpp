#include <algorithm>
#include <functional>
#include <span>

#include <fmt/core.h>

#include "arcfold/report.hpp"
#include "report/table/ecology.hpp"
#include "report/table/listing.hpp"
#include "report/wording/branches.hpp"
#include "report/wording/meaning.hpp"
#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/shown_state.hpp"
#include "results/text/phrases.hpp"
#include "results/text/zeros.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

using namespace report;
using Row = Listing::Row;
using Lines = std::vector<std::string>;

constexpr int location_digits = 10;
constexpr int value_digits = 6;

std::string labelled(std::string_view label, const std::string& text) {
  return text.empty() ? "" : fmt::format("{} {}", label, text);
}

std::string spectrum_line(const Spectrum& spectrum, const Result& result) {
  const ModelKind kind = kind_of(result.model);
  return labelled(
      kind == ModelKind::map ? "multipliers" : (kind == ModelKind::delay ? "rightmost roots" : "eigenvalues"),
      spectrum_text(spectrum));
}

/// The varied parameters of a result, or the states, or any other names, as they range over some rows.
std::string spans_text(const Table& table, const Lines& names, const Stretch& rows) {
  std::vector<Range> ranges;
  for (const std::string& name : names) {
    if (const auto values = find_column(table, name); !values.empty()) {
      // On a closed loop a stretch can run through the last row and on from the first.
      std::vector<double> turned(values.size());
      std::ranges::rotate_copy(values, values.begin() + static_cast<std::ptrdiff_t>(rows.first),
                               turned.begin());
      turned.resize((rows.last + values.size() - rows.first) % values.size() + 1);
      const Extent extent = extent_of(turned);
      ranges.push_back({name, extent.lower, extent.upper});
    }
  }
  return ranges_text(ranges);
}

void describe_model(Listing& out, const Result& result) {
  out.line(joined({result.model.name, result.model.title}, ": "));
  if (!result.model.norms.empty()) {
    out.line(
        fmt::format("States: {}, of which {} {} shown; a norm is a root mean square", result.model.dimension,
                    result.model.states.size(), result.model.states.size() == 1 ? "is" : "are"),
        2);
  }
  out.line(labelled("Varied:", ranges_text(result.settings.vary)), 2);
  out.line(labelled("Fixed: ", assignments(fixed_parameters(result), location_digits)), 2);
  out.line(labelled("Tied:  ", ties_text(result.model)), 2);
  out.line(labelled("Box:   ", ranges_text(result.settings.box)), 2);
  out.line(labelled("Diffusion:", ties_text({.tied = result.settings.diffusion})), 2);
}

bool is_of_steps(const Result& result) { return find_value(result.settings.options, "step") == 1.0; }

/// What a step found depends on which start it took, so that comes first.
void describe_start(Listing& out, const Result& result) {
  out.heading("Continued from a start. This is not a whole diagram, and other branches may exist.");
  for (const std::string& line : result.search) {
    out.line(line, 2);
  }
}

std::string cycle_means(const Cycle& cycle) {
  return labelled("mean", assignments(cycle.mean, value_digits));
}

std::string cycle_extent(const Cycle& cycle) {
  std::vector<Range> ranges;
  for (std::size_t i = 0; i < std::min(cycle.min.size(), cycle.max.size()); ++i) {
    ranges.push_back({cycle.min[i].name, cycle.min[i].value, cycle.max[i].value});
  }
  return ranges_text(ranges);
}

/// Near a degenerate Hopf point a multiplier differs from 1 only in its later digits.
std::string period_and_multiplier(const Cycle& cycle) {
  const int digits = std::max(value_digits, digits_to_tell_apart(cycle.multiplier, 1.0) + 2);
  return fmt::format("period = {}, multiplier = {}", rounded(cycle.period, 8),
                     rounded(cycle.multiplier, digits));
}

/// The bounds are given in full, since rounding them would void them. Those of the states are in the JSON.
template <class Item>
void add_proof(Lines& lines, const Item& item, const Result& result) {
  if (!item.proved) {
    lines.push_back(labelled("not proved:", item.unproved));
    return;
  }
  Lines parts;
  for (const auto& [name, lower, upper] : item.bounds) {
    if (std::ranges::count(result.model.states, name) == 0) {
      parts.push_back(fmt::format("{} in [{}, {}]", name, lower, upper));
    }
  }
  lines.push_back(labelled("proved:", joined(parts, ", ")));
}

/// The parameters are given in full, since nested cycles live in a sliver.
void add_nested_cycles(Lines& lines, const Regime& regime) {
  lines.push_back(
      fmt::format("At {} there {} {}, innermost first:", assignments(regime.parameters, all_digits),
                  regime.cycles.size() > 1 ? "are" : "is", counted(regime.cycles.size(), "cycle", "cycles")));
  for (const Cycle& cycle : regime.cycles) {
    const std::string stability = fmt::format("  {:9}", fmt::format("{}:", label(cycle.stability)));
    lines.push_back(labelled(
        stability,
        joined({period_and_multiplier(cycle), cycle_extent(cycle), cycle.proved ? "proved" : ""}, "; ")));
  }
}

/// Periods and frequencies get more digits. An error estimate needs no more than its order of magnitude.
std::string coefficients_text(const Values& coefficients) {
  const Values usual_digits{{"period", 8}, {"omega", 8}};
  const auto text_of = [&](const NamedValue& item) {
    const auto digits = static_cast<int>(find_value(usual_digits, item.name).value_or(value_digits));
    return assignments({item}, item.name.ends_with("_error") ? 2 : digits);
  };
  return joined(list_of(coefficients, text_of), ", ");
}

/// The branches on which a point of the user lies, since its type does not tell.
std::string branches_through(const SpecialPoint& point, const Result& result) {
  const auto position = static_cast<std::size_t>(&point - result.points.data());
  Lines names;
  for (std::size_t i = 0; i < result.branches.size(); ++i) {
    if (const Branch& branch = result.branches[i];
        std::ranges::count(branch.marks, position, &Mark::point) > 0) {
      names.push_back(fmt::format("branch {} ({})", i + 1, branch_name(branch, kind_of(result.model))));
    }
  }
  return labelled("on", joined(names, ", "));
}

Row row_of(const SpecialPoint& point, const Result& result) {
  Values coefficients = point.coefficients;
  std::erase_if(coefficients,
                [](const NamedValue& each) { return each.name == "value"; });  // The meaning has it.
  Lines lines{
      meaning(point, result),
      joined({assignments(point.parameters, location_digits),
              assignments(shown_state(result.model, point.state), location_digits),
              assignments(point.outputs, location_digits)},
             "; "),
      coefficients_text(coefficients),
      point.cycle ? cycle_extent(*point.cycle) : "",
      point.cycle && !is_connecting(point.type) ? cycle_means(*point.cycle) : "",
      is_users(point.type) ? branches_through(point, result) : "",
      is_from(result, AnalysisKind::locate) ? spectrum_line(point.eigenvalues, result) : "",
      point.note,
  };
  append(lines, ecology_lines(point));
  add_proof(lines, point, result);
  if (point.nested_cycles) {
    add_nested_cycles(lines, *point.nested_cycles);
  }
  return {{std::string(label(point.type))}, lines};
}

/// That an unstable equilibrium is not globally stable goes without saying.
std::string global_stability(const Equilibrium& equilibrium) {
  if (!equilibrium.globally_stable) {
    return labelled("global stability is undecided:", equilibrium.global_reason);
  }
  if (*equilibrium.globally_stable) {
    return labelled("globally stable (proved):", equilibrium.global_reason);
  }
  return equilibrium.stability == Stability::unstable
             ? ""
             : labelled("not globally stable (proved):", equilibrium.global_reason);
}

Row row_of(const Equilibrium& equilibrium, const Result& result) {
  Row row{
      {equilibrium.kind},
      {assignments(shown_state(result.model, equilibrium.state), location_digits) +
           (equilibrium.proved ? " (proved)" : ""),
       assignments(equilibrium.outputs, location_digits), equilibrium.unreachable ? unreachable_words : "",
       spectrum_line(equilibrium.eigenvalues, result), global_stability(equilibrium)}};
  append(row.lines, ecology_lines(equilibrium));
  return row;
}

Row row_of(const Cycle& cycle, const Result& result) {
  Lines lines{period_and_multiplier(cycle), cycle_extent(cycle), cycle_means(cycle),
              cycle.unreachable ? unreachable_words : "",
              cycle.multipliers.size() > 1 ? labelled("multipliers", spectrum_text(cycle.multipliers)) : ""};
  append(lines, ecology_lines(cycle));
  add_proof(lines, cycle, result);
  return {{std::string(label(cycle.stability))}, lines};
}

Row row_of(const Regime& region, const Result& /*result*/) {
  return {{},
          {region.outcome, inventory(region),
           labelled("sampled at", assignments(region.parameters, location_digits))}};
}

Row row_of(const Basin& basin, const Result& /*result*/) {
  return {{percentage(basin.share)}, {basin_name(basin)}};
}

/// Where on the branch the parts lie that pass the test. Neighbours are given as one span.
template <class Test>
std::string where(const Branch& branch, const std::vector<Stretch>& parts, const Lines& varied,
                  const Test& test) {
  if (std::ranges::all_of(parts, test)) {
    return "throughout";
  }
  std::vector<Stretch> spans;
  for (auto first = std::ranges::find_if(parts, test); first != parts.end();) {
    const auto end = std::find_if_not(first, parts.end(), test);
    spans.push_back({first->first, std::prev(end)->last});
    first = std::find_if(end, parts.end(), test);
  }
  if (reason_of(branch.ends[0]) == EndReason::loop && test(parts.front()) && test(parts.back())) {
    spans.front().first = spans.back().first;
    spans.pop_back();
  }
  return joined(
      list_of(spans, [&](const Stretch& rows) { return "for " + spans_text(branch.columns, varied, rows); }),
      "; and ");
}

/// On a branch that is partly unreachable, stability and criticality are given for the other part.
Lines qualities(const Branch& branch, const std::vector<Stretch>& parts, const Lines& varied) {
  Lines lines;
  if (std::ranges::count(parts, Quality::unstable, &Stretch::quality) == std::ssize(parts)) {
    lines.emplace_back("unstable throughout");
  }
  for (const auto& [quality, word] : {std::pair{Quality::stable, "stable"},
                                      {Quality::nonhyperbolic, "nonhyperbolic (stability undecided)"},
                                      {Quality::patterned, "stable only without diffusion"},
                                      {Quality::supercritical, "supercritical"},
                                      {Quality::subcritical, "subcritical"}}) {
    const auto has_quality = [&branch, wanted = quality](const Stretch& part) {
      return part.quality == wanted && (branch.unreachable || !part.unreachable);
    };
    lines.push_back(labelled(word, where(branch, parts, varied, has_quality)));
  }
  lines.insert(branch.unreachable ? lines.begin() : lines.end(),
               labelled(unreachable_words, where(branch, parts, varied, std::mem_fn(&Stretch::unreachable))));
  return lines;
}

std::string end_text(const Branch& branch, const BranchEnd& end, std::size_t row, const Lines& varied) {
  const std::string place = spans_text(branch.columns, varied, {row, row});
  return joined({labelled("at", place), "it " + end_in_words(end)}, " ");
}

Row row_of(const Branch& branch, const Result& result) {
  const std::vector<Stretch> parts = stretches(result, branch);
  if (parts.empty()) {
    return {{branch_name(branch, kind_of(result.model))}, {"no points"}};
  }
  const Lines varied = list_of(result.settings.vary, &Range::name);
  // A few states are enough to recognise a branch by.
  Lines others = kind_of(branch) == BranchKind::cycle ? Lines{computed_name(result, "period")}
                                                      : state_columns(result.model);
  others.resize(std::min<std::size_t>(others.size(), point_type(branch.kind) ? 0 : 4));

  if (kind_of(result.model) == ModelKind::map && point_type(branch.kind) && holds_cycles(branch)) {
    others = {computed_name(result, "period")};
  }
  const Stretch whole{0, parts.back().last};
  Lines lines = qualities(branch, parts, varied);
  lines.insert(
      lines.begin(),
      joined({spans_text(branch.columns, varied, whole), spans_text(branch.columns, others, whole)}, "; "));
  if (reason_of(branch.ends[0]) == EndReason::loop) {
    lines.emplace_back("it is a closed loop");
  } else {
    const std::string first = end_text(branch, branch.ends[0], whole.first, varied);
    const std::string last = end_text(branch, branch.ends[1], whole.last, varied);
    lines.push_back(first == last ? "both ends: " + first : first);
    lines.push_back(first == last ? "" : last);
  }
  return {{branch_name(branch, kind_of(result.model))}, lines};
}

/// A numbered list. If it is empty, it is shown only where the analysis looked for such items.
template <class Item>
void list(Listing& out, std::string_view title, const std::vector<Item>& items, const Result& result,
          bool sought, const char* if_empty = "none found") {
  if (items.empty() && !sought) {
    return;
  }
  out.heading(title);
  std::vector<Row> rows;
  for (const Item& item : items) {
    Row& row = rows.emplace_back(row_of(item, result));
    row.cells.insert(row.cells.begin(), std::to_string(rows.size()));
  }
  if (items.empty()) {
    rows.push_back({{result.status == Status::interrupted ? "not sought to the end" : if_empty}});
  }
  out.table(rows);
}

/// Says what was not sought, lest a list without such cycles be read as a finding.
void list_cycles(Listing& out, const Result& result) {
  if (is_from(result, AnalysisKind::diagram)) {
    if (result.cycles_sought == CyclesSought::none && !is_of_steps(result) &&
        std::ranges::none_of(result.branches, holds_cycles)) {
      out.heading("Cycles and their special points were not sought.");
    }
    return;
  }
  const bool only_stable = result.cycles_sought == CyclesSought::stable;
  list(out, kind_of(result.model) == ModelKind::map ? "Periodic orbits" : "Cycles, innermost first",
       result.cycles, result, is_from(result, AnalysisKind::portrait, AnalysisKind::cycles),
       only_stable ? "no stable cycle found" : "none found");
  if (only_stable && kind_of(result.model) != ModelKind::ode) {
    out.line("Unstable cycles may be missing. A diagram finds them along their families.", 2);
  } else if (only_stable) {
    out.line(
        "Unstable cycles were not sought. --vary finds them along the families from Hopf points in its "
        "range.",
        2);
  }
}

void describe_trajectory(Listing& out, const Table& table) {
  if (table.empty() || table.front().values.empty()) {
    return;
  }
  const Column& time = table.front();
  out.heading(fmt::format("Trajectory for {} ({})",
                          spans_text(table, {time.name}, {0, time.values.size() - 1}),
                          counted(time.values.size(), "point", "points")));
  std::vector<Row> rows{{{"", "start", "end", "least", "greatest"}}};
  for (const Column& column : std::span(table).subspan(1)) {
    const auto [lower, upper] = extent_of(column.values);
    rows.push_back({{column.name, rounded(column.values.front(), location_digits),
                     rounded(column.values.back(), location_digits), rounded(lower, value_digits),
                     rounded(upper, value_digits)}});
  }
  out.table(rows);
}

/// Where an orbit of a portrait begins or ends.
std::string terminus(const Branch& orbit, std::size_t end) {
  const std::string& detail = orbit.ends.at(end).detail;
  const auto place = list_of(std::span(orbit.columns).subspan(1), [end](const Column& column) {
    return end == 0 ? column.values.front() : column.values.back();
  });
  const std::string state = coordinates(place, 4);
  switch (reason_of(orbit.ends.at(end))) {
    case EndReason::box: return state + " on the box";
    case EndReason::limit: return state + " (drawn no further)";
    case EndReason::stalled:
      return fmt::format("{} ({})", state, detail.empty() ? "the integration fails" : detail);
    default: return detail.empty() ? state : detail;
  }
}

void describe_orbits(Listing& out, const Result& result) {
  std::vector<Row> rows;
  for (const Branch& branch : result.branches) {
    using enum PortraitCurve;
    const auto curve = from_label<PortraitCurve>(branch.kind);
    const bool is_orbit = curve == trajectory || curve == stable_manifold || curve == unstable_manifold;
    if (is_orbit && !branch.columns.empty() && !branch.columns.front().values.empty()) {
      std::string kind = branch.kind;
      std::ranges::replace(kind, '_', ' ');
      rows.push_back({{kind}, {fmt::format("from {} to {}", terminus(branch, 0), terminus(branch, 1))}});
    }
  }
  if (!rows.empty()) {
    out.heading("Orbits");
    out.table(rows);
  }
}

void describe_search(Listing& out, const Result& result) {
  if (is_of_steps(result)) {
    return;
  }
  const bool counts_equilibria =
      kind_of(result.model) != ModelKind::forced &&
      is_from(result, AnalysisKind::diagram, AnalysisKind::equilibria, AnalysisKind::portrait);
  if (result.complete) {
    out.heading("Complete: it is proved that the box holds no other equilibria.");
  } else if (counts_equilibria) {
    out.heading("Not proved complete: there may be other equilibria.");
  } else if (!result.search.empty()) {
    out.heading("Search");
  }
  for (const std::string& step : result.search) {
    out.line(step, 2);
  }
  constexpr std::size_t most_boxes = 3;
  for (std::size_t i = 0; i < std::min(result.unresolved.size(), most_boxes); ++i) {
    out.line(labelled("Unresolved:", ranges_text(result.unresolved[i])), 2);
  }
  if (result.unresolved.size() > most_boxes) {
    out.line(fmt::format("The JSON lists all {} unresolved boxes.", result.unresolved.size()), 2);
  }
}

void describe_proofs(Listing& out, const Result& result) {
  if (!result.proofs.empty()) {
    out.heading("Proofs");
  }
  for (const std::string& sentence : result.proofs) {
    out.line(sentence, 2);
  }
}

void describe_status(Listing& out, const Result& result) {
  if (result.status != Status::finished) {
    out.heading(fmt::format("The computation {}. This is what it found until then.",
                            result.status == Status::failed ? "failed" : "was interrupted"));
  }
}

std::string table_of(const Result& result) {
  const bool diagram = is_from(result, AnalysisKind::diagram);
  const bool portrait = is_from(result, AnalysisKind::portrait);
  Listing out;
  describe_model(out, result);
  if (is_of_steps(result)) {
    describe_start(out, result);
  }
  list(out, "Special points", result.points, result, diagram || is_from(result, AnalysisKind::locate),
       is_of_steps(result) ? "none found on these branches" : "none found");
  if (!portrait) {
    list(out, "Branches", result.branches, result, diagram);
  }
  list(out, "Boundaries", result.boundaries, result, false);
  list(out, "Regions", result.regions, result, false);
  list(out, kind_of(result.model) == ModelKind::map ? "Fixed points" : "Equilibria", result.equilibria,
       result, portrait || is_from(result, AnalysisKind::equilibria));
  list_cycles(out, result);
  if (portrait) {
    describe_orbits(out, result);
    list(out, "Shares of the box", basins_of(result), result, false);
  } else if (is_from(result, AnalysisKind::simulate)) {
    describe_trajectory(out, result.columns);
  }
  describe_ecology(out, result);
  describe_search(out, result);
  describe_proofs(out, result);
  describe_status(out, result);
  return out.text();
}

}  // namespace

std::string to_text(const Result& result) { return table_of(with_plain_zeros(result)); }

}  // namespace arcfold
