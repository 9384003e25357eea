#include "continuation/engine/tabulate.hpp"

#include <map>

#include "continuation/engine/segment.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// Where the path first crosses a margin on its way from sample `inner` to the neighbour `outer`.
std::optional<PathPoint> cut_at_margin(Curve& curve, const Path& path, Index inner, Index outer, End& end) {
  const Vector inside = path.view(inner, &Sample::margins);
  const Vector outside = path.view(outer, &Sample::margins);
  const Index first = std::min(inner, outer);
  const auto inner_s = static_cast<double>(inner - first);
  std::optional<PathPoint> cut;
  for (Index k = 0; k < outside.size(); ++k) {
    if (!(outside[k] < -tolerance::on_bound)) {
      continue;
    }
    PathPoint crossing{static_cast<double>(inner), path[inner]};
    if (inside[k] > tolerance::on_bound) {
      crossing = Segment(curve, path, first)
                     .zero_of([k](const Sample& sample) { return sample.margins[k]; },
                              {0.0, 1.0, inner_s == 0 ? inside[k] : outside[k],
                               inner_s == 0 ? outside[k] : inside[k]});
      crossing.position += static_cast<double>(first);
    }
    if (!cut || (crossing.position < cut->position) == (inner < outer)) {
      end = curve.end_at_margin(k, crossing.sample);
      cut = std::move(crossing);
    }
  }
  return cut;
}

/// Into how many parts each segment must be cut to stay within a thousandth of the branch's extent, on
/// each axis of its place. A chord strays from the curve by about an eighth of the second difference.
std::vector<int> divisions(Curve& curve, const Path& path) {
  const Vector scale = curve.place_scale(path.view(0, &Sample::place));
  Matrix places = path.places();
  const Vector extent =
      places.rowwise().maxCoeff() - places.rowwise().minCoeff() + 100 * curve.control().match * scale;
  places = extent.cwiseInverse().asDiagonal() * places;
  std::vector<int> parts(path.size(), 1);
  for (Index i = 1; i + 1 < path.size(); ++i) {
    const auto before = places.col(i) - places.col(i - 1);
    const auto after = places.col(i + 1) - places.col(i);
    const double turn = (after / after.norm() - before / before.norm()).norm();
    for (const auto& [segment, length] : {std::pair(i - 1, before.norm()), std::pair(i, after.norm())}) {
      if (const double stray = turn * length / 8; stray > 1e-3) {
        parts[segment] = std::max(parts[segment], static_cast<int>(std::ceil(std::sqrt(stray / 1e-3))));
      }
    }
  }
  return parts;
}

/// A row is either a sample of the path or a new one.
struct Row {
  Index stored = -1;
  std::unique_ptr<Sample> fresh{};
  std::vector<const MarkedRow*> points{};
};

/// These rows only smooth the picture, so one that cannot be computed is left out.
void add_row(Segment& segment, Index first, double s, std::map<double, Row>& rows) {
  if (const auto sample = segment.at(s)) {
    rows[static_cast<double>(first) + s].fresh = std::make_unique<Sample>(**sample);
  }
}

void add_rows_between(Curve& curve, const Path& path, std::map<double, Row>& rows) {
  const auto parts = divisions(curve, path);
  for (Index i = 0; i + 1 < path.size(); ++i) {
    if (parts[i] == 1 || !curve.may_work()) {
      continue;
    }
    Segment segment(curve, path, i);
    segment.loosen();
    for (int part = 1; part < parts[i]; ++part) {
      add_row(segment, i, static_cast<double>(part) / parts[i], rows);
    }
  }
}

/// The row of a special point leaves out its critical eigenvalues, so only a row between two of them can show
/// the stability there.
void separate_special_rows(Curve& curve, const Path& path, std::map<double, Row>& rows) {
  for (auto next = rows.begin(); next != rows.end();) {
    const auto row = next++;
    if (next == rows.end() || row->second.points.empty() || next->second.points.empty()) {
      continue;
    }
    const double middle = (row->first + next->first) / 2;
    if (const auto i = static_cast<Index>(middle); middle > 0 && i + 1 < path.size()) {
      Segment segment(curve, path, i);
      add_row(segment, i, middle - static_cast<double>(i), rows);
    }
  }
}

