#include "results/csv/files.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "results/csv/fields.hpp"
#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/shown_state.hpp"
#include "results/text/number.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

/// A table whose rows need not fill the same columns.
class Sheet {
 public:
  void start_row() { ++rows_; }

  void text(std::string_view name, std::string_view value) {
    append_text_field(cell("text", name, ","), value);
  }

  void number(std::string_view name, double value) { numbers("number", {{std::string(name), value}}); }

  /// Puts 1 in a column that holds 0 in the other rows.
  void flag(std::string_view name) { cell("flag", name, "0,") = "1,"; }

  /// The group "model" is that of states and parameters, which keep their names if another column has the
  /// same.
  void numbers(std::string_view group, const Values& values, std::string_view suffix = "") {
    for (const auto& [name, value, digits] : values) {
      std::string& field = cell(group, name + std::string(suffix), "NaN,");
      if (is_plain_number(digits)) {
        field = digits + ',';
      } else {
        append_number_field(field, value);
      }
    }
  }

  [[nodiscard]] std::string csv() const {
    std::string out = header();
    for (std::size_t row = 0; row < rows_; ++row) {
      for (const Fields& column : columns_) {
        out += row < column.rows.size() ? column.rows[row] : column.missing;
      }
      end_line(out);
    }
    return out;
  }

 private:
  struct Fields {
    std::string name;
    bool is_of_model = false;
    std::string missing;
    std::vector<std::string> rows{};  ///< Each field has its comma.
  };

  [[nodiscard]] std::string header() const {
    std::set<std::string> taken;
    for (const Fields& column : columns_) {
      if (column.is_of_model) {
        taken.insert(column.name);
      }
    }
    const auto is_taken = [&](const std::string& name) { return !taken.insert(name).second; };
    std::string line;
    for (const Fields& column : columns_) {
      append_text_field(line, column.is_of_model ? column.name : untaken(column.name, is_taken));
    }
    end_line(line);
    return line;
  }

  /// The field of the current row, which is yet empty.
  std::string& cell(std::string_view group, std::string_view name, const char* missing) {
    const auto [place, added] = positions_.try_emplace(fmt::format("{} {}", group, name), columns_.size());
    if (added) {
      columns_.push_back({std::string(name), group == "model", missing});
    }
    Fields& column = columns_[place->second];
    column.rows.resize(rows_ - 1, column.missing);
    return column.rows.emplace_back();
  }

  std::vector<Fields> columns_;
  std::map<std::string, std::size_t> positions_;
  std::size_t rows_ = 0;
};

void fill(Sheet& sheet, const SpecialPoint& point) {
  sheet.text("type", label(point.type));
  sheet.numbers("model", point.parameters);
  sheet.numbers("model", point.state);
  sheet.text("kind", point.kind);
  sheet.text("criticality", point.criticality);
  sheet.text("note", point.note);
  sheet.numbers("coefficient", point.coefficients);
}

void fill(Sheet& sheet, const Equilibrium& equilibrium) {
  sheet.numbers("model", equilibrium.state);
  sheet.text("kind", equilibrium.kind);
  sheet.number("proved", equilibrium.proved ? 1 : 0);
  for (std::size_t i = 0; i < equilibrium.eigenvalues.size(); ++i) {
    sheet.number(fmt::format("eigenvalue_{}_real", i + 1), equilibrium.eigenvalues[i].real());
    sheet.number(fmt::format("eigenvalue_{}_imag", i + 1), equilibrium.eigenvalues[i].imag());
  }
}

void fill(Sheet& sheet, const Cycle& cycle) {
  sheet.number("period", cycle.period);
  sheet.number("multiplier", cycle.multiplier);
  sheet.number("stable", cycle.stable ? 1 : 0);
  sheet.numbers("extreme", cycle.min, "_min");
  sheet.numbers("extreme", cycle.max, "_max");
}

