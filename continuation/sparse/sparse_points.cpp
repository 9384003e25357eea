#include "continuation/sparse/sparse_points.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/engine/events.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/sparse/crossing.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {
namespace {

/// Directions all over the null space, for where it has several dimensions.
std::vector<Vector> null_directions(const Problem& problem, const Vector& u) {
  constexpr Index draws = 6;
  const Index n = problem.states();
  SparseField field(problem.system().plain());
  SparseLu lu;
  if (!field.linearise(u) || !lu.factorise(field.jacobian(), 0.0)) {
    return {};
  }
  std::vector<Vector> directions;
  for (Index draw = 0; draw < draws; ++draw) {
    Vector x = scattered(n, draw);
    lu.solve_in_place(x);
    Vector direction = Vector::Zero(n + 1);
    direction.head(n) = x;
    directions.emplace_back(direction / direction.cwiseQuotient(problem.rms_scale(u)).norm());
  }
  return directions;
}

std::vector<Vector> tangents_other_than(const Problem& problem, Crossing crossing, const Vector& known) {
  if (!crossing.tangents.empty()) {
    const Vector weighted = known.cwiseQuotient(problem.rms_scale(crossing.u).cwiseAbs2());
    crossing.tangents.erase(std::ranges::max_element(
        crossing.tangents, {}, [&](const Vector& tangent) { return std::abs(tangent.dot(weighted)); }));
  }
  return std::move(crossing.tangents);
}

/// Turns the zeros of tests into special points.
class Marker {
 public:
  Marker(SparseCurve& curve, const Path& path) : curve_(curve), problem_(curve.problem()), path_(path) {}

  std::vector<SparsePoint> run() {
    std::vector<Event> events = find_events(curve_, path_);
    // A fold is also the zero of an eigenvalue, so the turning points come first.
    std::ranges::stable_partition(events,
                                  [](const Event& event) { return event.test == SparseCurve::fold_test; });
    const bool is_upright = is_vertical(curve_, path_);
    for (const Event& event : events) {
      if ((event.test == SparseCurve::fold_test ? is_upright : event.jumps) || problem_.monitor().stopped()) {
        continue;
      }
      if (event.test == SparseCurve::fold_test) {
        mark_turn(event);
      } else {
        mark_eigenvalue(event);
      }
    }
    return std::move(points_);
  }

 private:
  [[nodiscard]] static Index count_near(const Event& event, const Complex& place, double radius) {
    return std::ranges::count_if(spectrum_of(event.sample),
                                 [&](const Complex& z) { return std::abs(z - place) <= radius; });
  }

  [[nodiscard]] static double noise_of(const Event& event) { return event.sample.noise[1]; }

  [[nodiscard]] bool is_marked(const Event& event, bool is_hopf) const {
    return std::ranges::any_of(points_, [&](const SparsePoint& known) {
      return (known.point.type == PointType::hopf) == is_hopf &&
             curve_.distance(known.entry.place, event.sample.u) < (is_hopf ? 1e-5 : 1e-4);
    });
  }

  /// The branch turns back at a fold, and so does the side branch of a pitchfork.
  void mark_turn(const Event& event) {
    if (count_near(event, 0.0, 1e-5 * curve_.reach() + 100 * noise_of(event)) > 1) {
      if (!event.at_end && !event.jumps) {
        // Only at a fold does an eigenvalue pass through zero.
        const auto i = std::min(static_cast<Index>(event.position), path_.size() - 2);
        const double sum =
            path_.view(i, &Sample::row).tail(1)[0] + path_.view(i + 1, &Sample::row).tail(1)[0];
        record_rough(
            event, PointType::fold,
            std::fmod(sum, 2.0) == 1
                ? "the branch turns back here, but several eigenvalues are zero, so there is no normal form"
                : "the branch turns back where several eigenvalues are zero: this may be a branch point");
      }
      return;
    }
    // At a branch point the tangent is lost in rounding, so its test may seem to jump.
    const auto crossing = find_crossing(problem_, event.sample.u, event.jumps ? 1e-2 : 1e-4);
    if (crossing && crossing->is_true) {
      record_crossing(event, *crossing);
    } else if (event.jumps) {
      return;
    } else if (const auto u = sharpen(event, 0.0)) {
      record(event, singularity(PointType::fold, *u, event));
    } else if (!event.at_end) {
      record_rough(event, PointType::fold, "the branch turns back here, but the fold is degenerate");
    }
  }

