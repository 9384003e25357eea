#include "core/linear/eigenvalues.hpp"
#include "core/linear/lu.hpp"
#include "tests/random.hpp"

namespace arcfold::test {
namespace {

/// A real matrix with the given pairs and real values as its spectrum, turned and in odd units.
Matrix with_spectrum(const std::vector<Complex>& values, Random& random) {
  const Index n = std::ssize(values);
  Matrix a = Matrix::Zero(n, n);
  Vector normal(n);
  for (Index i = 0; i < n; ++i) {
    a(i, i) = values[i].real();
    if (values[i].imag() != 0) {
      a(i, values[i].imag() > 0 ? i + 1 : i - 1) = values[i].imag();
    }
    normal[i] = random.between(-1, 1);
  }
  const Matrix mirror =
      Matrix::Identity(n, n) - 2 * normal.lazyProduct(normal.transpose()) / normal.squaredNorm();
  a = mirror.lazyProduct(Matrix(a.lazyProduct(mirror)));
  for (Index i = 0; i < n; ++i) {
    const double unit = random.size(6);
    a.row(i) *= unit;
    a.col(i) /= unit;
  }
  return a;
}

TEST_CASE("eigenvalues are right in any units, also where they nearly coincide") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 1 + seed % 6;
    const double spread = seed % 5 == 0 ? 1e-6 : 1.0;
    std::vector<Complex> expected;
    while (expected.size() < n) {
      expected.emplace_back(0.5 + spread * random.between(-2, 2));
      if (expected.size() < n && random.below(2) == 0) {
        expected.back().imag(spread * random.between(0.1, 2));
        expected.push_back(std::conj(expected.back()));
      }
    }
    const auto found = eigenvalues(with_spectrum(expected, random));
    sort_by_real_part(expected);
    for (std::size_t k = 0; k < n; ++k) {
      CHECK(std::abs(found[k] - expected[k]) < 1e-12);
    }
  }
}

TEST_CASE("eigenvalues are found for small whole matrices, on some of which the real QR iteration fails") {
  Random random(3);
  for (int trial = 0; trial < 20'000; ++trial) {
    Matrix a(4, 4);
    if (trial == 0) {
      a << 0, 0, 0, -2, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 2, 0;
    } else {
      for (double& entry : a.reshaped()) {
        entry = random.below(2) == 0 ? 0.0 : static_cast<double>(random.below(5)) - 2;
      }
    }
    // The sums of the first four powers of the eigenvalues fix them, and are the traces of the powers.
    const auto found = eigenvalues(a);
    Matrix power = Matrix::Identity(4, 4);
    double error = 0.0;
    for (int k = 1; k <= 4; ++k) {
      power = Matrix(power.lazyProduct(a));
      Complex sum = 0.0;
      for (const Complex& z : found) {
        sum += std::pow(z, k);
      }
      error += std::abs(sum - power.trace());
    }
    CAPTURE(trial);
    CHECK(error < 1e-9);
  }
}

TEST_CASE("LU solves whatever the units of the equations, small and blocked alike") {
  for (const Index n : {1, 3, 8, 40}) {
    Random random(n);
    Matrix a(n, n);
    for (double& entry : a.reshaped()) {
      entry = random.between(-1, 1);
    }
    for (Index i = 0; i < n; ++i) {
      a.row(i) *= random.size(12);
    }
    const Vector x = Vector::LinSpaced(n, 1, 2);
    CHECK((Lu<double>(a).solve(a.lazyProduct(x)) - x).norm() < 1e-11);
  }
  CHECK_FALSE(Lu<double>(Matrix::Ones(2, 2)).is_regular());
}

}  // namespace
}  // namespace arcfold::test