/// What was not sought has no count, and neither has an empty list of equilibria that is not proved to be so.
void fill(Sheet& sheet, Regime region) {
  drop_unreachable(region);
  const auto count = [&](std::string_view name, bool is_known, std::ptrdiff_t found) {
    sheet.number(name, is_known ? static_cast<double>(found) : undefined);
  };
  const bool has_census = region.complete || !region.equilibria.empty();
  sheet.numbers("model", region.parameters);
  count("equilibria", has_census, std::ssize(region.equilibria));
  count("stable_equilibria", has_census, std::ranges::count_if(region.equilibria, is_stable));
  count("cycles", region.cycles_sought == CyclesSought::all, std::ssize(region.cycles));
  count("stable_cycles", region.cycles_sought != CyclesSought::none,
        std::ranges::count(region.cycles, Stability::stable, &Cycle::stability));
  sheet.number("complete", region.complete ? 1 : 0);
}

template <class Item>
void add_list(std::vector<OutputFile>& files, const char* name, const std::vector<Item>& items) {
  if (items.empty()) {
    return;
  }
  Sheet sheet;
  for (const Item& item : items) {
    sheet.start_row();
    fill(sheet, item);
    if constexpr (requires { item.unreachable; }) {
      if (item.unreachable) {
        sheet.flag("unreachable");
      }
    }
  }
  files.push_back({name, sheet.csv()});
}

template <class Item>
std::vector<Item> with_shown_states(const ModelSummary& model, std::vector<Item> items) {
  for (Item& item : items) {
    item.state = shown_state(model, item.state);
  }
  return items;
}

/// A large model's states are too many for the columns of a spreadsheet, so each gets a row.
template <class Item>
void add_whole_states(std::vector<OutputFile>& files, std::string_view stem, const std::vector<Item>& items) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    std::string out = "state,value\n";
    for (const NamedValue& each : items[i].state) {
      append_text_field(out, each.name);
      append_number_field(out, each.value);
      end_line(out);
    }
    files.push_back({fmt::format("{}_{}.csv", stem, i + 1), std::move(out)});
  }
}

void add_table(std::vector<OutputFile>& files, std::string name, const Table& table) {
  if (!table.empty()) {
    files.push_back({std::move(name), to_csv(table)});
  }
}

}  // namespace

std::string to_csv(const Table& table) {
  std::string out;
  for (const Column& column : table) {
    append_text_field(out, column.name);
  }
  end_line(out);
  for (std::size_t row = 0; row < table.front().values.size(); ++row) {
    for (const Column& column : table) {
      append_number_field(out, column.values.at(row));
    }
    end_line(out);
  }
  return out;
}

std::vector<OutputFile> csv_files(const Result& result) {
  std::vector<OutputFile> files;
  add_list(files, "points.csv", with_shown_states(result.model, result.points));
  add_list(files, "equilibria.csv", with_shown_states(result.model, result.equilibria));
  if (!result.model.norms.empty()) {
    add_whole_states(files, "point", result.points);
    add_whole_states(files, "equilibrium", result.equilibria);
  }
  add_list(files, "cycles.csv", result.cycles);
  add_list(files, "regions.csv", result.regions);
  for (std::size_t i = 0; i < result.branches.size(); ++i) {
    add_table(files, fmt::format("branch_{}.csv", i + 1), result.branches[i].columns);
  }
  for (std::size_t i = 0; i < result.cycles.size(); ++i) {
    add_table(files, fmt::format("cycle_{}.csv", i + 1), result.cycles[i].orbit);
  }
  add_table(files, is_from(result, AnalysisKind::portrait) ? "basins.csv" : "trajectory.csv", result.columns);
  return files;
}

std::vector<std::string> csv_names(std::string_view analysis) {
  const std::map<std::string_view, std::vector<std::string>> names{
      {"diagram", {"points.csv", "point_#.csv", "branch_#.csv", "regions.csv"}},
      {"locate", {"points.csv", "point_#.csv"}},
      {"equilibria", {"equilibria.csv", "equilibrium_#.csv"}},
      {"cycles", {"equilibria.csv", "cycles.csv", "cycle_#.csv"}},
      {"portrait", {"equilibria.csv", "cycles.csv", "cycle_#.csv", "branch_#.csv", "basins.csv"}},
      {"simulate", {"trajectory.csv"}}};
  return names.at(analysis);
}

}  // namespace arcfold
