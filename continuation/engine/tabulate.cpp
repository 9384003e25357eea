#include "continuation/engine/tabulate.hpp"

#include <map>

#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// Where the path first crosses a margin on its way from sample `inner` to the neighbour `outer`.
std::optional<PathPoint> cut_at_margin(Curve& curve, const Path& path, Index inner, Index outer,
                                       BranchEnd& end) {
  const Vector inside = path.view(inner, &Sample::margins);
  const Vector outside = path.view(outer, &Sample::margins);
  const Index first = std::min(inner, outer);
  const auto inner_s = static_cast<double>(inner - first);
  std::optional<PathPoint> cut;
  for (Index k = 0; k < outside.size(); ++k) {
    if (!(outside[k] < -margin_tolerance)) {
      continue;
    }
    PathPoint crossing{static_cast<double>(inner), path[inner]};
    if (inside[k] > margin_tolerance) {
      Segment segment(curve, path, first);
      const double s =
          segment.root([k](const Sample& sample) { return sample.margins[k]; }, 0.0, 1.0,
                       inner_s == 0 ? inside[k] : outside[k], inner_s == 0 ? outside[k] : inside[k]);
      crossing = {static_cast<double>(first) + s, segment.at(s)};
    }
    if (!cut || (crossing.position < cut->position) == (inner < outer)) {
      end = curve.reach_margin(k, crossing.sample);
      cut = std::move(crossing);
    }
  }
  return cut;
}

/// Into how many parts each segment must be cut to stay within a thousandth of the branch's extent, on
/// each axis of its place. A chord strays from the curve by about an eighth of the second difference.
std::vector<int> divisions(Curve& curve, const Path& path) {
  const Vector scale = curve.place_scale(path.view(0, &Sample::row));
  Matrix places(scale.size(), path.size());
  for (Index i = 0; i < path.size(); ++i) {
    places.col(i) = path.view(i, &Sample::row).head(scale.size());
  }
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
  std::optional<Sample> fresh{};
  std::vector<std::size_t> points{};
};

void add_row(Segment& segment, Index first, double s, std::map<double, Row>& rows) {
  const Sample& sample = segment.at(s);
  if (segment.converged()) {
    rows[static_cast<double>(first) + s].fresh = sample;
  }
}

void add_rows_between(Curve& curve, const Path& path, std::map<double, Row>& rows) {
  const auto parts = divisions(curve, path);
  for (Index i = 0; i + 1 < path.size(); ++i) {
    if (parts[i] == 1 || curve.is_spent()) {
      continue;
    }
    Segment segment(curve, path, i);
    for (int part = 1; part < parts[i]; ++part) {
      add_row(segment, i, static_cast<double>(part) / parts[i], rows);
    }
  }
}

/// The row of a special point leaves out its critical eigenvalues, so only a row between two of them can show
/// the stability there.
void part_special_rows(Curve& curve, const Path& path, std::map<double, Row>& rows) {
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

}  // namespace

Branch tabulate(Curve& curve, const Trace& trace, const std::vector<SpecialPointOnPath>& landmarks,
                const std::function<void(const Sample&, Branch&)>& on_row) {
  constexpr std::size_t most_eigenvalues = 12;
  const Path& path = trace.path;
  const Index last = path.size() - 1;
  Branch branch{.kind = std::string(curve.kind()), .ends = trace.ends};
  std::map<double, Row> rows;
  for (Index i = 0; i <= last; ++i) {
    rows[static_cast<double>(i)].stored = i;
  }
  add_rows_between(curve, path, rows);
  if (auto cut = last > 0 ? cut_at_margin(curve, path, 1, 0, branch.ends[0]) : std::nullopt) {
    rows[cut->position].fresh = std::move(cut->sample);
    rows.erase(rows.begin(), rows.find(cut->position));
  }
  if (auto cut = last > 0 ? cut_at_margin(curve, path, last - 1, last, branch.ends[1]) : std::nullopt) {
    rows[cut->position].fresh = std::move(cut->sample);
    rows.erase(rows.upper_bound(cut->position), rows.end());
  }
  for (const SpecialPointOnPath& landmark : landmarks) {
    // A special point takes the place of a row that it all but coincides with.
    const auto near = rows.lower_bound(landmark.position - 1e-6);
    Row& row =
        near != rows.end() && near->first < landmark.position + 1e-6 ? near->second : rows[landmark.position];
    row.fresh = landmark.sample;
    row.points.push_back(landmark.point);
  }
  part_special_rows(curve, path, rows);

  for (std::string& name : curve.column_names()) {
    add_column(branch.columns, std::move(name));
  }
  std::vector<double> neutral;
  for (auto& [position, row] : rows) {
    const Sample sample = row.fresh ? std::move(*row.fresh) : path[row.stored];
    for (const std::size_t point : row.points) {
      branch.marks.push_back({branch.spectra.size(), point});
    }
    for (Index j = 0; j < sample.row.size(); ++j) {
      branch.columns[j].values.push_back(sample.row[j] + 0.0);
    }
    branch.spectra.push_back(spectrum_of(sample));
    branch.spectra.back().resize(std::min(branch.spectra.back().size(), most_eigenvalues));
    neutral.push_back(static_cast<double>(curve.count_neutral(sample)));
    if (on_row) {
      on_row(sample, branch);
    }
  }
  // One such row alone is a special point.
  if (std::ranges::adjacent_find(neutral, [](double a, double b) { return a > 0 && b > 0; }) !=
      neutral.end()) {
    add_column(branch.columns, "neutral").values = std::move(neutral);
  }
  return branch;
}

}  // namespace arcfold
