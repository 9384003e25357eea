#include "continuation/equilibrium_search/heuristic_search.hpp"

#include <algorithm>
#include <utility>

#include "continuation/equilibrium_search/uniform_states.hpp"
#include "support/size_limits.hpp"

namespace arcfold {

std::vector<Vector> starts_across_range(const Problem& problem, std::size_t values) {
  constexpr std::array shares{0.487, 0.003, 0.997, 0.053, 0.231, 0.743};
  if (problem.parameters() == 0) {
    return problem.starts();
  }
  const Index p = problem.states();
  const double low = problem.lower()[p];
  const double high = problem.upper()[p];
  std::vector<Vector> starts;
  for (Vector u : problem.starts()) {
    if (u[p] >= low && u[p] <= high) {
      starts.push_back(u);
    }
    for (const double share : std::span(shares).first(values)) {
      u[p] = low + share * (high - low);
      starts.push_back(u);
    }
  }
  return starts;
}

Box region_of(const Problem& problem, const Vector& reach) {
  Box region;
  for (Index i = 0; i < problem.inputs(); ++i) {
    const double far = reach[i];
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    region.emplace_back(std::isfinite(lower) ? lower : std::min(upper, 0.0) - far,
                        std::isfinite(upper) ? upper : std::max(lower, 0.0) + far);
  }
  return region;
}

bool is_narrower(const Problem& problem, const Box& box, double share) {
  return std::ranges::all_of(box, [&, j = 0](const Interval& side) mutable {
    return side.width() < share * problem.scale(j++, side.mid());
  });
}

HeuristicSearch::HeuristicSearch(Problem& problem, const PeriodicStates& periodic,
                                 std::vector<FoundEquilibrium>& equilibria)
    : problem_(problem),
      periodic_(periodic),
      solver_(problem),
      equilibria_(equilibria),
      expected_sizes_(problem.typical()),
      angles_(find_angles(problem)) {}

void HeuristicSearch::follow_starts() {
  const auto starts = starts_across_range(problem_, 6);
  std::vector<Vector> ends;
  std::vector<Vector> centres;
  std::vector<Vector> peaks;
  const auto follow = [&](const Vector& start) {
    const Excursion excursion =
        simulate_briefly(problem_, start, problem_.states() > most_states::short_steps ? 300 : 1500);
    if (excursion.survived) {
      ends.push_back(excursion.end);
      centres.push_back(excursion.centre);
      peaks.push_back(excursion.peak);
    }
    return excursion.peak;
  };
  for (const Vector& start : starts) {
    const Vector peak = follow(start);
    Vector pushed = start;
    for (Index i = 0; i < problem_.states(); ++i) {
      if (peak[i] == 0) {
        pushed[i] = std::clamp(problem_.typical()[i] * (0.8 + 0.2 * scatter(i)), problem_.lower()[i],
                               problem_.upper()[i]);
      }
    }
    if (pushed != start) {
      follow(pushed);
    }
  }
  if (!problem_.is_bounded()) {
    calibrate_on_motion(problem_, peaks);
  }
  append(ends, starts);
  append(ends, centres);
  // With few states, the guesses that are spread over the region come near every equilibrium.
  for (const Vector& start :
       problem_.states() > 3 ? starts_across_range(problem_, 3) : std::vector<Vector>{}) {
    append(ends, uniform_guesses(problem_, start));
  }
  for (const Vector& guess : ends) {
    keep(solver_.solve(guess));
  }
}

/// From points spread over the region, on each face. Every other one has its sizes spread over decades,
/// and some of those lie beyond the region where it has no bound.
void HeuristicSearch::scatter_guesses(const Box& region) {
  const Index n = problem_.states();
  const auto faces = faces_of(problem_, n <= most_states::searched_finely ? 1024 : 64);
  const Index guesses = std::clamp<Index>(400'000 / (n * n * n), 4, problem_.parameters() == 0 ? 200 : 320);
  for (Index draw = 0; draw < std::max(guesses, std::ssize(faces)) && problem_.monitor().proceed("census");
       ++draw) {
    const Index round = draw / std::ssize(faces);
    Vector guess = scattered(problem_.inputs(), draw);
    for (Index j = 0; j < guess.size(); ++j) {
      guess[j] = region[j].mid() + guess[j] * region[j].width() / 2;
      if (j < n && round % 2 == 1 && region[j].contains(0.0)) {
        const double side = problem_.starts().front()[j] < 0 ? region[j].lo : region[j].hi;
        guess[j] = side * std::pow(100.0, scatter(7 * draw + j) - 1);
        guess[j] *=
            round % 4 == 3 && std::isinf(side > 0 ? problem_.upper()[j] : problem_.lower()[j]) ? 100 : 1;
      }
    }
    keep(solver_.solve(faces[draw % faces.size()], guess));
  }
}

/// Equilibria come in company: as mirror images, and at distances from each other that need have nothing to
/// do with their distance from 0. So each that is found gives further guesses, with a sign changed, and over
/// decades around it.
void HeuristicSearch::guess_around_equilibria() {
  constexpr std::size_t most_visited = 24;
  const Index n = problem_.states();
  for (std::size_t k = 0;
       k < std::min(equilibria_.size(), most_visited) && problem_.monitor().proceed("census"); ++k) {
    const FoundEquilibrium known = equilibria_[k];
    for (Index i = 0; i <= n; ++i) {
      Vector guess = known.u;
      guess.segment(i % n, i < n ? 1 : n) *= -1;
      if (guess != known.u && problem_.contains(guess)) {
        keep(solver_.solve(known.face, guess));
      }
    }
    for (Index draw = 0; draw < 10; ++draw) {
      const double share = (draw % 2 == 0 ? 1 : -1) * std::pow(0.1, static_cast<int>(draw) / 2);
      Vector guess = known.u;
      guess.head(n) += share * problem_.scale(known.u).head(n).cwiseProduct(
                                   scattered(n, static_cast<Index>(k) + draw / 2));
      keep(solver_.solve(known.face, guess));
    }
  }
}

void HeuristicSearch::sweep(long budget) {
  // The motion may have kept to a small corner of where the equations have their features.
  Vector sizes = problem_.typical().cwiseMax(expected_sizes_);
  for (int pass = 0; pass < 2; ++pass) {
    scatter_guesses(region_of(problem_, 4 * sizes));
    if (problem_.is_bounded()) {
      return;
    }
    if (budget > 0) {
      Box region = region_of(problem_, 20 * sizes);
      periodic_.narrow(region);
      const EquilibriumSearch local = prove_region(problem_, region, budget / 25);
      append(equilibria_, local.equilibria);
      if (problem_.parameters() == 0) {
        probe(local.unresolved, 50);
      }
      for (std::size_t i = 0; i < local.unresolved.size(); i += local.unresolved.size() / 6 + 1) {
        zoom_in(local.unresolved[i]);
      }
    }
    if (problem_.states() <= most_states::searched_finely) {
      guess_around_equilibria();
    }
    calibrate_on_equilibria(problem_, equilibria_);
    if (problem_.typical().cwiseQuotient(sizes).array().log().abs().maxCoeff() < std::log(100.0)) {
      return;
    }
    sizes = problem_.typical();
    // What passed for converged in the old units is only a guess in the new.
    for (const FoundEquilibrium& find : std::exchange(equilibria_, {})) {
      keep(solver_.solve(find.face, find.u));
    }
  }
}

void HeuristicSearch::probe(const std::vector<Box>& boxes, std::size_t most) {
  for (std::size_t i = 0; i < boxes.size(); i += boxes.size() / most + 1) {
    Vector guess = middle_of(boxes[i]);
    const Face face = problem_.snap_to_invariant_planes(guess, 1e-12);
    keep(solver_.solve(face, guess));
  }
}

bool HeuristicSearch::zoom_in(Box box) {
  if (problem_.parameters() != 1 || !is_narrower(problem_, box, tiny_box)) {
    return false;
  }
  constexpr long budget = 150;
  for (Index j = 0; j < problem_.inputs(); ++j) {
    const double margin = box[j].width() + 1e-12 * problem_.scale(j, box[j].mid());
    box[j] = intersect(box[j] + Interval(-margin, margin), {problem_.lower()[j], problem_.upper()[j]});
  }
  Vector middle = middle_of(box);
  const EquilibriumSearch close =
      prove_faces(problem_, {problem_.snap_to_invariant_planes(middle, 1e-12)}, box, budget);
  if (!close.complete || close.equilibria.empty()) {
    return false;
  }
  append(equilibria_, close.equilibria);
  return true;
}

/// Far out, rates can vanish by underflow alone, and an angle only repeats itself.
bool HeuristicSearch::is_within_reach(const Vector& u) const {
  return std::ranges::all_of(positions_below(problem_.states()), [&](Index i) {
    return std::isfinite(problem_.upper()[i] - problem_.lower()[i]) ||
           std::abs(u[i]) < (angles_[i] ? 20 * expected_sizes_[i] : 1e7 * problem_.typical()[i]);
  });
}

void HeuristicSearch::keep(std::optional<FoundEquilibrium> find) {
  if (find && periodic_.wrap(find->u)) {
    find = solver_.solve(find->u);
  }
  const auto is_same = [&](const FoundEquilibrium& other) { return solver_.are_same(other, *find); };
  if (find && problem_.contains(find->u) && is_within_reach(find->u) &&
      std::ranges::none_of(equilibria_, is_same)) {
    equilibria_.push_back(std::move(*find));
  }
}

}  // namespace arcfold
