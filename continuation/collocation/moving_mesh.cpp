#include "continuation/collocation/moving_mesh.hpp"

namespace arcfold {
namespace {

constexpr Index points = GaussScheme::points;

/// Stretching every interval by the factor e is as large a change as moving the orbit by this much.
constexpr double stretch_weight = 0.2;

}  // namespace

bool MovingMesh::suits(const Vector& breaks) {
  const Index count = breaks.size() - 1;
  const auto widths = breaks.tail(count) - breaks.head(count);
  return count > 48 && widths.minCoeff() * static_cast<double>(count) < 0.2;
}

void MovingMesh::at_rest(const Vector& reference, const Vector& u, Index parameters, Vector& breaks,
                         Vector& values) {
  const Index count = reference.size() - 1;
  breaks.resize(count + 1);
  breaks[0] = 0.0;
  for (Index j = 0; j < count; ++j) {
    breaks[j + 1] = breaks[j] + (reference[j + 1] - reference[j]) * std::exp(u[u.size() - count + j]);
  }
  const double period = breaks[count];
  breaks /= period;
  values = u.head(u.size() - count);
  values[parameters] = std::log(period);
}

void MovingMesh::weigh(const Mesh& mesh, const Vector& values, Vector& weights) {
  const Index count = mesh.intervals();
  Vector shares = Vector::Zero(count);
  for (Index i = 0; i < mesh.states(); ++i) {
    const double unit = weights[mesh.index(0, 1, i)] / mesh.root_weights()[mesh.index(0, 1, i)];
    for (Index j = 0; j < count; ++j) {
      shares[j] += std::pow(unit * (values[mesh.index(j, points - 1, i)] - values[mesh.index(j, 1, i)]), 2);
    }
  }
  shares = shares.cwiseSqrt();
  shares = (shares / shares.sum() + mesh.widths().head(count)) / 2;
  weights.conservativeResize(mesh.size() + count);
  for (Index j = 0; j < count; ++j) {
    weights(Eigen::seqN(mesh.index(j, 0, 0), points * mesh.states(), Index{lane_count})) *=
        std::sqrt(shares[j] / mesh.widths()[j]);
  }
  weights.tail(count) = stretch_weight * shares.cwiseSqrt();
  weights[mesh.parameters()] = 0.0;  // The period follows from the durations.
}

void MovingMesh::extend(const Mesh& mesh, Vector& change) {
  change.conservativeResize(mesh.size() + mesh.intervals());
  change.tail(mesh.intervals()).setConstant(change[mesh.parameters()]);
}

Vector MovingMesh::stretches_on(const Mesh& other, const Mesh& mesh, const Vector& change) {
  const auto old = change.tail(mesh.intervals());
  Vector means = Vector::Zero(other.intervals());
  for (Index j = 0, source = 0; j < other.intervals(); ++j) {
    for (; source < mesh.intervals(); ++source) {
      means[j] += old[source] * (std::min(mesh.breaks()[source + 1], other.breaks()[j + 1]) -
                                 std::max(mesh.breaks()[source], other.breaks()[j]));
      if (mesh.breaks()[source + 1] >= other.breaks()[j + 1]) {
        break;
      }
    }
  }
  return means.cwiseQuotient(other.widths().head(other.intervals()));
}

void MovingMesh::set(const Mesh& mesh, const Vector& values, const Vector& weights) {
  const GaussScheme& gauss = Mesh::scheme();
  const Index count = mesh.intervals();
  mesh_ = mesh;
  durations_ = mesh.period(values) * mesh.widths().head(count);
  squares_ = weights.cwiseAbs2();
  velocities_.setZero(mesh.size());
  pivots_.setZero(count);
  couplings_.resize(count);
  for (Index j = 0; j < count; ++j) {
    std::array<double, points> mass{};
    for (Index i = 0; i < mesh.states(); ++i) {
      const GaussScheme::Quartic c = mesh.quartic(values, j, i);
      for (Index k = 0; k < points; ++k) {
        const double s = gauss.nodes[k];
        const double velocity = (c[1] + s * (2 * c[2] + s * (3 * c[3] + s * 4 * c[4]))) / durations_[j];
        velocities_[mesh.index(j, k, i)] = velocity;
        mass[k] += squares_[mesh.index(j, k, i)] * velocity * velocity;
      }
    }
    const double stiffness = squares_[mesh.size() + j] / (durations_[j] * durations_[j]);
    pivots_[j] += stiffness;
    pivots_[(j + 1) % count] += stiffness;
    couplings_[j] = -stiffness;
    for (Index k = 1; k < points; ++k) {
      const double s = gauss.nodes[k];
      pivots_[j] += mass[k] * (1 - s) * (1 - s);
      pivots_[(j + 1) % count] += mass[k] * s * s;
      couplings_[j] += mass[k] * s * (1 - s);
    }
  }
  for (Index j = 2; j < count; ++j) {
    pivots_[j] -= couplings_[j - 1] * couplings_[j - 1] / pivots_[j - 1];
  }
  response_.setZero(count);
  response_[1] = -couplings_[0];
  response_[count - 1] = -couplings_[count - 1];
  solve_inner(response_);
  pivots_[0] += couplings_[0] * response_[1] + couplings_[count - 1] * response_[count - 1];
  response_[0] = 1.0;
}

void MovingMesh::solve_inner(Vector& side) const {
  const Index last = side.size() - 1;
  for (Index j = 2; j <= last; ++j) {
    side[j] -= couplings_[j - 1] / pivots_[j - 1] * side[j - 1];
  }
  for (Index j = last; j > 0; --j) {
    side[j] = (side[j] - (j < last ? couplings_[j] * side[j + 1] : 0.0)) / pivots_[j];
  }
}

void MovingMesh::shift(const Vector& times, Vector& change) const {
  const Index count = mesh_.intervals();
  for (Index j = 0; j < count; ++j) {
    const double rise = times[(j + 1) % count] - times[j];
    for (Index k = 0; k < points; ++k) {
      const double time = times[j] + rise * Mesh::scheme().nodes[k];
      for (Index i = 0, at = mesh_.index(j, k, 0); i < mesh_.states(); ++i, at += lane_count) {
        change[at] += time * velocities_[at];
      }
    }
    change[mesh_.size() + j] += rise / durations_[j];
  }
  // The intervals of no width stay at the start.
  for (Index j = count; j < mesh_.widths().size(); ++j) {
    for (Index at = 0; at < points * mesh_.states(); ++at) {
      change[mesh_.index(j, 0, 0) + at * lane_count] = change[mesh_.index(0, 0, at % mesh_.states())];
    }
  }
}

void MovingMesh::shorten(Vector& change) const {
  const Index count = mesh_.intervals();
  Vector times = Vector::Zero(count);
  for (Index j = 0; j < count; ++j) {
    double before = squares_[mesh_.size() + j] * change[mesh_.size() + j] / durations_[j];
    double after = -before;
    for (Index k = 1; k < points; ++k) {
      double along = 0.0;
      for (Index i = 0, at = mesh_.index(j, k, 0); i < mesh_.states(); ++i, at += lane_count) {
        along += squares_[at] * velocities_[at] * change[at];
      }
      before -= along * (1 - Mesh::scheme().nodes[k]);
      after -= along * Mesh::scheme().nodes[k];
    }
    times[j] += before;
    times[(j + 1) % count] += after;
  }
  const double first = response_.dot(times) / pivots_[0];
  solve_inner(times);
  times[0] = 0.0;
  shift(times + first * response_, change);
}

void MovingMesh::hold(Vector& change) const {
  const Index count = mesh_.intervals();
  const double stretch = change.tail(count).dot(mesh_.widths().head(count));
  Vector times = Vector::Zero(count);
  for (Index j = 1; j < count; ++j) {
    times[j] = times[j - 1] + (stretch - change[mesh_.size() + j - 1]) * durations_[j - 1];
  }
  shift(times, change);
  change.conservativeResize(mesh_.size());
  change[mesh_.parameters()] = stretch;
  // The orbit as a whole is not to shift in time.
  const Vector phase = velocities_.cwiseProduct(mesh_.root_weights().cwiseAbs2());
  change -= phase.dot(change) / phase.dot(velocities_) * velocities_;
}

}  // namespace arcfold
