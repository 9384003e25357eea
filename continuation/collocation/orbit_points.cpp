#include "continuation/collocation/orbit_points.hpp"

#include <boost/math/tools/minima.hpp>

#include "results/lookup.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

constexpr Index points = GaussScheme::points;

/// The means and the extrema of the outputs over a cycle. Each interval is integrated by Gauss's rule, and is
/// halved while the quartic through its points misses the value at its end. So a kink or a jump is resolved
/// too.
class OutputRanges {
 public:
  OutputRanges(const LogTransform& transform, const Mesh& mesh, const Vector& u, Outputs& outputs)
      : transform_(transform), mesh_(mesh), u_(u), outputs_(outputs) {}

  std::vector<CycleRange> run() && {
    const Vector& breaks = mesh_.breaks();
    const auto at_breaks = list_of(breaks, [this](double phase) { return at(phase); });
    Vector size = Vector::Zero(at_breaks.front().size());
    for (const Vector& values : at_breaks) {
      size = size.cwiseMax(values.cwiseAbs());
    }
    allowed_ = 1e-9 * size;
    sum_.setZero(size.size());
    for (Index j = 0; j < mesh_.intervals(); ++j) {
      integrate(breaks[j], breaks[j + 1], at_breaks[j], at_breaks[j + 1], 30);
    }
    std::ranges::sort(seen_, {}, &Seen::phase);
    return list_of(positions_below(sum_.size()), [this](Index k) {
      return std::isnan(sum_[k]) ? CycleRange{undefined, undefined, undefined}
                                 : CycleRange{least(k, 1.0), -least(k, -1.0), sum_[k]};
    });
  }

 private:
  struct Seen {
    double phase;
    std::vector<double> values;
  };

  std::vector<double> outputs_at(double phase) {
    mesh_.at(u_, phase, x_);
    x_ = transform_.state(std::move(x_));
    return outputs_(x_);
  }

  Vector at(double phase) {
    const std::vector<double>& values = seen_.emplace_back(Seen{phase, outputs_at(phase)}).values;
    return Eigen::Map<const Vector>(values.data(), std::ssize(values));
  }

  void integrate(double from, double to, const Vector& first, const Vector& last, int halvings) {
    constexpr std::size_t most_points = 200'000;
    const GaussScheme& gauss = Mesh::scheme();
    Vector mean = Vector::Zero(first.size());
    Vector miss = gauss.to_end[0] * first - last;
    for (Index k = 1; k < points; ++k) {
      const Vector values = at(std::lerp(from, to, gauss.nodes[k]));
      mean += gauss.b[k - 1] * values;
      miss += gauss.to_end[k] * values;
    }
    if (halvings > 0 && seen_.size() < most_points &&
        ((to - from) * miss.array().abs() > allowed_.array() + epsilon * mean.array().abs()).any()) {
      const Vector middle = at((from + to) / 2);
      integrate(from, (from + to) / 2, first, middle, halvings - 1);
      integrate((from + to) / 2, to, middle, last, halvings - 1);
    } else {
      sum_ += (to - from) * mean;
    }
  }

  /// The least of `sign` times output k, by Brent's method between the neighbours of the least that was seen.
  /// The phases 0 and 1 are the same point.
  double least(Index k, double sign) {
    const auto best = std::min_element(seen_.begin(), seen_.end() - 1, [=](const Seen& a, const Seen& b) {
      return sign * a.values[k] < sign * b.values[k];
    });
    const double before = best == seen_.begin() ? (seen_.end() - 2)->phase - 1 : (best - 1)->phase;
    const auto height = [&](double share) {
      return sign * outputs_at(std::lerp(before, (best + 1)->phase, share))[k];
    };
    std::uintmax_t evaluations = 40;
    return std::min(sign * best->values[k],
                    boost::math::tools::brent_find_minima(height, 0.0, 1.0, 24, evaluations).second);
  }

