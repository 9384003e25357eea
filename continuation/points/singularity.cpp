#include "continuation/points/singularity.hpp"

#include <algorithm>
#include <utility>

#include <Eigen/LU>

#include "continuation/equilibrium_search/face_field.hpp"
#include "core/linear/lu.hpp"
#include "core/linear/singular_vectors.hpp"

namespace arcfold {
namespace {

Matrix orthonormal(Matrix v) {
  v.col(0).normalize();
  for (int pass = 0; pass < 2 && v.cols() == 2; ++pass) {
    v.col(1) -= v.col(0).dot(v.col(1)) * v.col(0);
    v.col(1).normalize();
  }
  return v;
}

Singularity blank(const Problem& problem, PointType type, const Vector& u, const Face& face) {
  Singularity point{.type = type, .face = face, .scale = problem.scale(u), .z = u.head(problem.inputs())};
  // At a singular point whole rows can vanish, so sizes are also taken a little way off.
  Field<double> field(problem.system().plain());
  const auto finite = [](const Matrix& m) { return Matrix(m.array().isFinite().select(m.cwiseAbs(), 0.0)); };
  const Vector aside = point.z + 0.05 * point.scale.cwiseProduct(scattered(point.z.size()).cwiseAbs());
  point.row_size = (finite(field.jacobian(u)) + finite(field.jacobian(aside))) * point.scale;
  point.row_size = (point.row_size.array() > 0).select(point.row_size, 1.0);
  point.rate = point.row_size.cwiseQuotient(point.scale.head(problem.states())).maxCoeff();
  return point;
}

/// Removes from `spectrum` the eigenvalues of one block, and returns them.
std::vector<Complex> take_block(std::vector<Complex>& spectrum, Index size, bool double_zero, double omega) {
  const auto take = [&](auto cost) {
    const auto best = std::ranges::min_element(spectrum, {}, cost);
    const Complex value = *best;
    spectrum.erase(best);
    return value;
  };
  if (std::ssize(spectrum) < size) {
    return {};
  }
  if (size == 1) {
    return {take([](Complex z) { return std::abs(z.real()) + 10 * std::abs(z.imag()); }).real()};
  }
  const Complex first = take([&](Complex z) {
    if (double_zero) {
      return std::abs(z);
    }
    if (z.imag() <= 0) {
      return infinity;
    }
    return omega > 0 ? std::abs(z - Complex(0, omega)) : std::abs(z.real()) / z.imag();
  });
  if (first.imag() != 0) {
    return {first, take([&](Complex z) { return std::abs(z - std::conj(first)); })};
  }
  if (!double_zero) {
    return {};
  }
  return {first, take([](Complex z) { return std::abs(z.real()) + 10 * std::abs(z.imag()); }).real()};
}

/// The invariant subspace of the given eigenvalues, by inverse iteration on the polynomial that has them
/// as roots. It is shifted by a little of its least value on the other eigenvalues.
Matrix invariant_subspace(const Matrix& a, const std::vector<Complex>& roots,
                          const std::vector<Complex>& others) {
  const Matrix identity = Matrix::Identity(a.rows(), a.rows());
  const bool is_pair = roots.size() == 2;
  const Matrix polynomial =
      is_pair ? Matrix(a * a - (roots[0] + roots[1]).real() * a + (roots[0] * roots[1]).real() * identity)
              : Matrix(a - roots[0].real() * identity);
  double gap = 1.0;
  for (const Complex& other : others) {
    gap = std::min(gap, std::abs(other - roots[0]) * (is_pair ? std::abs(other - roots[1]) : 1.0));
  }
  const Lu<double> lu(polynomial + std::max(1e-4 * gap, 1e-14) * identity);
  Matrix v = scattered(a.rows() * std::ssize(roots)).reshaped(a.rows(), std::ssize(roots));
  for (int iteration = 0; iteration < 4; ++iteration) {
    for (Index j = 0; j < v.cols(); ++j) {
      lu.solve_in_place(v.col(j).data());
    }
    v = orthonormal(v);
  }
  return v;
}

std::vector<Index> blocks_of(PointType type) {
  switch (type) {
    case PointType::branch_point: return {};
    case PointType::fold:
    case PointType::cusp: return {1};
    case PointType::zero_hopf: return {2, 1};
    case PointType::double_hopf: return {2, 2};
    default: return {2};
  }
}

void extend(Vector& z, const Matrix& more) {
  z.conservativeResize(z.size() + more.size());
  z.tail(more.size()) = more.reshaped();
}

}  // namespace

Index Singularity::offset(Index block) const {
  Index position = scale.size();
  for (Index b = 0; b < block; ++b) {
    position += (std::ssize(face) + blocks[b]) * blocks[b];
  }
  return position;
}

Vector Singularity::weights() const {
  Vector weights = Vector::Ones(z.size());
  weights.head(scale.size()) = scale.cwiseInverse();
  return weights;
}

Outcome<Singularity> estimate_singularity(const Problem& problem, PointType type, const Vector& u,
                                          const Face& face, double omega) {
  Singularity point = blank(problem, type, u, face);
  point.blocks = blocks_of(type);
  const auto free = free_states(face);
  const Matrix jacobian = Field<double>(problem.system().plain()).jacobian(u) * point.scale.asDiagonal();
  const auto embedded = [&](const Matrix& v) {
    Matrix full = Matrix::Zero(problem.states(), v.cols());
    full(free, Eigen::indexing::all) = v;
    return full;
  };
  const Failure none{Cause::other_solution, "no eigenvalue is of the critical kind"};
  if (free.empty()) {
    return none;
  }
  if (point.has_unfolding()) {
    auto columns = free;
    for (Index j = problem.states(); j < problem.inputs(); ++j) {
      columns.push_back(j);
    }
    const Matrix rows = point.row_size(free).cwiseInverse().asDiagonal() * jacobian(free, columns);
    extend(point.z, embedded(singular_vectors(rows * rows.transpose()).left.rightCols(1)));
    extend(point.z, Matrix::Zero(1, 1));
  }
  const Matrix a = point.scale(free).cwiseInverse().asDiagonal() * jacobian(free, free) / point.rate;
  auto spectrum = eigenvalues(a);
  for (const Index size : point.blocks) {
    const auto roots =
        take_block(spectrum, size, point.has_double_zero(), std::exchange(omega, 0.0) / point.rate);
    if (roots.empty()) {
      return none;
    }
    const Matrix v = invariant_subspace(a, roots, spectrum);
    extend(point.z, embedded(v));
    extend(point.z, v.transpose() * a * v);
  }
  return point.z.allFinite() ? Outcome(point) : Failure{Cause::not_finite};
}

Singularity invasion_point(const Problem& problem, const Vector& u, const Face& face, Index invader) {
  Singularity point = blank(problem, PointType::branch_point, u, face);
  point.invader = invader;
  return point;
}

Vector rebase(const Singularity& shape, Vector z, const Vector& reference) {
  const Index n = std::ssize(shape.face);
  for (Index block = 0; block < std::ssize(shape.blocks); ++block) {
    const Index d = shape.blocks[block];
    Eigen::Map<Matrix> v(&z[shape.offset(block)], n, d);
    Eigen::Map<Matrix> m(v.data() + n * d, d, d);
    const Matrix r = reference.size() == 0
                         ? orthonormal(v)
                         : Matrix(reference.segment(shape.offset(block), n * d).reshaped(n, d));
    const Matrix change = r.transpose() * v;
    // A block has one or two columns, so its inverse has a closed form.
    const Matrix inverse = d == 1 ? Matrix(change.cwiseInverse()) : Eigen::Matrix2d(change).inverse();
    v = v * inverse;
    m = change * m * inverse;
  }
  return z;
}

}  // namespace arcfold
