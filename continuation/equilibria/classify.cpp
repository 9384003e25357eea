#include "continuation/equilibria/classify.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/equilibria/distinct.hpp"
#include "continuation/equilibria/isolation.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/points/describe.hpp"

namespace arcfold {
namespace {

/// Bounds on the errors of the Jacobian's entries.
Matrix jacobian_error(const Problem& problem, const DistinctEquilibrium& root, const Matrix& a) {
  const Index n = problem.states();
  if (problem.system().plain()->is_callback()) {
    const Vector scale = problem.scale(root.find.u);
    return 1e-8 * (a.cwiseAbs() * scale) * scale.cwiseInverse().transpose();
  }
  Enclosure enclosure(problem.system().plain());
  enclosure.linearise(root.box);
  return Matrix::NullaryExpr(n, n, [&](Index i, Index j) {
    return enclosure.slope(i, j).width() + 8 * epsilon * std::abs(a(i, j));
  });
}

/// An eigenvalue's sign, and whether it is complex, count only if they survive changes in the Jacobian of
/// the size of its errors.
std::string kind_of(const Problem& problem, const DistinctEquilibrium& root, const Spectrum& spectrum) {
  const Matrix a = Field<double>(problem.system().plain()).jacobian(root.find.u);
  const Matrix error = jacobian_error(problem, root, a);
  if (!a.allFinite() || !error.allFinite()) {
    return "nonsmooth";
  }
  if (std::ranges::any_of(spectrum, [](const Complex& z) { return std::isnan(z.real()); })) {
    return "undetermined";
  }
  std::vector<Complex> shift(spectrum.size());
  for (int draw = 0; draw < (a.rows() > 50 ? 1 : 4); ++draw) {
    const Matrix signs = scattered(a.size(), draw).cwiseSign().reshaped(a.rows(), a.cols());
    const auto moved = eigenvalues(a + 4 * error.cwiseProduct(signs));
    for (std::size_t k = 0; k < spectrum.size(); ++k) {
      const Complex change = *std::ranges::min_element(moved, {}, [&](const Complex& z) {
        return std::norm(z - spectrum[k]);
      }) - spectrum[k];
      shift[k] = {std::max(shift[k].real(), std::abs(change.real())),
                  std::max(shift[k].imag(), std::abs(change))};
    }
  }
  Index unstable = 0;
  bool turns = false;
  for (std::size_t k = 0; k < spectrum.size(); ++k) {
    if (!(std::abs(spectrum[k].real()) > 2 * shift[k].real() + 16 * epsilon * std::abs(spectrum[k]))) {
      return "nonhyperbolic";
    }
    unstable += spectrum[k].real() > 0 ? 1 : 0;
    turns = turns || std::abs(spectrum[k].imag()) > 4 * shift[k].imag();
  }
  return hyperbolic_kind(unstable, std::ssize(spectrum), turns);
}

}  // namespace

std::string hyperbolic_kind(Index unstable, Index dimension, bool turns) {
  if (unstable > 0 && unstable < dimension) {
    return "saddle";
  }
  return std::string(unstable == 0 ? "stable" : "unstable") + (turns ? " focus" : " node");
}

void warn_if_none_found(Result& result) {
  if (result.equilibria.empty() && !result.complete) {
    result.warnings.emplace_back("no equilibrium was found, but it is not proved that there is none");
  }
}

std::vector<Classified> classify_equilibria(const Problem& problem, const EquilibriumSearch& search,
                                            std::vector<std::string>& warnings) {
  const IeeeArithmetic arithmetic;
  std::vector<Classified> classified;
  for (DistinctEquilibrium& root : distinct_equilibria(problem, search)) {
    FoundEquilibrium& find = root.find;
    if (!is_defined_at(problem, find.u)) {
      warnings.push_back(
          fmt::format("the equations are undefined at {}, so it is not counted as an equilibrium",
                      problem.describe(find.u)));
      continue;
    }
    for (Index i = 0; i < problem.states(); ++i) {
      if (std::abs(find.u[i]) < 1e-16 * problem.scale(i, 0.0) && find.is_proved() &&
          find.enclosure[i].contains(0.0)) {
        find.u[i] = 0.0;
      }
    }
    const Spectrum spectrum = spectrum_at(problem, find.u);
    classified.push_back(
        {find.u, {problem.state_values(find.u), kind_of(problem, root, spectrum), spectrum, root.proved}});
    if (classified.back().equilibrium.kind == "undetermined") {
      warnings.push_back(
          fmt::format("the eigenvalues at {} could not be computed: the QR iteration did not converge",
                      problem.describe(find.u)));
    }
  }
  const auto is_not_isolated = [&](const Classified& each) {
    return each.equilibrium.kind == "nonhyperbolic" && !each.equilibrium.proved &&
           lies_on_continuum(problem, each.u);
  };
  if (const auto sample = std::ranges::find_if(classified, is_not_isolated);
      sample != classified.end() && !search.complete) {
    warnings.push_back(
        fmt::format("the equilibria are not isolated: a continuum of them passes through {}, and only "
                    "samples of it are listed",
                    problem.describe(sample->u)));
  }
  std::ranges::sort(classified, [](const Classified& a, const Classified& b) {
    return std::ranges::lexicographical_compare(a.u, b.u);
  });
  return classified;
}

}  // namespace arcfold
