#include "core/sparse/sector.hpp"

#include <Eigen/SparseCholesky>
#include <btf.h>

#include "core/sparse/sparse_lu.hpp"

namespace arcfold {
namespace {

/// The least modulus of an eigenvalue, roughly, by inverse iteration.
double least_modulus(const SparseJacobian& a) {
  SparseLu lu;
  lu.factorise(a, 0.0);
  Vector x = scattered(a.cols());
  for (int iteration = 0; iteration < 4; ++iteration) {
    x.normalize();
    lu.solve_in_place(x);
  }
  return 1 / x.norm();
}

/// Clears the couplings that lie on no loop. They move no eigenvalue, and scaling could make them as small as
/// one likes.
void cut_one_way_couplings(SparseMatrix& a) {
  SparseMatrix links = a.pruned();
  const auto n = static_cast<int>(a.cols());
  Eigen::VectorXi order(n);
  Eigen::VectorXi starts(n + 1);
  Eigen::VectorXi work(4 * n);
  const int count = btf_strongcomp(n, links.outerIndexPtr(), links.innerIndexPtr(), nullptr, order.data(),
                                   starts.data(), work.data());
  for (int component = 0; component < count; ++component) {
    for (int k = starts[component]; k < starts[component + 1]; ++k) {
      work[order[k]] = component;
    }
  }
  for_each_entry(a, [&](int i, int j, int k) { a.valuePtr()[k] *= work[i] == work[j] ? 1 : 0; });
}

}  // namespace

/// Chooses D so that B is as near to symmetric in its moduli as it can be: a least-squares fit of
/// log(d_i / d_j) to log |a_ij / a_ji| / 2, in which strong couplings weigh most.
void Sector::balance(const SparseMatrix& a) {
  const Index n = a.cols();
  scales_.conservativeResizeLike(Vector::Ones(n));
  std::vector<Eigen::Triplet<double>> terms;
  Vector right = Vector::Zero(n);
  Vector total = Vector::Zero(n);
  Vector weakest = Vector::Constant(n, infinity);
  for_each_entry(a, [&](int i, int j, int k) {
    const double ij = std::abs(a.valuePtr()[k]) * scales_[j] / scales_[i];
    const double ji = i == j ? 0.0 : std::abs(a.coeff(j, i)) * scales_[i] / scales_[j];
    if (const double weight = std::sqrt(ij * ji); weight > 0) {
      terms.emplace_back(i, j, -weight);
      right[i] += weight * std::log(ij / ji) / 2;
      total[i] += weight;
      weakest[i] = std::min(weakest[i], weight);
    }
  });
  // A slight pull toward the given scales makes the fit unique.
  for (int i = 0; i < n; ++i) {
    terms.emplace_back(i, i, total[i] > 0 ? total[i] * (1 + 1e-14) + 1e-9 * weakest[i] : 1.0);
  }
  SparseJacobian laplacian{SparseMatrix(n, n), n};
  laplacian.bordered.setFromTriplets(terms.begin(), terms.end());
  SparseLu lu;
  lu.factorise(laplacian, 0.0);
  lu.solve_in_place(right);
  const Vector logarithms = right.allFinite() ? Vector(-right) : Vector::Zero(n);
  ratios_.resize(a.nonZeros());
  for_each_entry(a, [&](int i, int j, int k) {
    ratios_[k] = std::exp(logarithms[j] - logarithms[i]) * scales_[j] / scales_[i];
  });
}

void Sector::load(const SparseJacobian& jacobian) {
  const SparseMatrix& a = jacobian.bordered;
  const Index n = jacobian.states;
  if (places_.empty()) {
    balanced_ = jacobian;
    hermitian_ = SparseMatrix(a + SparseMatrix(a.transpose())).cast<Complex>();
    for_each_entry(a, [&](int i, int j, int /*k*/) {
      places_.push_back(static_cast<int>(&hermitian_.coeffRef(i, j) - hermitian_.valuePtr()));
      mirrors_.push_back(static_cast<int>(&hermitian_.coeffRef(j, i) - hermitian_.valuePtr()));
    });
  }
  SparseMatrix& b = balanced_.bordered;
  b.coeffs() = a.coeffs() * ratios_.array();
  cut_one_way_couplings(b);
  hermitian_.coeffs().setZero();
  Vector sums = Vector::Zero(n);
  Matrix squares = Matrix::Zero(jacobian.borders(), 2);  // Of the column and the row of each border.
  for_each_entry(b, [&](int i, int j, int k) {
    const double entry = b.valuePtr()[k];
    if (i < n && j < n) {
      hermitian_.valuePtr()[places_[k]] += Complex(entry, entry) / 2.0;
      hermitian_.valuePtr()[mirrors_[k]] += Complex(entry, -entry) / 2.0;
      sums[j] += std::abs(entry);
    } else if (const Index border = std::max(i, j) - n; i != j && !jacobian.is_excess[border]) {
      squares(border, i < j ? 0 : 1) += entry * entry;
    }
  });
  of_borders_ = (2 * squares.col(0).cwiseProduct(squares.col(1))).cwiseSqrt().sum();
  norm_ = sums.maxCoeff() + of_borders_;
}

/// The right end of Gershgorin's discs, for these entries in the pattern of S + iK.
double Sector::gershgorin(const ComplexVector& entries) const {
  Vector ends = Vector::Zero(hermitian_.cols());
  for_each_entry(hermitian_, [&](int i, int j, int k) {
    ends[j] += i == j ? entries[k].real() : std::sqrt(std::norm(entries[k]));
  });
  return ends.maxCoeff();
}

void Sector::derive(const SparseJacobian& a) {
  balance(a.bordered);
  load(a);
  least_reach_ = std::fmax(4 * least_modulus(balanced_), 1e4 * epsilon * norm_ + 1e-200);
  proved_entries_ = entries_of(hermitian_);
  proved_bound_ = gershgorin(proved_entries_);
  if (proved_bound_ > 3 * least_reach_) {
    Eigen::SimplicialLLT<Eigen::SparseMatrix<Complex>> cholesky;
    const Eigen::SparseMatrix<Complex> negated = -hermitian_;
    cholesky.analyzePattern(negated);
    // Bisection in the logarithm. The first trial shows whether the discs are nearly sharp, as they often
    // are.
    double low = least_reach_;
    for (double trial = proved_bound_ / 2.5; proved_bound_ > 2.6 * low;) {
      cholesky.setShift(trial).factorize(negated);
      (cholesky.info() == Eigen::Success ? proved_bound_ : low) = trial;
      trial = std::sqrt(low * proved_bound_);
    }
  }
  reach_ = std::max(1.15 * (proved_bound_ + of_borders_), least_reach_);
}

void Sector::fit(const SparseJacobian& a, bool afresh) {
  if (!afresh && reach_ > 0) {
    load(a);
    const double discs = gershgorin(entries_of(hermitian_)) + of_borders_;
    const bool is_loose = reach_ > 4 * std::max(discs, least_reach_);
    // By Weyl's inequality, the largest eigenvalue has risen by at most that of the change.
    if (!is_loose &&
        (discs <= reach_ ||
         proved_bound_ + of_borders_ + gershgorin(entries_of(hermitian_) - proved_entries_) <= reach_)) {
      return;
    }
  }
  derive(a);
}

}  // namespace arcfold