  const LogTransform& transform_;
  const Mesh& mesh_;
  const Vector& u_;
  Outputs& outputs_;
  Vector x_;
  Vector allowed_;
  Vector sum_;
  std::vector<Seen> seen_;
};

/// The columns that a polygon needs to stay within 1 of all the others, in every row, besides those that
/// `is_kept`. From each corner, the columns that are passed leave an ever narrower range of slopes in each
/// row, and a side ends when the next column lies outside it. The distance is measured at equal phases, so it
/// bounds that in a phase portrait too.
std::vector<Index> corners(const Vector& phases, const Matrix& heights, const std::vector<bool>& is_kept) {
  const Index rows = heights.rows();
  std::vector<Index> kept{0};
  Vector least = Vector::Constant(rows, -infinity);
  Vector most = Vector::Constant(rows, infinity);
  for (Index c = 1; c < heights.cols(); ++c) {
    const double inverse = 1 / (phases[c] - phases[kept.back()]);
    const double* const corner = heights.data() + kept.back() * rows;
    const double* const here = heights.data() + c * rows;
    double excess = 0.0;
    for (Index r = 0; r < rows; ++r) {
      const double slope = (here[r] - corner[r]) * inverse;
      excess = std::max({excess, least[r] - slope, slope - most[r]});
      least[r] = std::max(least[r], slope - inverse);
      most[r] = std::min(most[r], slope + inverse);
    }
    if (excess > 0 || is_kept[c]) {
      kept.push_back(excess > 0 ? --c : c);
      least.setConstant(-infinity);
      most.setConstant(infinity);
    }
  }
  return kept;
}

/// Whether the last of these values is too far from the first for the orbit to close in that state, as it is
/// for an angle that goes round and for a connection between two saddles.
bool is_open(double first, double last, double range) {
  return std::abs(last - first) > 0.02 * range + 1e-9 * std::abs(first);
}

}  // namespace

Orbit subdivided(const Orbit& orbit, Index parts) {
  const Mesh& mesh = orbit.mesh;
  const Vector breaks = Vector::NullaryExpr(mesh.intervals() * parts + 1, [&](Index k) {
    const Index j = k / parts;
    return k % parts == 0 ? mesh.breaks()[j]
                          : mesh.breaks()[j] + mesh.widths()[j] * static_cast<double>(k % parts) /
                                                   static_cast<double>(parts);
  });
  Orbit finer{{breaks, mesh.states(), mesh.parameters()}, orbit.u};
  finer.mesh.adopt(mesh, std::array{&finer.u});
  return finer;
}

Vector turns_of(const Problem& problem, const Mesh& mesh, const Vector& u) {
  Vector start;
  Vector end;
  mesh.ends(u, start, end);
  return problem.whole_turns(end - start);
}

std::pair<double, double> state_range(const Problem& problem, const LogTransform& transform, const Mesh& mesh,
                                      const Vector& u, Index state) {
  if (const double turn = problem.turn(state); turn > 0 && turns_of(problem, mesh, u)[state] != 0) {
    const double usual = turn * (std::round(problem.starts().front()[state] / turn) - 0.5);
    const double low = std::max(std::min(usual, problem.upper()[state] - turn), problem.lower()[state]);
    return {low, std::min(low + turn, problem.upper()[state])};
  }
  const auto [low, high] = mesh.extrema(u, state);
  const double a = transform.state(state, low);
  const double b = transform.state(state, high);
  return {std::min(a, b), std::max(a, b)};
}

std::vector<CycleRange> ranges_over(const Problem& problem, const LogTransform& transform, const Orbit& orbit,
                                    Outputs& outputs) {
  const Mesh& mesh = orbit.mesh;
  const Vector& u = orbit.u;
  const Vector turns = turns_of(problem, mesh, u);
  auto ranges = list_of(positions_below(mesh.states()), [&](Index i) {
    const auto [low, high] = state_range(problem, transform, mesh, u, i);
    const double mean = transform.is_logarithmic(i)
                            ? transform.state(i, 0.0) * (mesh.values(u, i).array().exp() *
                                                         mesh.values(mesh.root_weights(), i).array().square())
                                                            .sum()
                            : mesh.mean(u, i);
    return CycleRange{low, high, turns[i] != 0 ? (low + high) / 2 : std::clamp(mean, low, high)};
  });
  if (!outputs.names().empty()) {
    append(ranges, OutputRanges(transform, mesh, u, outputs).run());
  }
  return ranges;
}

