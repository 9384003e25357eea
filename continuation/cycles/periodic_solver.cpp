#include "cycles/periodic_solver.hpp"

#include <Eigen/Jacobi>

namespace arcfold {
namespace {

/// Rounding errors grow by at most about this much along a leg.
constexpr double most_growth = 1e4;

Index offset_of(Index interval, Index columns) {
  return (interval / lane_count) * columns * lane_count + interval % lane_count;
}

}  // namespace

/// Extends a leg, stored column by column, by interval j. Returns whether it has room for more. N is the
/// number of states, or 0 if that is known only at run time.
template <Index N>
bool PeriodicSolver::extend(double* leg, Index j, const Vector& scales) {
  const Index n = N > 0 ? N : mesh_->states();
  const Index columns = condensed_->columns();
  const Index rows = columns - 1;
  const double* transition = condensed_->transition(j);
  const Index offset = offset_of(j, columns);
  bool has_room = true;
  for (Index c = 0; c < columns; ++c) {
    std::array<double, std::max<Index>(N, 1)> fixed{};
    double* old = N > 0 ? fixed.data() : scratch_.data();
    double* column = leg + c * rows;
    std::copy_n(column, n, old);
    const auto image = [&](const double* row) {
      double sum = c < n ? 0.0 : row[c * lane_count];
      for (Index i = 0; i < n; ++i) {
        sum += row[i * lane_count] * old[i];
      }
      return sum;
    };
    for (Index r = 0; r < n; ++r) {
      column[r] = image(transition + r * columns * lane_count);
    }
    for (Index r = n; r < rows; ++r) {
      column[r] += image(reduced_[r - n].data() + offset);
    }
    for (Index r = 0; r < n && c < n; ++r) {
      has_room = has_room && std::abs(column[r]) * scales[c] < most_growth * scales[r];
    }
  }
  return has_room;
}

/// The same by matrix products, for many states.
bool PeriodicSolver::extend_large(Eigen::Map<Matrix> leg, Index j, const Vector& scales) {
  const Index n = mesh_->states();
  const Index columns = condensed_->columns();
  step_.resize(columns - 1, columns);
  step_.topRows(n) = condensed_->transition_matrix(j);
  for (Index r = n; r + 1 < columns; ++r) {
    step_.row(r) = Eigen::Map<const Vector, 0, Eigen::InnerStride<lane_count>>(
        reduced_[r - n].data() + offset_of(j, columns), columns);
  }
  image_.noalias() = step_.leftCols(n) * leg.topRows(n);
  image_.rightCols(columns - n) += step_.rightCols(columns - n);
  leg.topRows(n) = image_.topRows(n);
  leg.bottomRows(columns - 1 - n) += image_.bottomRows(columns - 1 - n);
  const auto scale = scales.head(n);
  return (scale.cwiseInverse().asDiagonal() * leg.topLeftCorner(n, n).cwiseAbs() * scale.asDiagonal())
             .maxCoeff() < most_growth;
}

template <Index N>
void PeriodicSolver::chain(const Vector& scales) {
  const Index n = mesh_->states();
  const Index columns = condensed_->columns();
  const Index intervals = mesh_->widths().size();
  leg_starts_.clear();
  legs_.clear();
  scratch_.resize(n);
  for (Index j = 0; j < intervals;) {
    legs_.resize(legs_.size() + (columns - 1) * columns, 0.0);
    auto newest = leg(std::ssize(leg_starts_));
    newest.topLeftCorner(n, n).setIdentity();
    leg_starts_.push_back(j);
    for (bool has_room = true; has_room && j < intervals; ++j) {
      has_room = n > 8 ? extend_large(newest, j, scales) : extend<N>(newest.data(), j, scales);
    }
  }
  leg_starts_.push_back(intervals);
}

bool PeriodicSolver::factorise(const Condensation& condensed, const Mesh& mesh,
                               std::span<const Vector* const> borders, const Vector& scales) {
  condensed_ = &condensed;
  mesh_ = &mesh;
  const Index n = mesh.states();
  const Index head = mesh.head();
  reduced_.resize(head);
  for (Index b = 0; b < head; ++b) {
    condensed.reduce(*borders[b], reduced_[b]);
  }
  if (n == 2) {
    chain<2>(scales);
  } else if (n == 3) {
    chain<3>(scales);
  } else {
    chain<0>(scales);
  }

  for (Index b = 0; b < head; ++b) {
    leg(0).row(n + b).segment(n, head) += borders[b]->head(head).transpose();
  }
  scale_legs(scales);
  return eliminate_legs();
}

Eigen::Map<Matrix> PeriodicSolver::leg(Index s) {
  const Index rows = mesh_->states() + mesh_->head();
  return {&legs_[s * rows * (rows + 1)], rows, rows + 1};
}

void PeriodicSolver::scale_legs(const Vector& scales) {
  const Index n = mesh_->states();
  const Index m = n + mesh_->head();
  column_scale_.setOnes(m);
  column_scale_.head(m - 1) = scales;
  row_scale_.setZero(m);
  for (Index s = 0; s < leg_count(); ++s) {
    for (Index c = 0; c < m; ++c) {
      leg(s).col(c) *= column_scale_[c];
      row_scale_ = row_scale_.cwiseMax(leg(s).col(c).cwiseAbs());
    }
  }
  row_scale_.head(n) = scales.head(n);
  for (Index s = 0; s < leg_count(); ++s) {
    leg(s).array().colwise() /= row_scale_.array();
  }
}

/// With the running sums of the borders appended to the state, Y = (y, sums), leg s reads
/// Y_(s+1) = M_s Y_s + (terms in the parameters, the period and 1). Rotations eliminate each inner Y in turn
/// (Wright 1992, SIAM J. Sci. Stat. Comput. 13, 742-764), and leave m equations between the two ends.
bool PeriodicSolver::eliminate_legs() {
  const Index n = mesh_->states();
  const Index m = n + mesh_->head();
  // Columns: Y_s, Y_(s+1), then y_0, the parameters, the period and 1.
  work_.setZero(2 * m, 3 * m + 1);
  work_.topLeftCorner(m, m).diagonal().setConstant(-1.0);
  work_.topRightCorner(m, m + 1) = leg(0);
  eliminated_.resize((leg_count() - 1) * m * work_.cols());
  for (Index s = 1; s < leg_count(); ++s) {
    work_.bottomRows(m).setZero();
    work_.bottomLeftCorner(m, n) = leg(s).leftCols(n);
    work_.block(m + n, n, m - n, m - n).setIdentity();
    work_.block(m, m, m, m).diagonal().setConstant(-1.0);
    work_.bottomRightCorner(m, m - n + 1) = leg(s).rightCols(m - n + 1);
    for (Index c = 0; c < m; ++c) {
      for (Index r = c + 1; r < 2 * m; ++r) {
        if (work_(r, c) == 0) {
          continue;
        }
        Eigen::JacobiRotation<double> rotation;
        rotation.makeGivens(work_(c, c), work_(r, c));
        work_.rightCols(work_.cols() - c).applyOnTheLeft(c, r, rotation.adjoint());
      }
    }
    std::copy_n(work_.data(), m * work_.cols(), &eliminated_[(s - 1) * m * work_.cols()]);
    work_.topLeftCorner(m, m) = work_.block(m, m, m, m);
    work_.block(0, m, m, m).setZero();
    work_.topRightCorner(m, m + 1) = work_.bottomRightCorner(m, m + 1);
  }
  lu_.matrix() = work_.block(0, 2 * m, m, m);
  lu_.matrix().leftCols(n) += work_.topLeftCorner(m, n);
  return lu_.factorise();
}

/// Finds the start of every leg, for the borders' values in `sums_` and this weight of the constant column.
void PeriodicSolver::solve_legs(double constant) {
  const Index n = mesh_->states();
  const Index m = n + mesh_->head();
  const Index width = work_.cols();
  known_.setZero(width);
  known_.segment(m + n, m - n) = sums_;
  known_[3 * m] = constant;
  for (Index r = 0; r < m; ++r) {
    known_[2 * m + r] = seed_[r] - constant * work_(r, 3 * m) - work_.row(r).segment(n, m - n).dot(sums_);
  }
  lu_.solve_in_place(&known_[2 * m]);
  known_.segment(m, n) = known_.segment(2 * m, n);
  unknowns_.resize(leg_count() * n + m - n);
  unknowns_.head(n) = known_.segment(2 * m, n).cwiseProduct(column_scale_.head(n));
  unknowns_.tail(m - n) = known_.segment(2 * m + n, m - n).cwiseProduct(column_scale_.tail(m - n));
  for (Index s = leg_count() - 1; s > 0; --s) {
    for (Index r = m - 1; r >= 0; --r) {
      const Eigen::Map<const Vector> row(&eliminated_[((s - 1) * m + r) * width], width);
      known_[r] = -row.tail(width - r - 1).dot(known_.tail(width - r - 1)) / row[r];
    }
    unknowns_.segment(s * n, n) = known_.head(n).cwiseProduct(column_scale_.head(n));
    known_.segment(m, m) = known_.head(m);
  }
}

template <Index N>
void PeriodicSolver::propagate(double constant) {
  const Index n = N > 0 ? N : mesh_->states();
  const Index columns = condensed_->columns();
  const double* head = &unknowns_[unknowns_.size() - mesh_->head()];
  for (Index s = 0; s + 1 < std::ssize(leg_starts_); ++s) {
    for (Index r = 0; r < n; ++r) {
      y_[offset_of(leg_starts_[s], columns) + r * lane_count] = unknowns_[s * n + r];
    }
    for (Index j = leg_starts_[s]; j < leg_starts_[s + 1]; ++j) {
      double* y = &y_[offset_of(j, columns)];
      for (Index c = n; c < columns; ++c) {
        y[c * lane_count] = c + 1 < columns ? head[c - n] : constant;
      }
      for (Index r = 0; r < n && j + 1 < leg_starts_[s + 1]; ++r) {
        const double* row = condensed_->transition(j) + r * columns * lane_count;
        double sum = 0.0;
        for (Index c = columns - 1; c >= 0; --c) {
          sum += row[c * lane_count] * y[c * lane_count];
        }
        y_[offset_of(j + 1, columns) + r * lane_count] = sum;
      }
    }
  }
}

void PeriodicSolver::finish(double constant, Vector& correction) {
  solve_legs(constant);
  y_.resize(mesh_->widths().size() * condensed_->columns());
  if (mesh_->states() == 2) {
    propagate<2>(constant);
  } else if (mesh_->states() == 3) {
    propagate<3>(constant);
  } else {
    propagate<0>(constant);
  }
  correction.resize(mesh_->size());
  correction.head(mesh_->head()) = unknowns_.tail(mesh_->head());
  condensed_->expand(y_, correction);
}

void PeriodicSolver::newton_step(Vector& correction) {
  seed_.setZero(row_scale_.size());
  sums_.setZero(mesh_->head());
  finish(1.0, correction);
}

void PeriodicSolver::null_vector(Index border, Vector& correction) {
  seed_.setZero(row_scale_.size());
  sums_.setZero(mesh_->head());
  sums_[border] = 1 / row_scale_[mesh_->states() + border];
  finish(0.0, correction);
}

void PeriodicSolver::singular_vector(Vector& correction) {
  seed_ = scattered(row_scale_.size());
  sums_.setZero(mesh_->head());
  finish(0.0, correction);
}

}  // namespace arcfold
