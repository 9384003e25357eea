#pragma once

#include <functional>
#include <string>
#include <vector>

#include "arcfold/record.hpp"
#include "normal_forms/expansion.hpp"
#include "tests/random.hpp"

namespace arcfold::test {

using Point = std::vector<Expression>;
using Rates = std::function<Point(const Point&)>;

/// The field in the coordinates x_i = y_i + a y_j^2 + b y_j y_k + c y_k^3, with j and k other than i.
inline Rates sheared(Rates rates, std::size_t i, std::size_t j, std::size_t k, Random& random) {
  const double a = random.between(-0.7, 0.7);
  const double b = random.between(-0.7, 0.7);
  const double c = random.between(-0.7, 0.7);
  return [=, rates = std::move(rates)](Point y) {
    y[i] -= a * y[j] * y[j] + b * y[j] * y[k] + c * pow(y[k], 3);
    Point f = rates(y);
    f[i] += (a * y[j] * 2 + b * y[k]) * f[j] + (b * y[j] + c * y[k] * y[k] * 3) * f[k];
    return f;
  };
}

/// The field turned in the plane of coordinates i and j.
inline Rates turned(Rates rates, std::size_t i, std::size_t j, Random& random) {
  const double angle = random.between(-3, 3);
  const auto turn = [=](Point v, double by) {
    const Expression first = std::cos(by) * v[i] - std::sin(by) * v[j];
    v[j] = std::sin(by) * v[i] + std::cos(by) * v[j];
    v[i] = first;
    return v;
  };
  return [=, rates = std::move(rates)](const Point& x) { return turn(rates(turn(x, -angle)), angle); };
}

/// A field with an equilibrium at the origin, ready for its normal form to be taken.
class Specimen {
 public:
  Specimen(std::size_t states, const Rates& rates)
      : field_(System(recorded(states, rates), {0}).plain()),
        expansion_(field_, Vector::Zero(field_.inputs()), Vector::Ones(field_.inputs())) {}

  [[nodiscard]] const Expansion<double>& expansion() const { return expansion_; }

 private:
  static Model recorded(std::size_t states, const Rates& rates) {
    return record([&](Equations& e) {
      Point x;
      for (std::size_t i = 0; i < states; ++i) {
        x.push_back(e.state(std::string{'x', static_cast<char>('a' + i)}));
      }
      e.parameter("unused", 0.0);
      const Point f = rates(x);
      for (std::size_t i = 0; i < states; ++i) {
        e.rate(x[i], f[i]);
      }
    });
  }

  Field<double> field_;
  Expansion<double> expansion_;
};

/// A normal form with two stable directions added, after random changes of coordinates that keep the
/// lengths of the eigenvectors. Its invariants are those that it had before.
inline Specimen disguised(std::size_t critical, const Rates& form, Random& random) {
  const std::size_t n = critical + 2;
  Rates rates = [=](const Point& y) {
    Point f = form(y);
    f.push_back(-0.7 * y[n - 2]);
    f.push_back(-1.9 * y[n - 1]);
    return f;
  };
  for (std::size_t round = 0; round < 2 * n; ++round) {
    const std::size_t i = round % n;
    rates = sheared(rates, i, (i + 1) % n, (i + n - 1) % n, random);
    rates = turned(rates, i, (i + 1) % n, random);
  }
  return {n, rates};
}

}  // namespace arcfold::test
