#include "equilibria/classify.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "census/face_field.hpp"
#include "expansion.hpp"
#include "linear/singular_vectors.hpp"
#include "points/describe.hpp"

namespace arcfold {
namespace {

/// How far an equilibrium without a proof may be from where it was found, relative to the scales.
constexpr double blur = 3e-7;

Box box_around(const Problem& problem, const Find& find, double radius) {
  Box box;
  for (Index i = 0; i < problem.states(); ++i) {
    const double reach =
        find.face[i] ? 0.0 : radius * (problem.scale(i, find.u[i]) + 1e-3 * std::abs(find.u[i]));
    box.emplace_back(find.u[i] - reach, find.u[i] + reach);
  }
  return box;
}

/// Newton's method finds a double root to half the digits. The zero of its eigenvalue gives the rest.
void sharpen_double_root(const Problem& problem, Find& find) {
  Field<double> rates(problem.system().plain());
  Vector u = find.u;
  for (int iteration = 0; iteration < 2; ++iteration) {
    const Expansion<double> field(rates, u, problem.scale(u));
    const auto mode = field.mode(0.0);
    u -= (mode.q * (mode.value / project(mode.p, field.form({mode.q, mode.q})))).real();
  }
  if (problem.distance(find.u, u) < blur) {
    for (const Index i : free_states(find.face)) {
      find.u[i] = u[i];
    }
  }
}

/// Bounds on the errors of the Jacobian's entries.
Matrix jacobian_error(const Problem& problem, const Find& find, const Matrix& a) {
  const Index n = problem.states();
  if (problem.system().plain()->is_callback()) {
    const Vector scale = problem.scale(find.u);
    return 1e-8 * (a.cwiseAbs() * scale) * scale.cwiseInverse().transpose();
  }
  Enclosure enclosure(problem.system().plain());
  enclosure.linearise(find.enclosure.empty() ? box_around(problem, find, blur) : find.enclosure);
  return Matrix::NullaryExpr(n, n, [&](Index i, Index j) {
    return enclosure.slope(i, j).width() + 8 * epsilon * std::abs(a(i, j));
  });
}

/// An eigenvalue's sign, and whether it is complex, count only if they survive changes in the Jacobian of
/// the size of its errors.
std::string kind_of(const Problem& problem, const Find& find, const Spectrum& spectrum) {
  const Matrix a = Field<double>(problem.system().plain()).jacobian(find.u);
  const Matrix error = jacobian_error(problem, find, a);
  if (!a.allFinite() || !error.allFinite()) {
    return "nonsmooth";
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

/// Whether the root is also the only equilibrium there of the faces around it: in each x_i g_i, only the
/// factor that this face sets to zero vanishes. An exact zero of the other will do once every face has been
/// searched.
bool is_alone(const Problem& problem, const Find& find, bool is_complete) {
  Enclosure enclosure(problem.system().factored());
  enclosure.evaluate(find.enclosure);
  for (Index i = 0; i < problem.states(); ++i) {
    const Interval& factor = find.face[i] ? enclosure.rate(i) : find.enclosure[i];
    if (problem.system().plane(i) == Plane::factored && factor.contains(0.0) &&
        (factor.width() > 0 || !is_complete)) {
      return false;
    }
  }
  return true;
}

/// Whether equilibria form a curve through u. With v and w the null vectors, f + s w = 0 is solved in a plane
/// normal to v some way off. Only on such a curve does that leave s = 0.
bool lies_on_continuum(const Problem& problem, const Vector& u) {
  const Index n = problem.states();
  const Vector scale = problem.scale(u);
  Field<double> field(problem.system().plain());
  Vector f;
  Matrix a;
  const Vector aside = u + 0.05 * scale.cwiseProduct(scattered(n).cwiseAbs());
  const Vector row_size =
      ((field.jacobian(u).cwiseAbs() + field.jacobian(aside).cwiseAbs()) * scale).array() + 1e-300;
  const auto linearise = [&](const Vector& at) {
    field.linearise(at, f, a);
    f = f.cwiseQuotient(row_size);
    a = row_size.cwiseInverse().asDiagonal() * a * scale.asDiagonal();
  };
  linearise(u);
  const SingularVectors null = singular_vectors(a);
  if (!(null.values[n - 1] < 1e-7)) {
    return false;
  }
  Vector moved = u + 0.05 * scale.cwiseProduct(null.right.col(n - 1));
  for (int iteration = 0; iteration < 12; ++iteration) {
    linearise(moved);
    Matrix bordered(n + 1, n + 1);
    bordered << a, null.left.col(n - 1), null.right.col(n - 1).transpose(), 0.0;
    Vector right = Vector::Zero(n + 1);
    right.head(n) = f;
    moved -= Lu<double>(bordered).solve(right).head(n).cwiseProduct(scale);
  }
  return f.norm() < 10 * field.noise() && problem.distance(u, moved) < 0.2;
}

/// Tries the proof on a small box around an equilibrium that Newton's method found.
void prove_locally(const Problem& problem, Find& find) {
  if (problem.system().plain()->is_callback() || problem.states() > 100) {
    return;
  }
  const Census local = prove_face(problem, find.face, box_around(problem, find, 1e-8), 1);
  if (local.complete && local.finds.size() == 1) {
    find = local.finds.front();
  } else {
    sharpen_double_root(problem, find);
  }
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

std::vector<Classified> classify_equilibria(const Problem& problem, const Census& census,
                                            std::vector<std::string>& warnings) {
  std::vector<Find> finds = census.finds;
  for (Find& find : finds) {
    if (find.enclosure.empty()) {
      prove_locally(problem, find);
    }
  }
  // A root that several faces share is kept on the smallest, where its zeros are exact.
  std::ranges::stable_sort(finds, std::greater(), [](const Find& find) {
    return std::pair(std::ranges::count(find.face, true), !find.enclosure.empty());
  });
  std::vector<Find> distinct;
  std::vector<Classified> classified;
  for (Find& find : finds) {
    const auto is_same = [&](const Find& other) {
      return problem.distance(other.u, find.u) <
             (find.enclosure.empty() || other.enclosure.empty() ? 10 * blur : 1e-11);
    };
    if (std::ranges::any_of(distinct, is_same)) {
      continue;
    }
    distinct.push_back(find);
    if (!is_defined_at(problem, find.u)) {
      warnings.push_back(
          fmt::format("the equations are undefined at {}, so it is not counted as an equilibrium",
                      problem.describe(find.u)));
      continue;
    }
    for (Index i = 0; i < problem.states(); ++i) {
      if (std::abs(find.u[i]) < 1e-16 * problem.scale(i, 0.0) && !find.enclosure.empty() &&
          find.enclosure[i].contains(0.0)) {
        find.u[i] = 0.0;
      }
    }
    const Spectrum spectrum = spectrum_at(problem, find.u);
    classified.push_back({find.u,
                          {problem.state_values(find.u), kind_of(problem, find, spectrum), spectrum,
                           !find.enclosure.empty() && is_alone(problem, find, census.complete)}});
  }
  const auto is_not_isolated = [&](const Classified& each) {
    return each.equilibrium.kind == "nonhyperbolic" && !each.equilibrium.proved && problem.states() <= 50 &&
           lies_on_continuum(problem, each.u);
  };
  if (const auto sample = std::ranges::find_if(classified, is_not_isolated);
      sample != classified.end() && !census.complete) {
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
