#include "continuation/equilibria/listing.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/patterns/dispersion.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/populations/extinction.hpp"
#include "continuation/problem/presentation.hpp"
#include "continuation/spectra/exponents.hpp"
#include "results/lookup.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

EquilibriumKind kind_from(const ModeCount& modes, Index dimension, bool turns) {
  using enum EquilibriumKind;
  if (!modes.is_known) {
    return modes.has_failed ? undetermined : nonsmooth;
  }
  if (modes.neutral > 0) {
    return nonhyperbolic;
  }
  if (modes.unstable == 0) {
    return turns ? stable_focus : stable_node;
  }
  if (modes.unstable < dimension) {
    return saddle;
  }
  return turns ? unstable_focus : unstable_node;
}

/// An equilibrium with its kind and stability, from the count of its modes and whether any of them is
/// complex. The `spectrum` may list only the leading ones of the model's `dimension`.
Equilibrium describe_equilibrium(const Problem& problem, const Vector& u, Spectrum spectrum,
                                 const ModeCount& modes, Index dimension, bool turns) {
  if (modes.has_failed) {
    problem.doubt(DoubtCode::stability_unknown,
                  fmt::format("the eigenvalues at {} could not be computed: too many lie near the imaginary "
                              "axis, or their iteration did not converge",
                              problem.describe(u)));
  }
  return {.state = problem.state_values(u),
          .kind = std::string(label(kind_from(modes, dimension, turns))),
          .eigenvalues = std::move(spectrum),
          .stability = modes.stability()};
}

/// Bounds on the errors of the Jacobian's entries.
Matrix jacobian_error(const Problem& problem, const DistinctEquilibrium& root, const Matrix& a) {
  const Index n = problem.states();
  if (problem.is_callback()) {
    const Vector scale = problem.scale(root.find.u);
    return std::max(problem.noise().slopes, 1e-10) * (a.cwiseAbs() * scale) *
           scale.cwiseInverse().transpose();
  }
  Enclosure enclosure(problem.system().plain());
  enclosure.linearise(root.box);
  return Matrix::NullaryExpr(n, n, [&](Index i, Index j) {
    return enclosure.slope(i, j).width() + 8 * epsilon * std::abs(a(i, j));
  });
}

/// The past gives a delay equation endlessly many stable modes, so an unstable equilibrium is a saddle. It is
/// a focus if its rightmost root is complex.
Equilibrium classify_delayed(const Problem& problem, const Vector& u, const Matrix& error) {
  const Eigenvalues found = Exponents(problem).at(u, true);
  const Vector scale = problem.scale(u);
  ModeCount modes =
      count_modes(found.values, found.noise + 8 * (error * scale).cwiseQuotient(scale).maxCoeff());
  modes.has_failed = found.has_failed;
  modes.is_known = modes.is_known && !found.has_failed;
  return describe_equilibrium(problem, u, found.values, modes, modes.unstable + 1,
                              !found.values.empty() && found.values.front().imag() > 1e-7 * found.rate);
}

/// An eigenvalue's sign, and whether it is complex, count only if they survive changes in the Jacobian of
/// the size of its errors.
Equilibrium classify(const Problem& problem, const DistinctEquilibrium& root) {
  const Vector& u = root.find.u;
  const Matrix a = Field<double>(problem.system().plain()).jacobian(u);
  const Matrix error = jacobian_error(problem, root, a);
  const bool is_smooth =
      a.allFinite() && error.allFinite() &&
      (problem.system().is_smooth() || !EquilibriumCurve(problem, root.find.face).sides_of_kink_disagree(u));
  if (problem.kind() == ModelKind::delay && is_smooth) {
    return classify_delayed(problem, u, error);
  }
  const Spectrum spectrum = spectrum_at(problem, u);
  if (!is_smooth || !count_modes(spectrum, 0.0).is_known) {
    return describe_equilibrium(problem, u, spectrum, {.is_known = false, .has_failed = is_smooth}, 0, false);
  }
  std::vector<Complex> shift(spectrum.size());
  for (int draw = 0; draw < (a.rows() > most_states::examined_closely ? 1 : 4); ++draw) {
    const Matrix signs = scattered(a.size(), draw).cwiseSign().reshaped(a.rows(), a.cols());
    Spectrum moved = eigenvalues(a + 4 * error.cwiseProduct(signs));
    moved = problem.is_map() ? exponents_of_map(std::move(moved)) : moved;
    for (std::size_t k = 0; k < spectrum.size(); ++k) {
      const Complex change = *std::ranges::min_element(moved, {}, [&](const Complex& z) {
        return std::norm(z - spectrum[k]);
      }) - spectrum[k];
      shift[k] = {std::max(shift[k].real(), std::abs(change.real())),
                  std::max(shift[k].imag(), std::abs(change))};
    }
  }
  ModeCount modes;
  bool turns = false;
  for (std::size_t k = 0; k < spectrum.size(); ++k) {
    double bound = 2 * shift[k].real() + 16 * epsilon * (problem.is_map() ? 1.0 : std::abs(spectrum[k]));
    // The logarithm of a multiplier near 0 may have any error, and it is still far from the axis.
    bound = problem.is_map() && spectrum[k].real() < -1 ? 0.0 : bound;
    modes.add(spectrum[k].real(), std::isnan(bound) ? infinity : bound);
    const double angle = std::abs(spectrum[k].imag());
    turns = turns || (problem.is_map() ? std::min(angle, pi - angle) : angle) > 4 * shift[k].imag();
  }
  return describe_equilibrium(problem, u, spectrum, modes, std::ssize(spectrum), turns);
}

