#include "core/sparse/rightmost.hpp"

#include <algorithm>

#include "core/sparse/krylov.hpp"
#include "core/sparse/sparsity.hpp"

namespace arcfold {
namespace {

/// Appends the part of v that is new to the orthonormal columns of `basis`. False if there is none.
bool extend_basis(Matrix& basis, Vector v) {
  v.normalize();
  for (int pass = 0; pass < 2; ++pass) {
    v -= basis * (basis.transpose() * v);
  }
  if (!(v.norm() > 1e-5)) {
    return false;
  }
  basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
  basis.rightCols(1) = v.normalized();
  return true;
}

/// The largest Krylov space: small beside the matrix, and within about 300 MB.
Index capacity_for(Index n) { return std::clamp<Index>(std::min<Index>(n / 3, 20'000'000 / n), 50, 300); }

}  // namespace

/// One Krylov space holds one copy of a multiple eigenvalue, and symmetric domains are full of those. So
/// the unstable ones are locked, and the search starts again from another vector until it finds no more.
void RightmostSolver::iterate(bool thorough) {
  const Index n = sector_.balanced().cols();
  const Index capacity = capacity_for(n);
  Matrix locked(n, 0);
  for (Index round = 0; locked.cols() < capacity; ++round) {
    Krylov krylov(lu_, {found_.reach, found_.noise}, locked, capacity, round);
    const bool has_converged =
        krylov.converge(thorough ? std::max<Index>(dimension_, 32) : dimension_, thorough);
    if (round == 0) {
      has_lost_scale_ = !krylov.sees_slow_modes();
      dimension_ = krylov.had_room_to_spare() ? std::max<Index>(krylov.dimension() - 1, 10)
                                              : std::min(krylov.dimension(), capacity / 2);
    }
    std::vector<Complex> stable;
    const Index known = locked.cols();
    for (const Krylov::Pair& pair : krylov.pairs()) {
      const bool is_stable = pair.value.real() < -10 * found_.noise;
      if (!is_stable && has_converged) {
        const ComplexVector x = krylov.vector(pair);
        const bool is_new = extend_basis(locked, x.real());
        if (!(pair.value.imag() > 0 ? extend_basis(locked, x.imag()) || is_new : is_new)) {
          continue;
        }
      }
      auto& list = is_stable ? stable : found_.values;
      list.push_back(pair.value);
      if (pair.value.imag() > 0) {
        list.push_back(std::conj(pair.value));
      }
    }
    if (locked.cols() == known) {
      found_.values.insert(found_.values.end(), stable.begin(), stable.end());
      found_.is_certain = has_converged;
      return;
    }
  }
}

const RightmostEigenvalues& RightmostSolver::compute(const SparseMatrix& a, bool thorough) {
  found_.values.clear();
  found_.is_certain = false;
  if (!std::isfinite(entries_of(a).sum())) {
    return found_;
  }
  sector_.fit(a, has_lost_scale_);
  found_.reach = sector_.reach();
  found_.noise = 4 * epsilon * sector_.norm() + 1e-9 * found_.reach;
  if (!is_crowded_ && lu_.factorise(sector_.balanced(), Krylov::pole * found_.reach)) {
    iterate(thorough);
  }
  if (!found_.is_certain && a.cols() <= most_states::dense) {
    is_crowded_ = true;
    found_.values = eigenvalues(sector_.balanced());
    found_.noise = 500 * epsilon * sector_.norm();
    found_.is_certain = std::isfinite(found_.values.front().real());
  }
  sort_by_real_part(found_.values);
  return found_;
}

}  // namespace arcfold