  void mark_eigenvalue(const Event& event) {
    const Spectrum spectrum = spectrum_of(event.sample);
    if (event.test > std::ssize(spectrum)) {
      return;
    }
    const double blur = 100 * noise_of(event);
    const double omega = std::abs(spectrum[event.test - 1].imag());
    const bool is_hopf = omega > blur;
    if (is_marked(event, is_hopf)) {
      return;
    }
    if (is_hopf) {
      mark_hopf(event, omega, std::ranges::count_if(spectrum, [&](const Complex& z) {
                  return z.imag() > blur && std::abs(z.real()) <= blur;
                }));
      return;
    }
    const Index zeros = count_near(event, 0.0, blur);
    const auto crossing = zeros > 1 ? std::nullopt : find_crossing(problem_, event.sample.u, 1e-2);
    if (crossing && crossing->is_true) {
      record_crossing(event, *crossing);
    } else if (!event.at_end) {
      record_rough(event, PointType::branch_point,
                   zeros > 1 ? fmt::format("{} eigenvalues are zero together", zeros)
                             : "an eigenvalue passes through zero, but this is no simple branch point");
      points_.back().point.kind = "degenerate";
      points_.back().departures = null_directions(problem_, event.sample.u);
    }
  }

  void mark_hopf(const Event& event, double omega, Index pairs) {
    if (const auto u = pairs > 1 ? std::nullopt : sharpen(event, omega)) {
      // The frequency is all that is read from the block.
      Singularity hopf = singularity(PointType::hopf, *u, event);
      hopf.blocks = {2};
      hopf.z.conservativeResizeLike(Vector::Zero(hopf.offset(1)));
      hopf.z.tail(4) << 0.0, omega / hopf.rate, -omega / hopf.rate, 0.0;
      record(event, hopf);
      return;
    }
    record_rough(event, PointType::hopf,
                 pairs > 1 ? fmt::format("{} pairs of eigenvalues cross together, so there is no l1", pairs)
                           : "the point could not be refined, as where the pair crosses at zero speed, so no "
                             "normal form is given");
    Values& coefficients = points_.back().point.coefficients;
    coefficients.insert(coefficients.begin(), {{"omega", omega}, {"l1", undefined}, {"l2", undefined}});
  }

  /// Newton's method along the branch, on the real part of the eigenvalue near i omega. Its slope along the
  /// tangent t is p^H D2f(q, t).
  std::optional<Vector> sharpen(const Event& event, double omega) {
    Field<double> rates(problem_.system().plain());
    Corrector corrector(curve_);
    corrector.weigh(event.sample.u);
    Sample at = event.sample;
    for (int iteration = 0; iteration < 5; ++iteration) {
      const Expansion<double> field(rates, at.u, problem_.scale(at.u));
      const Mode<double> mode = field.mode({0.0, omega});
      const Vector step = -mode.value.real() /
                          project(mode.p, field.form({mode.q, at.tangent.cast<Complex>()})).real() *
                          at.tangent;
      const double length = corrector.norm(step);
      at.u += step;
      if (length < 1e-7) {
        return at.u;
      }
      if (!(length < 1e-2) || !corrector.correct(at, Vector(at.tangent), 1e-2)) {
        break;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Singularity singularity(PointType type, const Vector& u, const Event& event) const {
    return {.type = type,
            .face = Face(problem_.states()),
            .scale = problem_.scale(u),
            .rate = curve_.reach(),
            .z = u,
            .error = std::max(noise_of(event) / curve_.reach() - 1e-9, 1e-12)};
  }

  void record_crossing(const Event& event, const Crossing& crossing) {
    record(event, singularity(PointType::branch_point, crossing.u, event));
    // At the point itself the tangent is not unique, so the branch's own is taken from its chord.
    const auto i = std::min(static_cast<Index>(event.position), path_.size() - 2);
    points_.back().departures =
        tangents_other_than(problem_, crossing, path_.view(i + 1, &Sample::u) - path_.view(i, &Sample::u));
  }

  void record(const Event& event, const Singularity& point) {
    add(event, {point.u(), problem_.rms_scale(point.u()), 1e-6, point}, describe(problem_, point));
  }

  void record_rough(const Event& event, PointType type, std::string note) {
    const Vector& u = event.sample.u;
    SpecialPoint point = describe_place(problem_, type, u);
    point.note = std::move(note);
    add(event, {u, problem_.rms_scale(u), 1e-3}, std::move(point));
  }

  void add(const Event& event, DiagramBuilder::Entry entry, SpecialPoint point) {
    PathPoint place = event;
    curve_.write_row(entry.place, place.sample.row);
    place.sample.row.tail(1)[0] =
        static_cast<double>(count_unstable(point.eigenvalues, 1e9 * noise_of(event)));
    store_spectrum(point.eigenvalues, place.sample);
    points_.push_back({std::move(place), std::move(entry), std::move(point)});
  }

  SparseCurve& curve_;
  const Problem& problem_;
  const Path& path_;
  std::vector<SparsePoint> points_;
};

}  // namespace

std::vector<SparsePoint> find_sparse_points(SparseCurve& curve, const Path& path) {
  return path.size() > 1 ? Marker(curve, path).run() : std::vector<SparsePoint>{};
}

std::vector<Vector> sparse_departures(const Problem& problem, const Vector& u) {
  const auto crossing = find_crossing(problem, u, 1e-3);
  return crossing && !crossing->tangents.empty() ? crossing->tangents : null_directions(problem, u);
}

}  // namespace arcfold
