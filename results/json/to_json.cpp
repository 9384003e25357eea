#include <array>
#include <utility>

#include "arcfold/json.hpp"
#include "results/json/format.hpp"
#include "results/json/writer.hpp"

namespace arcfold {
namespace {

/// One overload of `write` for each type in a result.
class ResultWriter {
 public:
  [[nodiscard]] std::string document(const Result& result) && {
    out_.object([&] {
      out_.key("format").number(json::format_version);
      member("version", result.version);
      member("analysis", result.analysis);
      member("model", result.model);
      member("settings", result.settings);
      out_.key("status").text(json::name_of(result.status));
      member("complete", result.complete);
      member("cycles_sought", result.cycles_sought);
      member("search", result.search);
      member("unresolved", result.unresolved);
      member("warnings", result.warnings);
      member("points", result.points);
      member("equilibria", result.equilibria);
      member("cycles", result.cycles);
      member("regions", result.regions);
      member("branches", result.branches);
      member("columns", result.columns);
    });
    return std::move(out_).finish();
  }

 private:
  template <class Value>
  void member(std::string_view key, const Value& value) {
    out_.key(key);
    write(value);
  }

  template <class Value>
  void member_unless_empty(std::string_view key, const Value& value) {
    if (!value.empty()) {
      member(key, value);
    }
  }

  void members(const Values& values) {
    for (const auto& [name, value, digits] : values) {
      out_.key(name).number(value, digits);
    }
  }

  template <class Item>
  void write(const std::vector<Item>& items) {
    out_.array(items, [this](const Item& item) { this->write(item); });
  }

  void write(double value) { out_.number(value); }
  void write(bool value) { out_.boolean(value); }
  void write(const std::string& value) { out_.text(value); }

  void write(CyclesSought sought) { out_.text(json::sought_names.at(static_cast<std::size_t>(sought))); }

  void write(std::complex<double> value) {
    out_.array(std::array{value.real(), value.imag()}, [this](double part) { out_.number(part); });
  }

  void write(const Values& values) {
    out_.object([&] { members(values); });
  }

  void write(const Table& table) {
    out_.object([&] {
      for (const Column& column : table) {
        member(column.name, column.values);
      }
    });
  }

  void write(const Range& range) {
    out_.object([&] {
      member("name", range.name);
      member("lower", range.lower);
      member("upper", range.upper);
    });
  }

  void write(const Cycle& cycle) {
    out_.object([&] {
      member("period", cycle.period);
      member("multiplier", cycle.multiplier);
      member("stable", cycle.stable);
      member("unreachable", cycle.unreachable);
      member("min", cycle.min);
      member("max", cycle.max);
      member("multipliers", cycle.multipliers);
      member("trivial_multiplier_error", cycle.trivial_multiplier_error);
      member("error", cycle.error);
      member("orbit", cycle.orbit);
    });
  }

  void write(const Equilibrium& equilibrium) {
    out_.object([&] {
      member("state", equilibrium.state);
      member("kind", equilibrium.kind);
      member("eigenvalues", equilibrium.eigenvalues);
      member("proved", equilibrium.proved);
      member("unreachable", equilibrium.unreachable);
    });
  }

  void write(const Regime& regime) {
    out_.object([&] {
      member("parameters", regime.parameters);
      member("complete", regime.complete);
      member("cycles_sought", regime.cycles_sought);
      member("equilibria", regime.equilibria);
      member("cycles", regime.cycles);
    });
  }

  void write(const SpecialPoint& point) {
    out_.object([&] {
      out_.key("type").text(label(point.type));
      member("parameters", point.parameters);
      member("state", point.state);
      member("unreachable", point.unreachable);
      member_unless_empty("kind", point.kind);
      member_unless_empty("criticality", point.criticality);
      members(point.coefficients);
      member_unless_empty("note", point.note);
      member("eigenvalues", point.eigenvalues);
      if (point.cycle) {
        member("cycle", *point.cycle);
      }
      if (point.nested_cycles) {
        member("nested_cycles", *point.nested_cycles);
      }
    });
  }

  void write(const Mark& mark) {
    out_.object([&] {
      member("row", static_cast<double>(mark.row));
      member("point", static_cast<double>(mark.point));
    });
  }

  void write(const Branch& branch) {
    out_.object([&] {
      member("kind", branch.kind);
      member("unreachable", branch.unreachable);
      out_.key("ends").array(branch.ends, [this](const BranchEnd& end) { write(end.reason); });
      out_.key("end_details").array(branch.ends, [this](const BranchEnd& end) { write(end.detail); });
      member("marks", branch.marks);
      member("columns", branch.columns);
      member_unless_empty("spectra", branch.spectra);
      member_unless_empty("orbits", branch.orbits);
    });
  }

  void write(const ModelSummary& model) {
    out_.object([&] {
      member("name", model.name);
      member("title", model.title);
      member("source", model.source);
      member("dimension", static_cast<double>(model.dimension));
      member("states", model.states);
      member("norms", model.norms);
      member("parameters", model.parameters);
      member("equations", model.equations);
    });
  }

  void write(const Settings& settings) {
    out_.object([&] {
      member("vary", settings.vary);
      member("box", settings.box);
      member("from", settings.from);
      member("options", settings.options);
      member("command_line", settings.command_line);
    });
  }

  json::Writer out_;
};

}  // namespace

std::string to_json(const Result& result) { return ResultWriter{}.document(result); }

}  // namespace arcfold
