#include "continuation/collocation/mesh.hpp"

#include <algorithm>

namespace arcfold {
namespace {

using Quartic = GaussScheme::Quartic;
constexpr int points = GaussScheme::points;

double horner(const Quartic& c, double s) { return c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * c[4]))); }

/// The polynomial that is 1 at node k and 0 at the other nodes from `first` on.
Quartic lagrange(const Quartic& nodes, int k, int first) {
  Quartic c{1.0};
  for (int j = first; j < points; ++j) {
    for (int power = points - 1; power >= 0 && j != k; --power) {
      c[power] = ((power > 0 ? c[power - 1] : 0.0) - nodes[j] * c[power]) / (nodes[k] - nodes[j]);
    }
  }
  return c;
}

}  // namespace

GaussScheme::GaussScheme() {
  const double inner = std::sqrt((3 - 2 * std::sqrt(1.2)) / 7) / 2;
  const double outer = std::sqrt((3 + 2 * std::sqrt(1.2)) / 7) / 2;
  nodes = {0.0, 0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer};
  for (int k = 0; k < points; ++k) {
    monomials[k] = lagrange(nodes, k, 0);
    to_end[k] = horner(monomials[k], 1.0);
  }
  for (int k = 0; k < stages; ++k) {
    const Quartic cubic = lagrange(nodes, k + 1, 1);
    const Quartic integral{0.0, cubic[0], cubic[1] / 2, cubic[2] / 3, cubic[3] / 4};
    b[k] = horner(integral, 1.0);
    for (int i = 0; i < stages; ++i) {
      a[i][k] = horner(integral, nodes[i + 1]);
    }
  }
}

Quartic GaussScheme::through(const Quartic& values) const {
  Quartic c{values[0]};
  for (int k = 1; k < points; ++k) {
    for (int power = 1; power < points; ++power) {
      c[power] += (values[k] - values[0]) * monomials[k][power];
    }
  }
  return c;
}

const GaussScheme& Mesh::scheme() {
  static const GaussScheme gauss;
  return gauss;
}

Mesh::Mesh(Vector breaks, Index states, Index parameters)
    : breaks_(std::move(breaks)), states_(states), parameters_(parameters) {
  const double first = breaks_[0];
  span_ = breaks_[intervals()] - first;
  breaks_ = (breaks_.array() - first) / span_;
  widths_.setZero((intervals() + lane_count - 1) / lane_count * lane_count);
  widths_.head(intervals()) = breaks_.tail(intervals()) - breaks_.head(intervals());
  root_weights_.resize(size());
  root_weights_.head(head()).setZero();
  Eigen::Array<double, points, 1> roots;
  roots << 0.0, Eigen::Array4d(scheme().b.data()).sqrt();
  double* weights = root_weights_.data() + head();
  for (Index block = 0; block < blocks(); ++block) {
    const Eigen::Array4d root = widths_.segment<lane_count>(block * lane_count).array().sqrt();
    for (int k = 0; k < points; ++k) {
      for (Index i = 0; i < states; ++i, weights += lane_count) {
        Eigen::Array4d::Map(weights) = roots[k] * root;
      }
    }
  }
}

Quartic Mesh::quartic(const Vector& u, Index interval, Index state) const {
  Quartic values;
  for (int k = 0; k < points; ++k) {
    values[k] = u[index(interval, k, state)];
  }
  return scheme().through(values);
}

void Mesh::point(const Vector& u, Index interval, Index point, Vector& x) const {
  x.resize(states_ + parameters_);
  for (Index i = 0; i < states_; ++i) {
    x[i] = u[index(interval, point, i)];
  }
  x.tail(parameters_) = u.head(parameters_);
}

void Mesh::at(const Vector& u, double phase, Vector& x) const {
  phase -= std::floor(phase);
  const Index j = std::min<Index>(std::upper_bound(breaks_.data(), breaks_.data() + breaks_.size(), phase) -
                                      breaks_.data(),
                                  intervals()) -
                  1;
  const double s = (phase - breaks_[j]) / widths_[j];
  point(u, j, 0, x);
  for (int k = 1; k < points; ++k) {
    const double weight = horner(scheme().monomials[k], s);
    for (Index i = 0; i < states_; ++i) {
      x[i] += weight * (u[index(j, k, i)] - u[index(j, 0, i)]);
    }
  }
}

void Mesh::ends(const Vector& u, Vector& start, Vector& end) const {
  start.resize(states_);
  end.setZero(states_);
  for (Index i = 0; i < states_; ++i) {
    start[i] = u[index(0, 0, i)];
    for (int k = 0; k < points; ++k) {
      end[i] += scheme().to_end[k] * u[index(intervals() - 1, k, i)];
    }
  }
}

