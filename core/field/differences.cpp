#include "core/field/differences.hpp"

#include <numbers>

#include "core/linear/lu.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

Vector sizes(const Program& program, const Vector& u) {
  const Definition& model = program.model.definition();
  Vector size(program.inputs);
  for (Index i = 0; i < program.inputs; ++i) {
    const double declared = i < program.states
                                ? model.graph.literal(model.states[i].initial).value()
                                : program.model.parameters()[program.free[i - program.states]].value.value();
    size[i] = std::abs(u[i]) + 0.1 * (declared == 0 ? 1.0 : std::abs(declared));
  }
  return size;
}

/// g'(0) to fourth order; from one side where g is undefined on the other.
template <class Function>
Matrix derivative(Function g, double h) {
  Matrix slope = (8 * (g(h) - g(-h)) - (g(2 * h) - g(-2 * h))) / (12 * h);
  for (const double k : {h, -h}) {
    if (!slope.allFinite()) {
      slope = (48 * g(k) - 25 * g(0.0) - 36 * g(2 * k) + 16 * g(3 * k) - 3 * g(4 * k)) / (12 * k);
    }
  }
  return slope;
}

}  // namespace

Vector callback_rates(const Program& program, const Vector& u) {
  auto parameters = list_of(program.model.parameters(), [](const auto& p) { return p.value.value(); });
  for (Index j = 0; j < std::ssize(program.free); ++j) {
    parameters[program.free[j]] = u[program.states + j];
  }
  const auto n = static_cast<std::size_t>(program.states);
  Vector f = Vector::Zero(program.states);
  program.model.definition().callback({u.data(), n}, parameters, {f.data(), n});
  return f;
}

Matrix callback_jacobian(const Program& program, const Vector& u) {
  const Vector size = sizes(program, u);
  Matrix jacobian(program.states, program.inputs);
  for (Index j = 0; j < program.inputs; ++j) {
    const auto along = [&](double h) { return callback_rates(program, u + h * Vector::Unit(u.size(), j)); };
    jacobian.col(j) = derivative(along, 4e-4 * size[j]);
  }
  return jacobian;
}

Matrix callback_jacobian_slope(const Program& program, const Vector& u, const Vector& v) {
  const double length = v.cwiseQuotient(sizes(program, u)).norm();
  const auto along = [&](double h) { return callback_jacobian(program, u + h * v); };
  return derivative(along, length > 0 ? 2e-3 / length : 1.0);
}

Matrix callback_series(const Program& program, const Matrix& path) {
  // Interpolation at Chebyshev points, on a stretch where no term moves an input by over a tenth of its size.
  const Index terms = path.cols();
  const Index nodes = terms + 10;
  const Vector size = sizes(program, path.col(0));
  double radius = infinity;
  for (Index k = 1; k < terms; ++k) {
    radius = std::min(radius,
                      0.1 * std::pow(path.col(k).cwiseQuotient(size).norm(), -1.0 / static_cast<double>(k)));
  }
  radius = std::isfinite(radius) ? radius : 1.0;
  const auto powers = [](double x, Index count) {
    return Vector(Vector::NullaryExpr(count, [x](Index k) { return std::pow(x, k); }));
  };
  Matrix vandermonde(nodes, nodes);
  Matrix values(nodes, program.states);
  for (Index j = 0; j < nodes; ++j) {
    const double x = std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / static_cast<double>(nodes));
    vandermonde.row(j) = powers(x, nodes);
    values.row(j) = callback_rates(program, path * powers(radius * x, terms));
  }
  const Lu<double> lu(vandermonde);
  Matrix f(program.states, terms);
  for (Index i = 0; i < program.states; ++i) {
    f.row(i) = lu.solve(values.col(i)).head(terms).cwiseQuotient(powers(radius, terms));
  }
  return f;
}

}  // namespace arcfold