Table orbit_table(const Problem& problem, const LogTransform& transform, const Orbit& orbit,
                  double tolerance) {
  // A circle needs 1.6 / sqrt(tolerance) chords. The points to choose them from are half as many again.
  const auto parts =
      static_cast<Index>(0.5 / std::sqrt(tolerance) / static_cast<double>(orbit.mesh.intervals()));
  if (parts > 0 && orbit.mesh.intervals() > 1) {
    return orbit_table(problem, transform, subdivided(orbit, parts + 1), tolerance);
  }
  const auto& [mesh, u] = orbit;
  const Index n = mesh.states();
  const Index last = mesh.intervals() * points;
  const Vector phases = Vector::NullaryExpr(last + 1, [&](Index c) {
    return c == last ? 1.0
                     : orbit.mesh.breaks()[c / points] +
                           orbit.mesh.widths()[c / points] * Mesh::scheme().nodes[c % points];
  });
  Matrix states(last + 1, n);
  Matrix heights(2 * n, last + 1);
  Index moving = 0;
  std::vector<bool> is_kept(last + 1);
  is_kept.back() = true;
  const auto add_heights = [&](const Eigen::Ref<const Vector>& values) {
    const double low = values.minCoeff();
    const double high = values.maxCoeff();
    // What rounding leaves of a constant state is no motion.
    if (const double range = high - low; range > 1e-11 * std::max(-low, high) && range > 1e-290) {
      for (const double extreme : {low, high}) {
        is_kept[std::find(values.data(), values.data() + last, extreme) - values.data()] = true;
      }
      heights.row(moving++) = values * (1 / (tolerance * range));
    }
  };
  Vector start;
  Vector end;
  mesh.ends(u, start, end);
  Vector coordinates(last + 1);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < mesh.intervals(); ++j) {
      coordinates.segment<points>(j * points) =
          u(Eigen::seqN(mesh.index(j, 0, i), Eigen::fix<points>, n * lane_count));
    }
    const double low = coordinates.head(last).minCoeff();
    const double high = coordinates.head(last).maxCoeff();
    coordinates[last] = is_open(start[i], end[i], high - low) ? end[i] : start[i];
    if (transform.is_logarithmic(i)) {
      states.col(i) = coordinates.unaryExpr([&](double value) { return transform.state(i, value); });
      add_heights(coordinates);
    } else {
      states.col(i) = coordinates;
      if (low * high > 0 && low * coordinates[last] > 0) {
        add_heights(coordinates.array().abs().log().matrix());
      }
    }
    add_heights(states.col(i));
  }
  const std::vector<Index> rows = corners(phases, heights.topRows(moving), is_kept);
  Table table = list_of(positions_below(n), [&](Index i) {
    return Column{problem.name(i), list_of(rows, [&](Index c) { return states(c, i); })};
  });
  prepend_time(table);
  table.front().values = list_of(rows, [&, period = mesh.period(u)](Index c) { return phases[c] * period; });
  return table;
}

void shorten_digits(Table& orbit) {
  // Neighbouring values mostly lie in one decade, so its power of ten is kept.
  double decade = 0.0;
  double factor = infinity;
  const auto rounded = [&](double value, double size) {
    if (!(size <= decade && 10 * size > decade)) {
      const double exponent = std::ceil(std::log10(size));
      decade = std::pow(10.0, exponent);
      factor = std::pow(10.0, 5 - exponent);
    }
    return factor < 1e300 ? std::round(value * factor) / factor : value;
  };
  // The times of a fast jump lie close together, so they keep three digits of the shortest step.
  std::vector<double>& times = orbit.front().values;
  double shortest = times.back() / 100;
  for (std::size_t k = 1; k < times.size(); ++k) {
    shortest = std::min(shortest, times[k] - times[k - 1]);
  }
  for (Column& column : orbit) {
    const auto [low, high] = std::ranges::minmax(column.values);
    for (double& value : column.values) {
      value =
          rounded(value, &column.values == &times ? 100 * shortest : std::min(std::abs(value), high - low));
    }
  }
}