Vector Mesh::sample(const Vector& head, const std::function<void(double, Vector&)>& orbit) const {
  Vector u(size());
  u.head(this->head()) = head;
  Vector x;
  for (Index j = 0; j < widths_.size(); ++j) {
    for (int k = 0; k < points; ++k) {
      if (j < intervals()) {
        orbit(breaks_[j] + widths_[j] * scheme().nodes[k], x);
      }
      for (Index i = 0; i < states_; ++i) {
        u[index(j, k, i)] = j < intervals() ? x[i] : u[index(0, 0, i)];
      }
    }
  }
  return u;
}

void Mesh::adopt(const Mesh& other, std::span<Vector* const> orbits) const {
  const GaussScheme& gauss = scheme();
  const Index stride = states_ * lane_count;
  // The weights of the four stages are worked out together.
  Eigen::Array<double, 4, points> powers;
  for (int k = 1; k < points; ++k) {
    powers.row(k - 1) = Eigen::Map<const Eigen::Array<double, 1, points>>(gauss.monomials[k].data());
  }
  Matrix moved(size(), std::ssize(orbits));
  const Index last = other.intervals() - 1;
  for (Index j = 0, source = 0; j < widths_.size(); ++j) {
    double* const first = &moved(index(j, 0, 0), 0);
    for (Index k = 0, at = other.index(source, 0, 0); k < points; ++k) {
      const double phase = j < intervals() ? breaks_[j] + widths_[j] * gauss.nodes[k] : 1.0;
      while (source < last && other.breaks_[source + 1] <= phase) {
        at = other.index(++source, 0, 0);
      }
      const double s = (phase - other.breaks_[source]) / other.widths_[source];
      const Eigen::Array4d w =
          s * (powers.col(1) + s * (powers.col(2) + s * (powers.col(3) + s * powers.col(4))));
      double* out = first + k * stride;
      for (const Vector* const orbit : orbits) {
        const double* x = orbit->data() + at;
        for (Index i = 0; i < stride; i += lane_count) {
          out[i] = x[i] + (w[0] * (x[i + stride] - x[i]) + w[1] * (x[i + 2 * stride] - x[i])) +
                   (w[2] * (x[i + 3 * stride] - x[i]) + w[3] * (x[i + 4 * stride] - x[i]));
        }
        out += moved.rows();
      }
    }
  }
  for (Index v = 0; v < moved.cols(); ++v) {
    moved.col(v).head(head()) = orbits[v]->head(head());
    *orbits[v] = moved.col(v);
  }
}

double Mesh::peak_near(const Vector& u, Index state, Index interval, Index point, double sign) const {
  double best = sign * u[index(interval, point, state)];
  // Newton's method on the derivative, here and, from a mesh point, in the interval before.
  for (Index back = 0; back < (point == 0 ? 2 : 1); ++back) {
    const Quartic c = quartic(u, (interval + intervals() - back) % intervals(), state);
    double s = back == 1 ? 1.0 : scheme().nodes[point];
    for (int iteration = 0; iteration < 4; ++iteration) {
      const double curvature = 2 * c[2] + s * (6 * c[3] + s * 12 * c[4]);
      if (!(sign * curvature < 0)) {
        break;
      }
      s = std::clamp(s - (c[1] + s * (2 * c[2] + s * (3 * c[3] + s * 4 * c[4]))) / curvature, 0.0, 1.0);
    }
    best = std::max(best, sign * horner(c, s));
  }
  return sign * best;
}

/// A peak lies between the points, so the highest point need not be on the highest peak. Each other one is
/// tried that stands above its neighbours by enough to make up the difference.
std::pair<double, double> Mesh::extrema(const Vector& u, Index state) const {
  const auto all = values(u, state);
  const double low = all.minCoeff();
  const double high = all.maxCoeff();
  const Index count = intervals() * points;
  const auto peak = [&](double extreme, double sign) {
    const auto height = [&](Index c) {
      return sign * u[index((c + count) % count / points, (c + count) % points, state)];
    };
    const double least = sign * extreme - 0.01 * (high - low);
    double best = sign * extreme;
    for (Index column = 0; column < all.cols(); ++column) {
      if (!((sign * all.col(column)).maxCoeff() > least)) {
        continue;
      }
      for (Index j = column / points * lane_count, end = std::min(j + lane_count, intervals()); j < end;
           ++j) {
        const double here = sign * all(j % lane_count, column);
        if (const Index c = j * points + column % points; here > least) {
          const auto [lower, higher] = std::minmax({height(c - 1), height(c + 1)});
          if (here >= higher && here + 2 * (here - lower) > best + 1e-14 * (high - low)) {
            best = std::max(best, sign * peak_near(u, state, j, column % points, sign));
          }
        }
      }
    }
    return sign * best;
  };
  return {peak(low, -1.0), peak(high, 1.0)};
}

double Mesh::mean(const Vector& u, Index state) const {
  return values(u, state).cwiseProduct(values(root_weights_, state).cwiseAbs2()).sum();
}

}  // namespace arcfold
