#include "continuation/collocation/variations.hpp"

namespace arcfold {
namespace {

constexpr Index stages = GaussScheme::stages;

/// What a linear function of real vectors gives for a complex one.
template <class Linear>
ComplexVector by_parts(const ComplexVector& z, const Linear& linear) {
  ComplexVector image = linear(z.real()).template cast<Complex>();
  if (z.imag().any()) {
    image.imag() = linear(z.imag());
  }
  return image;
}

/// The solution (y_0, y_N, extra, g) of the end equations, with the column b and the row c as their borders.
ComplexVector solve_bordered(MatrixOf<Complex> equations, const ComplexVector& b, const ComplexVector& c) {
  const Index n = b.size();
  equations.col(2 * n + 1).segment(n, n) = b;
  equations.row(2 * n + 1).head(n) = c.transpose();
  return Lu<Complex>(std::move(equations)).solve(ComplexVector::Unit(2 * n + 2, 2 * n + 1));
}

}  // namespace

Variations::Variations(Collocation& collocation)
    : collocation_(collocation),
      n_(collocation.problem().states()),
      field_(collocation.transform().program()) {}

/// The scaled transitions, with the column of log T as the first extra.
Matrix Variations::direct_steps(Index extras) const {
  const Mesh& mesh = collocation_.mesh();
  Matrix steps(n_, mesh.intervals() * (n_ + extras));
  for (Index j = 0; j < mesh.intervals(); ++j) {
    const auto transition = collocation_.condensed().transition_matrix(j);
    steps.middleCols(j * (n_ + extras), n_) = transition.leftCols(n_) * scales_.asDiagonal();
    steps.col(j * (n_ + extras) + n_) = transition.col(n_ + mesh.parameters());
    if (extras > 1) {
      steps.col(j * (n_ + extras) + n_ + 1) = forced_->transition_matrix(j).col(n_ + mesh.parameters());
    }
  }
  return scales_.cwiseInverse().asDiagonal() * steps;
}

Outcome<> Variations::linearise(const Vector& u) {
  const Mesh& mesh = collocation_.mesh();
  const Index count = mesh.intervals();
  u_ = u;
  scales_ = collocation_.scales().head(n_);
  Vector x;
  mesh.point(u, 0, 0, x);
  field_.rates(x, flow_);
  flow_ = flow_.cwiseQuotient(scales_).normalized();
  if (!adjoint_) {
    adjoint_.emplace(field_.program(), Condensation::Equation::adjoint);
  }
  collocation_.charge(3.0);
  if (!adjoint_->linearise(mesh, u)) {
    return Failure{Cause::not_finite};
  }
  Matrix steps = direct_steps(1);
  // The adjoint runs backward. Its extra unknown adds a multiple of f to w(0), and is 0 where g is.
  Matrix transposed = Matrix::Zero(n_, steps.cols());
  for (Index j = 0; j < count; ++j) {
    transposed.middleCols((count - 1 - j) * (n_ + 1), n_) = steps.middleCols(j * (n_ + 1), n_).transpose();
  }
  transposed.rightCols(1) = flow_;
  direct_chain_.emplace(std::move(steps), 1);
  adjoint_chain_.emplace(std::move(transposed), 1);
  return success;
}

/// The chain's relation, y_N = mu y_0 and f.y_0 = 0, in the unknowns (y_0, y_N, extra), with room for a
/// border.
MatrixOf<Complex> Variations::end_equations(const IntervalChain& chain, const Complex& multiplier) const {
  MatrixOf<Complex> equations = MatrixOf<Complex>::Zero(2 * n_ + 2, 2 * n_ + 2);
  equations.topLeftCorner(n_, 2 * n_ + 1).real() = chain.relation().leftCols(2 * n_ + 1);
  equations.block(n_, 0, n_, n_).diagonal().setConstant(-multiplier);
  equations.block(n_, n_, n_, n_).setIdentity();
  equations.row(2 * n_).head(n_).real() = flow_;
  return equations;
}

/// The values at the points of each interval, from a column of `starts` and the weight of the column of log
/// T.
Vector Variations::expand(const Condensation& condensed, const Matrix& starts, double last_column) const {
  const Mesh& mesh = collocation_.mesh();
  const Index columns = condensed.columns();
  Vector y = Vector::Zero(mesh.widths().size() * columns);
  for (Index j = 0; j < mesh.intervals(); ++j) {
    double* const first = &y[j / lane_count * columns * lane_count + j % lane_count];
    for (Index i = 0; i < n_; ++i) {
      first[i * lane_count] = starts(i, j);
    }
    first[(columns - 2) * lane_count] = last_column;
  }
  Vector values = Vector::Zero(mesh.size());
  condensed.expand(y, values);
  return values;
}

Vector Variations::expand_direct(const IntervalChain& chain, const Vector& ends) const {
  Vector v = expand(collocation_.condensed(), scales_.asDiagonal() * chain.solution(ends), ends[2 * n_]);
  v[collocation_.mesh().parameters()] = ends[2 * n_];
  return v;
}

Vector Variations::expand_adjoint(const Vector& ends) const {
  const Mesh& mesh = collocation_.mesh();
  const Matrix right_ends = adjoint_chain_->solution(ends).leftCols(mesh.intervals()).rowwise().reverse();
  const Vector reversed = expand(*adjoint_, scales_.cwiseInverse().asDiagonal() * right_ends, 0.0);
  Vector w = Vector::Zero(mesh.size());
  for (Index j = 0; j < mesh.intervals(); j += lane_count) {
    for (Index k = 1; k <= stages; ++k) {
      w.segment(mesh.index(j, k, 0), n_ * lane_count) =
          reversed.segment(mesh.index(j, stages + 1 - k, 0), n_ * lane_count);
    }
  }
  return w;
}

Outcome<FloquetMode> Variations::mode(const Complex& multiplier) const {
  const MatrixOf<Complex> direct = end_equations(*direct_chain_, multiplier);
  const MatrixOf<Complex> adjoint = end_equations(*adjoint_chain_, multiplier);
  ComplexVector b = scattered(n_, 1).cast<Complex>();
  ComplexVector c = scattered(n_, 2).cast<Complex>();
  ComplexVector right = solve_bordered(direct, b, c);
  ComplexVector left = solve_bordered(adjoint, c, b);
  b = left.head(n_).conjugate().normalized();
  c = right.head(n_).conjugate().normalized();
  right = solve_bordered(direct, b, c);
  left = solve_bordered(adjoint, c, b);
  if (!right.allFinite() || !left.allFinite()) {
    return Failure{Cause::singular};
  }
  return FloquetMode{
      multiplier, right[2 * n_ + 1], left.head(n_).cwiseProduct(right.head(n_)).sum(),
      by_parts(right.head(2 * n_ + 1),
               [&](const Vector& ends) { return expand_direct(*direct_chain_, ends); }),
      by_parts(left.head(2 * n_ + 1), [&](const Vector& ends) { return expand_adjoint(ends); })};
}

/// Adds the derivative by u of the integral of w.T (f_x v + sigma f), for real w and v.
void Variations::add_real_gradient(const Vector& w, const Vector& v, Vector& gradient) {
  const Mesh& mesh = collocation_.mesh();
  const Index k = mesh.parameters();
  BatchField& field = batch_ ? *batch_ : batch_.emplace(field_.program());
  using Stages = Mesh::Stages;
  const auto term = [&](const double* value, int order) { return Stages::Map(field.term_of(value, order)); };
  const auto change = [&](const double* output) {
    const Stages slope = term(output, 1);
    return Stages(slope + v[k] * term(output, 0));
  };
  for (Index c = 0; c < k; ++c) {
    term(field.input(n_ + c), 0).setConstant(u_[c]);
  }
  for (Index j = 0; j < mesh.intervals(); j += lane_count) {
    for (Index i = 0; i < n_; ++i) {
      term(field.input(i), 0) = mesh.at_stages(u_, j, i);
      term(field.input(i), 1) = mesh.at_stages(v, j, i);
    }
    field.evaluate_series(1, true);
    const Stages quadrature =
        mesh.period(u_) * mesh.widths().segment<lane_count>(j) * Eigen::RowVector4d(Mesh::scheme().b.data());
    for (Index i = 0; i < n_; ++i) {
      const Stages weight = quadrature * mesh.at_stages(w, j, i);
      gradient[k] += (weight * change(field.rates()[i])).sum();
      for (Index c = 0; c < n_ + k; ++c) {
        const Stages part = weight * change(field.slopes()[i * (n_ + k) + c]);
        if (c < n_) {
          mesh.at_stages(gradient, j, c) += part;
        } else {
          gradient[c - n_] += part.sum();
        }
      }
    }
  }
}

void Variations::add_gradient(const FloquetMode& mode, const Complex& factor, Vector& gradient) {
  const ComplexVector w = -factor * mode.w;
  add_real_gradient(w.real(), mode.v.real(), gradient);
  if (mode.multiplier.imag() != 0) {
    add_real_gradient(-w.imag(), mode.v.imag(), gradient);
  }
}

Vector Variations::forcing_gradient(const FloquetMode& mode) {
  Vector gradient = Vector::Zero(u_.size());
  add_real_gradient(mode.w.real(), Vector::Unit(u_.size(), collocation_.mesh().parameters()), gradient);
  return gradient;
}

Vector Variations::divergence_gradient(const Vector& u) {
  u_ = u;
  collocation_.charge(2.0);
  Vector gradient = Vector::Zero(u.size());
  for (Index i = 0; i < n_; ++i) {
    Vector unit = Vector::Zero(u.size());
    collocation_.mesh().values(unit, i).setOnes();
    add_real_gradient(unit, unit, gradient);
  }
  return gradient;
}

Outcome<ComplexVector> Variations::solve(const ComplexVector& forcing, const Complex& multiplier) {
  const Mesh& mesh = collocation_.mesh();
  if (!forced_) {
    forced_.emplace(field_.program());
  }
  const auto response = [&](const Vector& real) -> ComplexVector {
    collocation_.charge(2.0);
    if (!forced_->linearise(mesh, u_, &real)) {
      return ComplexVector::Constant(mesh.size(), undefined);
    }
    const IntervalChain chain(direct_steps(2), 2);
    // The last unknown is the weight of the forcing, which is 1.
    MatrixOf<Complex> equations = end_equations(chain, multiplier);
    equations.col(2 * n_ + 1).head(n_).real() = chain.relation().rightCols(1);
    equations(2 * n_ + 1, 2 * n_ + 1) = 1.0;
    if (multiplier != 1.0) {
      equations.row(2 * n_) = ComplexVector::Unit(2 * n_ + 2, 2 * n_);
    }
    const ComplexVector ends =
        Lu<Complex>(std::move(equations)).solve(ComplexVector::Unit(2 * n_ + 2, 2 * n_ + 1));
    ComplexVector sum = by_parts(ends, [&](const Vector& part) { return expand_direct(chain, part); });
    sum.real() += expand(*forced_, Matrix::Zero(n_, mesh.intervals()), 1.0);
    return sum;
  };
  // On a long cycle these vectors set the peak of the memory, so none is copied.
  ComplexVector h = response(forcing.real());
  if (forcing.imag().any()) {
    h += Complex(0.0, 1.0) * response(forcing.imag());
  }
  if (!h.allFinite()) {
    return Failure{Cause::singular};
  }
  return h;
}

double Variations::drive(const FloquetMode& mode) {
  const Mesh& mesh = collocation_.mesh();
  const Index k = mesh.parameters();
  const Vector v = mode.v.real();
  const double largest = Vector::NullaryExpr(n_, [&](Index i) {
                           return mesh.values(v, i).cwiseAbs().maxCoeff() / scales_[i];
                         }).maxCoeff();
  const auto by_parameters = [&](const Vector& x) {
    return Matrix(field_.jacobian(x).rightCols(k) * collocation_.scales().tail(k).asDiagonal());
  };
  const auto length = [this](const Matrix& slopes) {
    return (scales_.cwiseInverse().asDiagonal() * slopes).norm();
  };
  Vector effect = Vector::Zero(k);
  double size = 0.0;
  Vector x;
  for (Index j = 0; j < mesh.intervals(); ++j) {
    for (Index s = 1; s <= stages; ++s) {
      const auto states = Eigen::seqN(mesh.index(j, s, 0), n_, Index{lane_count});
      mesh.point(u_, j, s, x);
      const Matrix slopes = by_parameters(x);
      const Vector w = mesh.widths()[j] * Mesh::scheme().b[s - 1] * mode.w(states).real();
      effect += slopes.transpose() * w;
      // A parameter may not act on the cycle at all, and its slopes are then the errors of the orbit. So they
      // are also measured a step along the mode.
      x.head(n_) += 0.05 / largest * v(states);
      size += w.cwiseProduct(scales_).norm() * std::fmax(length(slopes), length(by_parameters(x)));
    }
  }
  return effect.norm() / size;
}

ComplexVector floquet_solution(const Collocation& collocation, const Vector& u, const FloquetMode& mode) {
  const Mesh& mesh = collocation.mesh();
  const Complex delay = mode.v[mesh.parameters()] * mesh.period(u);
  Field<double> field(collocation.transform().program());
  ComplexVector v = ComplexVector::Zero(u.size());
  Vector x;
  Vector f;
  for (Index j = 0; j < mesh.intervals(); ++j) {
    for (Index s = 0; s <= stages; ++s) {
      mesh.point(u, j, s, x);
      field.rates(x, f);
      const auto states = Eigen::seqN(mesh.index(j, s, 0), mesh.states(), Index{lane_count});
      const double phase = mesh.breaks()[j] + mesh.widths()[j] * Mesh::scheme().nodes[s];
      v(states) = mode.v(states) - delay * (phase + 1.0 / (mode.multiplier - 1.0)) * f;
    }
  }
  return v;
}

}  // namespace arcfold
