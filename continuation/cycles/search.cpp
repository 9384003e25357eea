#include "continuation/cycles/search.hpp"

#include <fmt/format.h>

#include "continuation/cycles/attractors.hpp"
#include "continuation/cycles/responses.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/trajectories/known_limit_sets.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {
namespace {

using Kind = LimitSet::Kind;

/// How much one search does.
struct Thoroughness {
  int samples;     ///< Of a return map.
  Index spread;    ///< Starts all over the box.
  double share;    ///< Of the effort that is left, for each of the three parts of a search by simulation.
  Patience given;  ///< With the user's own starts.
  Patience other;
  bool seeks_doublings = false;  ///< A diagram starts those from its period doublings.
};

constexpr Thoroughness at_one_value{
    .samples = 48,
    .spread = 24,
    .share = 0.25,
    .given = {.steps = 20'000, .steps_if_slow = 3'000'000, .keeps_simulated = true},
    .other = {.steps = 8000},
    .seeks_doublings = true};
constexpr Thoroughness in_a_diagram{.samples = 20,
                                    .spread = 4,
                                    .share = 0.04,
                                    .given = {.steps = 8000, .steps_if_slow = 50'000},
                                    .other = {.steps = 3000}};

/// The search where the motion is not planar.
class SpatialSearch {
 public:
  SpatialSearch(const Problem& problem, const Vector& parameters, const std::vector<Vector>& equilibria,
                const Thoroughness& thoroughness)
      : problem_(problem),
        n_(problem.states()),
        equilibria_(equilibria),
        thoroughness_(thoroughness),
        spectra_(list_of(equilibria, [&](const Vector& u) { return spectrum_at(problem, u); })),
        finder_(problem, stable_equilibria()),
        starts_(problem.starts()) {
    for (Vector& start : starts_) {
      start.tail(parameters.size()) = parameters;
    }
  }

  /// Each must be a cycle that a search has all but computed, so a failure is left for the caller to confirm.
  void add_cycles(const std::vector<TransformedOrbit>& guesses) {
    for (const TransformedOrbit& guess : guesses) {
      if (!finder_.add(guess)) {
        uncorrected_.push_back(guess);
      }
    }
  }

  void try_guesses(const std::vector<TransformedOrbit>& guesses) {
    for (const TransformedOrbit& guess : guesses) {
      // Where the further states have no periodic motion, there is no cycle.
      static_cast<void>(finder_.add(guess));
    }
  }

  /// The orbits that the user and the equilibria point to must be followed, and a failure is a doubt.
  void follow_given_starts(CycleSearch& search) {
    constexpr std::size_t most_manifolds = 16;
    std::vector<Vector> starts = starts_;
    for (std::size_t k = 0; k < equilibria_.size() && starts.size() < starts_.size() + most_manifolds; ++k) {
      append(starts, starts_beside(equilibria_[k], spectra_[k]));
    }
    for (std::size_t k = 0; k < starts.size(); ++k) {
      const bool is_users = k < starts_.size();
      problem_.monitor().begin_budget(thoroughness_.share *
                                      (is_users ? (thoroughness_.given.keeps_simulated ? 2.5 : 1.0)
                                                : 2 / static_cast<double>(starts.size())));
      const Ending ending = follow(starts[k], is_users ? thoroughness_.given : thoroughness_.other);
      if (ending.kind == Kind::failed) {
        doubt_search(problem_, "the search for cycles by simulation from", starts[k], ending.failure);
      } else if (ending.kind == Kind::undecided && is_users) {
        search.unsettled_starts.push_back(starts[k]);
      }
    }
  }

  /// Further starts are tried for as long as the effort lasts. The model need not even be defined at them.
  void follow_further_starts() {
    problem_.monitor().begin_budget(thoroughness_.share);
    std::size_t left = 0;
    const auto leave_cycles = [&] {
      for (constexpr std::size_t most_cycles = 12; left < std::min(finder_.cycles().size(), most_cycles);
           ++left) {
        const auto leads_to_cycle = [&](double offset) {
          const auto kinds =
              list_of(starts_beside(finder_.cycles()[left], offset),
                      [this](const Vector& start) { return follow(start, thoroughness_.other).kind; });
          return std::ranges::count(kinds, Kind::cycle) + std::ranges::count(kinds, Kind::undecided) > 0;
        };
        // The doubled cycle beside one that has just lost its stability can have a very thin basin.
        if (!leads_to_cycle(0.05) && thoroughness_.seeks_doublings && finder_.cycles()[left].growth < 1) {
          leads_to_cycle(1e-3);
        }
      }
    };
    leave_cycles();
    for (Index draw = 0; draw < thoroughness_.spread && problem_.monitor().has_budget(); ++draw) {
      static_cast<void>(follow(spread_start(draw), thoroughness_.other));
    }
    leave_cycles();
  }

  /// Follows the given starts, if every equilibrium is unstable.
  void seek_missing_attractor(CycleSearch& search) {
    problem_.monitor().begin_budget(thoroughness_.share);
    const bool all_repel = std::ranges::all_of(spectra_, [](const Spectrum& values) {
      return !values.empty() && values.front().real() > 1e-6 * std::abs(values.front());
    });
    for (const Vector& start : all_repel ? starts_ : std::vector<Vector>{}) {
      static_cast<void>(follow(start, thoroughness_.other));
    }
    search.guesses.assign(finder_.cycles().begin(), finder_.cycles().end());
  }

  void report(CycleSearch& search) const {
    std::vector<FoundCycle> cycles = finder_.cycles();
    std::ranges::stable_sort(cycles, {}, &FoundCycle::unstable);
    search.guesses.assign(cycles.begin(), cycles.end());
    append(search.guesses, uncorrected_);
    search.simulated = finder_.simulated();
    search.unsettled = unsettled_;
    search.sought = CyclesSought::stable;
    search.notes.push_back(fmt::format(
        "Cycles were sought by simulation from {} starts: the given ones, beside the unstable equilibria and "
        "cycles, and all over the box.{}{} That is a search, not a proof, and it can miss unstable cycles in "
        "particular.",
        followed_,
        unsettled_.empty() ? "" : fmt::format(" {} of those orbits did not settle.", unsettled_.size()),
        problem_.is_forced()
            ? " They were also continued from the equilibria of the mean rates, in the strength of the "
              "forcing."
            : (problem_.is_callback() ? "" : " They were also sought around each focus, by added damping.")));
  }

 private:
  [[nodiscard]] std::vector<Vector> stable_equilibria() const {
    return list_of(positions_where(std::ssize(equilibria_),
                                   [this](Index k) {
                                     return count_modes(spectra_[k], 0.0).stability() == Stability::stable;
                                   }),
                   [this](Index k) { return equilibria_[k]; });
  }

  Ending follow(const Vector& start, const Patience& patience) {
    Ending ending = finder_.follow(start, patience);
    followed_ += ending.kind == Kind::failed ? 0 : 1;
    if (ending.kind == Kind::undecided) {
      unsettled_.push_back(ending.state);
    }
    return ending;
  }

  /// u moved by a step. It keeps to its side of each invariant plane, and leaves one only into the box.
  [[nodiscard]] Vector moved(Vector u, const Vector& step) const {
    for (Index i = 0; i < n_; ++i) {
      const bool has_side = problem_.system().plane(i) != Plane::crossed && u[i] != 0;
      const double next = has_side ? u[i] * std::exp(std::clamp(step[i] / u[i], -3.0, 3.0)) : u[i] + step[i];
      u[i] = problem_.margin(i, next) < 0 && problem_.margin(i, u[i] - step[i]) >= 0 ? u[i] - step[i] : next;
    }
    return u;
  }

  /// Along the unstable eigenvectors that grow fastest, both ways if they are real. One of a face stays in
  /// that face.
  [[nodiscard]] std::vector<Vector> starts_beside(const Vector& u, const Spectrum& spectrum) const {
    constexpr std::size_t most = 4;
    std::vector<Vector> starts;
    Field<double> rates(problem_.system().plain());
    const Vector scale = problem_.scale(u).head(n_);
    for (const Complex& value : spectrum) {
      if (!(value.real() > 0) || value.imag() < 0 || starts.size() >= most) {
        continue;
      }
      const ComplexVector q = Expansion<double>(rates, u, problem_.scale(u)).mode(value).q.head(n_);
      Vector direction = (q.real() + 0.6 * q.imag()).cwiseQuotient(scale).normalized();
      direction = direction.allFinite() ? Vector((direction.array().abs() > 1e-9).select(direction, 0.0))
                                        : scattered(n_).normalized();
      for (const double side : {1.0, -1.0}) {
        const Vector start = moved(u, 5e-3 * side * direction.cwiseProduct(scale));
        if ((side > 0 || value.imag() == 0) && (starts.empty() || start != starts.back())) {
          starts.push_back(start);
        }
      }
    }
    return starts;
  }

  /// On two opposite sides of an unstable cycle, so that both of a pair of mirror images are found. The
  /// `offset` is a share of its extent.
  [[nodiscard]] std::vector<Vector> starts_beside(const FoundCycle& cycle, double offset) const {
    if (cycle.unstable == 0) {
      return {};
    }
    Vector point = starts_.front();
    point.head(n_) = cycle.points.front();
    const Vector u = cycle.transform.state(point);
    const Vector step = Vector::NullaryExpr(n_, [&](Index i) {
      return offset * scatter(i) * cycle.widths[i] * (cycle.transform.is_logarithmic(i) ? u[i] : 1.0);
    });
    return {moved(u, step), moved(u, -step)};
  }

  /// In turn: anywhere in the box, and at ever other distances from each equilibrium, off its face and within
  /// it.
  [[nodiscard]] Vector spread_start(Index draw) const {
    const Vector shares = scattered(n_, draw + 1);
    const Vector& centre = equilibria_.empty() ? starts_.front() : equilibria_[draw / 3 % equilibria_.size()];
    const Index shown = problem_.shown_states();
    const Vector lower = problem_.lower().head(n_);
    const Vector width = (problem_.upper().head(n_) - lower).head(shown);
    if (draw % 3 == 0 && width.allFinite()) {
      Vector u = centre;
      u.head(shown) = lower.head(shown) + width.cwiseProduct((shares.head(shown).array() / 2 + 0.5).matrix());
      return with_smooth_past(u);
    }
    Vector step = std::pow(6.0, scatter(draw) - 0.7) * shares.cwiseProduct(problem_.scale(centre).head(n_));
    for (Index i = 0; i < n_; ++i) {
      if (problem_.can_pin(i) && centre[i] == 0) {
        step[i] = draw % 3 == 2
                      ? 0.0
                      : (starts_.front()[i] == 0 ? step[i] : std::copysign(step[i], starts_.front()[i]));
      } else if (centre[i] > 0 && starts_.front()[i] >= 0 && !(lower[i] < 0 && std::isfinite(lower[i])) &&
                 draw % 2 == 0) {
        step[i] = std::max(step[i], -0.9 * centre[i]);  // It may well be a concentration.
      }
    }
    return with_smooth_past(moved(centre, step));
  }

  /// The start with a constant past, if the hidden states stand for one.
  [[nodiscard]] Vector with_smooth_past(Vector u) const {
    for (Index i = problem_.shown_states(); i < n_; ++i) {
      const auto& past = problem_.model().definition().states[i].past;
      u[i] = past ? u[past->state] : u[i];
    }
    return u;
  }

  const Problem& problem_;
  Index n_;
  const std::vector<Vector>& equilibria_;
  Thoroughness thoroughness_;
  std::vector<Spectrum> spectra_;
  AttractorFinder finder_;
  std::vector<Vector> starts_;
  std::vector<TransformedOrbit> uncorrected_;
  int followed_ = 0;
  std::vector<Vector> unsettled_;
};

}  // namespace

void explain_unsettled(const Problem& problem, const std::vector<ChaoticAttractor>& chaos,
                       CycleSearch& search) {
  for (std::size_t k = 0; k < search.unsettled_starts.size(); ++k) {
    const bool is_chaotic = std::ranges::any_of(
        chaos, [&](const ChaoticAttractor& each) { return is_within(each, search.unsettled[k]); });
    search.notes.push_back(fmt::format(
        "The orbit from {} settled on no equilibrium and no cycle for as long as it was followed. {}",
        problem.describe(search.unsettled_starts[k]),
        is_chaotic ? "It is chaotic." : "It may be chaotic, lie on a torus, or have a very long period."));
  }
}

std::vector<TransformedOrbit> scan_around(const Problem& plane, const Vector& u, int samples,
                                          CycleSearch& search) {
  // By index theory a cycle surrounds an equilibrium that is no saddle, and it cannot touch an invariant
  // line.
  const Spectrum spectrum = spectrum_at(plane, u);
  const LogTransform transform(plane.system(), u);
  if (spectrum.size() != 2 || (spectrum[0] * spectrum[1]).real() < 0 || transform.is_pinned(0) ||
      transform.is_pinned(1)) {
    return {};
  }
  ReturnMapScan scan = scan_return_map(plane, u, samples);
  if (scan.is_centre) {
    search.notes.push_back(fmt::format(
        "The orbits around {} close up to within rounding, as around a centre. They are not limit cycles.",
        plane.describe(u)));
  }
  return std::move(scan.cycles);
}

CycleSearch search_for_cycles(const Problem& unscaled, const Vector& parameters,
                              const std::vector<Vector>& equilibria, std::optional<Interval> nearby,
                              bool only_checks) {
  const Index dimension = unscaled.states() - unscaled.conservation().size();
  if (dimension < 2 && !unscaled.has_angles()) {
    return {.notes = {"Motion in one dimension has no cycles."}};
  }
  const Problem problem = scaled_for_cycles(unscaled, equilibria);
  const Thoroughness& thoroughness = nearby || only_checks ? in_a_diagram : at_one_value;
  // On a cylinder a cycle need not surround an equilibrium.
  const bool is_planar =
      !problem.has_angles() && (problem.states() == 2 || (dimension == 2 && !problem.is_callback()));
  CycleSearch search;
  CycleSearch damped;
  for (const Vector& u : equilibria) {
    append(search.guesses, problem.states() == 2
                               ? scan_around(problem, u, thoroughness.samples, search)
                               : cycles_of_planar_parts(problem, u, thoroughness.samples, search));
    problem.monitor().begin_budget(thoroughness.share / static_cast<double>(equilibria.size()));
    // With the many states of a reduced delay equation, that would take most of the time of a diagram.
    if (!nearby || problem.kind() != ModelKind::delay) {
      search_by_damping(problem, u, nearby, damped);
    }
  }
  search.folds = std::move(damped.folds);
  if (is_planar) {
    append(search.guesses, damped.guesses);
    search.notes.emplace_back(
        "Cycles were sought by scanning the return map, forward and backward in time, around each "
        "equilibrium that a cycle can surround. That is a search, not a proof.");
    // A cycle may also surround a point at which the rates have no value. Listing cycles has its own check.
    if (nearby && search.guesses.empty()) {
      SpatialSearch(problem, parameters, equilibria, thoroughness).seek_missing_attractor(search);
    }
    return search;
  }
  if (problem.is_forced()) {
    problem.monitor().begin_budget(thoroughness.share);
    damped.guesses = responses_from_equilibria(problem, parameters, !nearby && !only_checks);
  }
  SpatialSearch spatial(problem, parameters, equilibria, thoroughness);
  spatial.try_guesses(search.guesses);
  spatial.add_cycles(damped.guesses);
  spatial.follow_given_starts(search);
  spatial.follow_further_starts();
  spatial.report(search);
  return search;
}

}  // namespace arcfold
