#include "continuation/equilibria/bounded_curve.hpp"

#include <random>

#include <fmt/format.h>

#include "continuation/points/describe.hpp"

namespace arcfold {
namespace {

/// Projections onto signs without any smooth or periodic structure, which a pattern on a grid could share.
Matrix random_projector(const Problem& problem) {
  constexpr Index projections = 3;
  std::minstd_rand bits;
  Matrix signs(problem.states(), projections);
  for (double& sign : signs.reshaped()) {
    sign = bits() > std::minstd_rand::max() / 2 ? 1.0 : -1.0;
  }
  return problem.typical().head(problem.states()).cwiseInverse().asDiagonal() * signs /
         std::sqrt(problem.states());
}

}  // namespace

BoundedCurve::BoundedCurve(const Problem& problem)
    : Curve(problem), projector_(problem.is_sparse() ? random_projector(problem) : Matrix()) {}

Vector BoundedCurve::place_scale(const Vector& place) const {
  const Index k = problem().parameters();
  return Vector::NullaryExpr(place.size(), [&](Index c) {
    return is_large() && c >= k ? 2 + 2 * place.tail(projector_.cols()).norm()
                                : problem().scale(input_of(c), place[c]);
  });
}

void BoundedCurve::write_place(Sample& sample) const {
  const Index n = problem().states();
  const Index k = problem().parameters();
  sample.place.resize(k + (is_large() ? projector_.cols() : n));
  std::copy_n(&sample.u[n], k, sample.place.data());
  if (is_large()) {
    sample.place.tail(projector_.cols()) = projector_.transpose() * sample.u.head(n);
  } else {
    std::copy_n(sample.u.data(), n, &sample.place[k]);
  }
}

void BoundedCurve::locate_in_region(Sample& sample) const {
  const Index n = problem().states();
  const Index k = problem().parameters();
  write_place(sample);
  sample.margins.setOnes(first_bound + k + (is_large() ? 1 : n));
  for (Index i = 0; i < n + k; ++i) {
    const double margin = problem().margin(i, sample.u[i]);
    if (i < n && is_large()) {
      // A sparse solve leaves more rounding on a state that should be zero than the tracer allows for.
      sample.margins[first_bound + k] =
          std::min(sample.margins[first_bound + k], margin + tolerance::on_plane);
    } else {
      sample.margins[first_bound + (i < n ? k + i : i - n)] = margin;
    }
    sample.margins[growth_margin] =
        std::min(sample.margins[growth_margin], problem().room_to_grow(i, sample.u[i]));
  }
}

End BoundedCurve::end_at_margin(Index k, Sample& sample) const {
  if (k == growth_margin) {
    return {EndReason::unbounded, "a state, or a rate of change, has grown far beyond its usual size"};
  }
  const Index column = k - first_bound;
  const bool is_state = column >= problem().parameters();
  Index i = input_of(column);
  if (is_state && is_large()) {
    Vector::NullaryExpr(problem().states(), [&](Index j) {
      return problem().margin(j, sample.u[j]);
    }).minCoeff(&i);
  }
  const double bound = problem().nearer_bound(i, sample.u[i]);
  if (!is_state || !is_large()) {
    sample.place[column] = sample.u[i] = bound;
  }
  return {is_state ? EndReason::box : EndReason::range,
          fmt::format("{} reaches {}", problem().name(i), bound)};
}

void BoundedCurve::move_onto(const PointIdentity& point, Sample& sample) const {
  sample.u.head(problem().inputs()) = point.place;
  write_place(sample);
}

std::vector<std::string> BoundedCurve::column_names() const {
  auto names = list_of(positions_below(problem().parameters()),
                       [this](Index j) { return problem().name(input_of(j)); });
  append(names, problem().state_columns());
  return names;
}

void BoundedCurve::write_row(const Sample& sample, std::vector<double>& row) const {
  Tabulator::write_row(sample, row);
  if (is_large()) {
    row.resize(problem().parameters());
    problem().append_state(sample.u, row);
  }
}

/// The rows of a large model lack most states, so which of them are unreachable is noted now.
void BoundedCurve::add_details(const Sample& sample, Branch& branch, Table& last_columns) {
  // A list that lacks some of the unstable eigenvalues would pass for the leading ones.
  if (is_large() && count_modes(spectrum_of(sample), 0.0).unstable < sample.modes.unstable) {
    branch.spectra.back().clear();
  }
  std::vector<double> row = outputs()(sample.u);
  if (last_columns.empty()) {
    last_columns.resize(problem().is_sparse() ? 1 : 0, {"unreachable"});
    append(last_columns, list_of(outputs().names(), [](const std::string& name) { return Column{name}; }));
  }
  if (problem().is_sparse()) {
    row.insert(row.begin(), reachability().excludes(sample.u) ? 1.0 : 0.0);
  }
  for (std::size_t k = 0; k < row.size(); ++k) {
    last_columns[k].values.push_back(row[k]);
  }
}

void BoundedCurve::write_quantities(const Sample& sample, std::vector<double>& values) {
  values.assign(sample.u.data(), sample.u.data() + problem().inputs());
  append(values, outputs()(sample.u));
}

Outcome<SpecialPoint> BoundedCurve::describe_sample(const Sample& sample, PointType type) {
  return describe_place(problem(), type, sample.u.head(problem().inputs()));
}

}  // namespace arcfold