Equilibrium classify_sparse(const Problem& problem, const Vector& u) {
  const RightmostEigenvalues found = rightmost_at(problem, u, true);
  ModeCount modes = count_modes(found.values, 10 * found.noise);
  modes.unstable += found.unlisted;
  modes.is_known = found.is_certain;
  modes.has_failed = !modes.is_known && found.reach > 0;
  const bool turns =
      std::ranges::any_of(found.values, [&](const Complex& z) { return z.imag() > 1e3 * found.noise; });
  return describe_equilibrium(problem, u, found.values, modes,
                              problem.states() - problem.conservation().size(), turns);
}

struct Classified {
  Vector u;
  Equilibrium equilibrium;
};

/// The distinct equilibria of a search, ordered by their states, each with its kind.
std::vector<Classified> classify_equilibria(const Problem& problem, const EquilibriumSearch& search) {
  const IeeeArithmetic arithmetic;
  std::vector<Classified> classified;
  for (DistinctEquilibrium& root : distinct_equilibria(problem, search)) {
    FoundEquilibrium& find = root.find;
    if (!is_defined_at(problem, find.u)) {
      doubt_undefined(problem, find.u);
      continue;
    }
    for (Index i = 0; i < problem.states(); ++i) {
      if (std::abs(find.u[i]) < 1e-16 * problem.scale(i, 0.0) && find.is_proved() &&
          find.enclosure[i].contains(0.0)) {
        find.u[i] = 0.0;
      }
    }
    classified.push_back({find.u, classify(problem, root)});
    classified.back().equilibrium.proved = root.proved;
  }
  const auto is_not_isolated = [&](const Classified& each) {
    return kind_of(each.equilibrium) == EquilibriumKind::nonhyperbolic && !each.equilibrium.proved &&
           lies_on_continuum(problem, each.u);
  };
  if (const auto sample = std::ranges::find_if(classified, is_not_isolated);
      sample != classified.end() && !search.complete) {
    problem.doubt(
        DoubtCode::not_isolated,
        fmt::format("the equilibria are not isolated: a continuum of them passes through {}, and only "
                    "samples of it are listed",
                    problem.describe(sample->u)));
  }
  std::ranges::sort(classified, [](const Classified& a, const Classified& b) {
    return std::ranges::lexicographical_compare(a.u, b.u);
  });
  return classified;
}

/// Lists the ways of dying out. An equilibrium that is one of them has no eigenvalues, and takes its
/// stability from there.
void add_extinctions(const Problem& problem, Result& result) {
  Populations populations(problem);
  result.extinctions = list_extinctions(populations);
  for (const Extinction& extinction : result.extinctions) {
    for (Equilibrium& each : result.equilibria) {
      if (kind_of(each) == EquilibriumKind::nonsmooth && !extinction.state.empty() &&
          problem.distance(state_of(each.state), state_of(extinction.state)) < 1e-6) {
        each.stability = extinction.stability;
      }
    }
  }
}

void mark_patterns(const Problem& problem, std::vector<Equilibrium>& equilibria) {
  Dispersion dispersion(problem);
  for (Equilibrium& each : equilibria) {
    each.patterns = is_stable(each) && dispersion.fastest(state_of(each.state)).growth > 0;
  }
}

}  // namespace

void require_equilibria(const Problem& problem) {
  if (problem.is_forced()) {
    throw std::invalid_argument(problem.given_model().definition().time_place +
                                ": the equations use the time t, so they have no equilibria; their periodic "
                                "responses are cycles, and "
                                "--set t=VALUE freezes the time");
  }
}

void doubt_undefined(const Problem& problem, const Vector& u) {
  if (problem.is_flow() && is_singular_point(problem, u)) {
    return;
  }
  problem.doubt(DoubtCode::undefined_equilibrium,
                fmt::format("the equations are undefined at {}, so it is not counted as an equilibrium",
                            problem.describe(u)),
                u);
}

std::vector<Vector> count_equilibria(Problem& problem, Result& result) {
  std::vector<Vector> points;
  if (problem.is_forced()) {
    return points;
  }
  if (problem.is_sparse()) {
    std::vector<Vector> found = seek_sparse_equilibria(problem, result);
    std::ranges::sort(found, std::ranges::lexicographical_compare);
    result.equilibria = list_of(found, [&](const Vector& u) { return classify_sparse(problem, u); });
  } else {
    const EquilibriumSearch search = search_for_equilibria(problem);
    report_search(problem, search, result);
    for (Classified& each : classify_equilibria(problem, search)) {
      result.equilibria.push_back(std::move(each.equilibrium));
      points.push_back(std::move(each.u));
    }
    if (problem.is_flow()) {
      add_extinctions(problem, result);
    }
    if (!problem.options().diffusion.empty()) {
      mark_patterns(problem, result.equilibria);
    }
  }
  if (result.complete && !std::ranges::all_of(result.equilibria, &Equilibrium::proved)) {
    result.complete = false;
    result.search.emplace_back(
        "There are no equilibria elsewhere, but one that is not proved may be several that lie within "
        "rounding of each other.");
  }
  if (result.equilibria.empty() && !result.complete) {
    problem.doubt(DoubtCode::no_equilibrium,
                  "no equilibrium was found, but it is not proved that there is none");
  }
  return points;
}

}  // namespace arcfold
