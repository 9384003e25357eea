#include <algorithm>

#include "continuation/equilibria/listing.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/equilibrium_search/root_errors.hpp"
#include "normal_forms/expansion.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// Newton's method finds a double root to half the digits. The zero of its eigenvalue gives the rest.
void sharpen_double_root(const Problem& problem, DistinctEquilibrium& root) {
  Field<double> rates(problem.system().plain());
  Vector u = root.find.u;
  for (int iteration = 0; iteration < 2; ++iteration) {
    const Expansion<double> field(rates, u, problem.scale(u));
    const auto mode = field.mode(0.0);
    u -= (mode.q * (mode.value / project(mode.p, field.form({mode.q, mode.q})))).real();
  }
  const std::vector<Index> free = free_states(root.find.face);
  if (std::ranges::all_of(free, [&](Index i) { return root.box[i].contains(u[i]); })) {
    root.find.u(free) = u(free);
  }
}

/// Gives an equilibrium its box. For one that Newton's method found, the proof is first tried on that box.
DistinctEquilibrium enclosed(const Problem& problem, RootErrors& errors, const FoundEquilibrium& find) {
  if (find.is_proved()) {
    return {find, find.enclosure};
  }
  DistinctEquilibrium root{find, errors.box_around(find.face, find.u, errors.at(find.face, find.u))};
  if (problem.is_callback() || problem.states() > most_states::proved_locally) {
    return root;
  }
  const EquilibriumSearch local = prove_faces(problem, {find.face}, root.box, 1);
  if (local.complete && local.equilibria.size() == 1) {
    return {local.equilibria.front(), local.equilibria.front().enclosure};
  }
  sharpen_double_root(problem, root);
  return root;
}

/// In badly conditioned equations, rounding can hide that a point is far from any root. Extended precision
/// then leads from it to a true one, which takes its place. Empty if that lies outside the box.
std::optional<DistinctEquilibrium> confirmed(const Problem& problem, RootErrors& errors,
                                             const FoundEquilibrium& find) {
  DistinctEquilibrium root = enclosed(problem, errors, find);
  if (root.find.is_proved() || problem.is_callback() || problem.states() > most_states::confirmed_precisely) {
    return root;
  }
  const auto precise = precise_root(problem, find.face, find.u, 60);
  if (!precise || std::ranges::equal(root.box, *precise, &Interval::contains) ||
      lies_on_continuum(problem, find.u)) {
    return root;
  }
  return problem.contains(*precise) ? std::optional(enclosed(problem, errors, {find.face, *precise}))
                                    : std::nullopt;
}

/// Whether the root is also the only equilibrium there of the faces around it: in each x_i g_i, only the
/// factor that this face sets to zero vanishes. An exact zero of the other will do once every face has been
/// searched, since the root is then compared with that face's own.
bool is_alone(const Problem& problem, Enclosure& factors, const FoundEquilibrium& find, bool is_complete) {
  factors.evaluate(find.enclosure);
  return std::ranges::none_of(positions_below(problem.states()), [&](Index i) {
    const Interval& factor = find.face[i] ? factors.rate(i) : find.enclosure[i];
    return problem.system().plane(i) == Plane::factored && factor.contains(0.0) &&
           (factor.width() > 0 || !is_complete);
  });
}

/// Whether root a is proved to be root b: it solves the equations of b's face exactly, and lies in a box in
/// which they have no solution but b.
bool is_proved_same(const Problem& problem, Enclosure& factors, const FoundEquilibrium& a,
                    const FoundEquilibrium& b) {
  factors.evaluate(a.enclosure);
  return std::ranges::all_of(positions_below(problem.states()), [&](Index i) {
    const bool solves = !a.face[i] || b.face[i] || problem.system().plane(i) != Plane::factored ||
                        factors.rate(i).magnitude() == 0;
    return solves && b.isolation[i].contains(a.enclosure[i].lo) && b.isolation[i].contains(a.enclosure[i].hi);
  });
}

}  // namespace

std::vector<DistinctEquilibrium> distinct_equilibria(const Problem& problem,
                                                     const EquilibriumSearch& search) {
  RootErrors errors(problem);
  std::vector<DistinctEquilibrium> all;
  for (const FoundEquilibrium& find : search.equilibria) {
    if (auto root = confirmed(problem, errors, find)) {
      all.push_back(std::move(*root));
    }
  }
  // A root that several faces share is kept on the smallest, where its zeros are exact.
  std::ranges::stable_sort(all, std::greater(), [](const DistinctEquilibrium& root) {
    return std::pair(root.find.is_proved(), std::ranges::count(root.find.face, true));
  });
  Enclosure factors(problem.system().factored());
  std::vector<DistinctEquilibrium> distinct;
  for (DistinctEquilibrium& root : all) {
    const auto meets = [&](const DistinctEquilibrium& kept) { return overlap(kept.box, root.box); };
    const auto is_same = [&](const DistinctEquilibrium& kept) {
      return meets(kept) && (is_proved_same(problem, factors, kept.find, root.find) ||
                             is_proved_same(problem, factors, root.find, kept.find));
    };
    const auto twin = std::ranges::find_if(distinct, meets);
    if (twin == distinct.end()) {
      root.proved = root.find.is_proved() && is_alone(problem, factors, root.find, search.complete);
      distinct.push_back(std::move(root));
    } else if (root.find.is_proved() && std::ranges::none_of(distinct, is_same)) {
      twin->proved = false;
    }
  }
  return distinct;
}

}  // namespace arcfold
