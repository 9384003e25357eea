#include "normal_forms/sparse_linear_part.hpp"

namespace arcfold {

SparseLinearPart::SparseLinearPart(const SharedProgram& program, const Vector& u) {
  SparseField field(program);
  field.linearise(u);
  a_ = field.jacobian();
  parameter_slopes_ = field.parameter_slopes();
  rounding_ = 4 * epsilon * Vector(a_.diagonal()).lpNorm<Eigen::Infinity>();
}

const std::shared_ptr<SparseLu>& SparseLinearPart::factors(const Complex& shift) {
  if (!lu_ || std::abs(shift - shift_) > rounding_) {
    if (lu_.use_count() != 1) {
      lu_ = std::make_shared<SparseLu>();
    }
    lu_->factorise(a_, shift);
    shift_ = shift;
  }
  return lu_;
}

Mode<double> SparseLinearPart::mode(const Expansion<double>& field, const Complex& guess) {
  const ComplexVector start = scattered(a_.cols()).cast<Complex>();
  Mode<double> mode{guess, field.unscaled(start), field.scaled(start)};
  for (int iteration = 0; iteration < 8; ++iteration) {
    const SparseLu& lu = *factors(mode.value);
    double moved = infinity;
    for (int pass = 0; pass < 6 && moved > 1e-13; ++pass) {
      const ComplexVector before = mode.q;
      lu.solve_in_place(mode.q);
      lu.solve_in_place(mode.p, true);
      mode.q.normalize();
      mode.p.normalize();
      moved = (before - mode.q.dot(before) * mode.q).norm();
    }
    mode.q *= unit_factor(mode.q);
    mode.p /= std::conj(project(mode.p, mode.q));
    // The stored entries of a fine grid's A are all rounded alike, by far more than the eigenvalue's own
    // error. The tape's derivative along q takes the differences first, and does not suffer from that.
    mode.value = project(mode.p, field.form({mode.q}));
    if (guess.imag() == 0) {
      mode.value = mode.value.real();
    }
    if (!(moved > 1e-11)) {
      break;
    }
  }
  return mode;
}

std::function<ComplexVector(const ComplexVector&)> SparseLinearPart::resolvent(const Complex& shift) {
  return [lu = factors(shift)](ComplexVector r) {
    lu->solve_in_place(r);
    return r;
  };
}

ComplexVector SparseLinearPart::solve(const Complex& shift, ComplexVector r, const ComplexVector& column,
                                      const ComplexVector& row) {
  BorderedSolver<Complex> bordered;
  bordered.prepare(*factors(shift), column, row, 0.0);
  Complex slack = 0.0;
  bordered.solve_in_place(r, slack);
  return r;
}

}  // namespace arcfold