TransformedOrbit orbit_through(const Problem& problem, const Table& orbit, const Vector& parameters) {
  const Index n = problem.states();
  const std::vector<double>& all_times = orbit.front().values;
  // Version 0.1 rounded its coarse orbits so far that times can repeat, and a small state can be 0.
  const auto rows = positions_where(std::ssize(all_times),
                                    [&](Index k) { return k == 0 || all_times[k] > all_times[k - 1]; });
  const Index count = std::ssize(rows) - 1;
  const Vector times =
      Eigen::Map<const Vector>(all_times.data(), std::ssize(all_times))(rows).array() - all_times.front();
  Vector largest(problem.inputs());
  largest.tail(parameters.size()) = parameters;
  for (Index i = 0; i < n; ++i) {
    largest[i] = std::ranges::max(orbit[i + 1].values, {}, [](double value) { return std::abs(value); });
  }
  const LogTransform transform(problem.system(), largest);
  Field<double> field(transform.program());
  Matrix values(n, count + 1);
  Matrix slopes(n, count + 1);
  Vector x = largest;
  Vector rates;
  for (Index k = 0; k <= count; ++k) {
    for (Index i = 0; i < n; ++i) {
      const std::vector<double>& column = orbit[i + 1].values;
      const bool closes = k == count && !is_open(column.front(), column.back(),
                                                 std::ranges::max(column) - std::ranges::min(column));
      const double value = column[rows[closes ? 0 : k]];
      x[i] = transform.is_logarithmic(i) && !(value / largest[i] > 0) ? 1e-6 * largest[i] : value;
    }
    values.col(k) = transform.coordinates(x).head(n);
    field.rates(transform.coordinates(x), rates);
    slopes.col(k) = rates;
  }

  // Hermite's cubic takes its slopes from the equations. A stiff rate magnifies the rounding of a row, so a
  // slope is held to a few times those of the chords beside it.
  const auto chord = [&](Index k) {
    return Vector((values.col(k + 1) - values.col(k)) / (times[k + 1] - times[k]));
  };
  for (Index k = 0; k <= count; ++k) {
    const Vector bound = 3 * chord(k % count).cwiseAbs().cwiseMax(chord((k + count - 1) % count).cwiseAbs());
    slopes.col(k) =
        slopes.col(k).array().isFinite().select(slopes.col(k).cwiseMax(-bound).cwiseMin(bound), 0.0);
  }
  const double period = times[count];
  const Index stride = count / 2000 + 1;
  const Vector breaks = Vector::NullaryExpr((count + stride - 1) / stride + 1, [&](Index j) {
    return times[std::min(j * stride, count)] / period;
  });
  const Mesh mesh(breaks, n, parameters.size());
  Vector head(parameters.size() + 1);
  head << parameters, std::log(period);
  Index k = 0;
  const Orbit through{mesh, mesh.sample(head, [&](double phase, Vector& point) {
                        while (k + 1 < count && times[k + 1] <= phase * period) {
                          ++k;
                        }
                        const double h = times[k + 1] - times[k];
                        const double s = (phase * period - times[k]) / h;
                        point = values.col(k) + s * s * (3 - 2 * s) * (values.col(k + 1) - values.col(k)) +
                                h * s * (1 - s) * ((1 - s) * slopes.col(k) - s * slopes.col(k + 1));
                      })};
  return {transform, subdivided(through, 32 / count + 1)};
}

}  // namespace arcfold