std::map<double, Row> choose_rows(Curve& curve, const Path& path, const std::vector<MarkedRow>& marked,
                                  std::array<End, 2>& ends, bool smooth) {
  const Index last = path.size() - 1;
  std::map<double, Row> rows;
  for (Index i = 0; i <= last; ++i) {
    rows.emplace_hint(rows.end(), static_cast<double>(i), Row{i});
  }
  if (smooth) {
    add_rows_between(curve, path, rows);
  }
  if (auto cut = last > 0 ? cut_at_margin(curve, path, 1, 0, ends[0]) : std::nullopt) {
    rows[cut->position].fresh = std::make_unique<Sample>(std::move(cut->sample));
    rows.erase(rows.begin(), rows.find(cut->position));
  }
  if (auto cut = last > 0 ? cut_at_margin(curve, path, last - 1, last, ends[1]) : std::nullopt) {
    rows[cut->position].fresh = std::make_unique<Sample>(std::move(cut->sample));
    rows.erase(rows.upper_bound(cut->position), rows.end());
  }
  for (const MarkedRow& mark : marked) {
    // A special point takes the place of a row that it all but coincides with.
    const auto near = rows.lower_bound(mark.position - 1e-6);
    Row& row = near != rows.end() && near->first < mark.position + 1e-6 ? near->second : rows[mark.position];
    row.fresh = std::make_unique<Sample>(mark.sample);
    row.points.push_back(&mark);
  }
  separate_special_rows(curve, path, rows);
  return rows;
}

void add_counts(const std::vector<ModeCount>& modes, Table& table) {
  add_column(table, "unstable").values = list_of(modes, [](const ModeCount& count) {
    return count.is_known ? static_cast<double>(count.unstable) : undefined;
  });
  // One row alone with a neutral mode is a special point, and needs no column.
  const auto are_neutral = [](const ModeCount& a, const ModeCount& b) {
    return a.neutral > 0 && b.neutral > 0;
  };
  if (std::ranges::adjacent_find(modes, are_neutral) != modes.end()) {
    std::ranges::transform(modes, std::back_inserter(add_column(table, "neutral").values),
                           [](const ModeCount& count) { return static_cast<double>(count.neutral); });
  }
}

}  // namespace

Tabulated tabulate(Curve& curve, const Trace& trace, const std::vector<MarkedRow>& marked, bool smooth) {
  constexpr std::size_t most_eigenvalues = 12;
  std::array<End, 2> ends = trace.ends;
  const std::map<double, Row> rows = choose_rows(curve, trace.path, marked, ends, smooth);
  Tabulated table{{.kind = std::string(curve.kind())}, {}};
  Branch& branch = table.branch;
  std::ranges::transform(ends, branch.ends.begin(), [](const End& end) {
    return BranchEnd{std::string(end.point ? label(*end.point) : label(end.reason)), end.detail};
  });
  for (std::string& name : curve.column_names()) {
    add_column(branch.columns, std::move(name)).values.reserve(rows.size());
  }
  Table last_columns;
  Sample stored;
  std::vector<double> values;
  for (const auto& [position, row] : rows) {
    if (!row.fresh) {
      trace.path.read(row.stored, stored);
    }
    const Sample& sample = row.fresh ? *row.fresh : stored;
    for (const MarkedRow* mark : row.points) {
      branch.marks.push_back({branch.spectra.size(), mark->point});
      if (mark->is_bifurcation) {
        table.bifurcations.push_back(branch.spectra.size());
      }
    }
    table.positions.push_back(position);
    curve.write_row(sample, values);
    for (std::size_t j = 0; j < values.size(); ++j) {
      branch.columns[j].values.push_back(values[j] + 0.0);  // The sum has no negative zero.
    }
    branch.spectra.push_back(spectrum_of(sample));
    branch.spectra.back().resize(std::min(branch.spectra.back().size(), most_eigenvalues));
    table.modes.push_back(sample.modes);
    curve.add_details(sample, branch, last_columns);
  }
  curve.recount(trace, branch, table.modes);
  add_counts(table.modes, branch.columns);
  for (Column& column : last_columns) {
    add_column(branch.columns, column.name).values = std::move(column.values);
  }
  return table;
}

}  // namespace arcfold
