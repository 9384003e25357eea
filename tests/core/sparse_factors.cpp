#include <numeric>

#include "core/sparse/arnoldi.hpp"
#include "core/sparse/multifrontal.hpp"
#include "core/sparse/sparse_lu.hpp"
#include "tests/random.hpp"

namespace arcfold::test {
namespace {

/// A matrix without symmetry on a grid, with rows in odd units. A grid of width 1 is a line, which is closed
/// to a ring so that its factors have entries far from the diagonal too.
SparseJacobian on_grid(int width, int length, double diagonal, Random& random) {
  const int n = width * length;
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < n; ++i) {
    const double unit = random.size(2);
    entries.emplace_back(i, i, unit * diagonal * random.between(0.9, 1.1));
    for (const int offset : {1, n - 1, width, n - width}) {
      entries.emplace_back(i, (i + offset) % n, unit * random.between(0.5, 1));
    }
  }
  SparseJacobian a{SparseMatrix(n, n), n};
  a.bordered.setFromTriplets(entries.begin(), entries.end());
  return a;
}

void check_solves(const SparseLu& lu, const SparseJacobian& a) {
  const Vector x = random_vector(a.cols(), 1);
  Vector b = -(a.bordered * x);
  lu.solve_in_place(b);
  CHECK((b - x).norm() < 1e-8);
  const Vector y = x.cwiseQuotient(Vector(a.bordered.cwiseAbs() * Vector::Ones(x.size())));
  b = -(a.bordered.transpose() * y);
  lu.solve_in_place(b, true);
  CHECK((b - y).cwiseQuotient(y).cwiseProduct(x).norm() < 1e-8);
}

TEST_CASE("sparse factors solve on a ring and on a grid, whether or not the diagonal can give the pivots") {
  Random random(3);
  for (const int width : {1, 30}) {
    CAPTURE(width);
    SparseLu lu;
    for (const double diagonal : {-4.5, 1e-9, -6.0}) {
      CAPTURE(diagonal);
      const SparseJacobian a = on_grid(width, width == 1 ? 201 : 31, diagonal, random);
      REQUIRE(lu.factorise(a, 0.0));
      CHECK(lu.has_much_fill() == (width > 1));
      check_solves(lu, a);
      lu.prepare_many_solves();
      check_solves(lu, a);
    }
  }
}

TEST_CASE("the determinant of a grid's Laplacian has its closed form, on both sides of an eigenvalue") {
  constexpr int side = 40;
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < side * side; ++i) {
    entries.emplace_back(i, i, -4.0);
    for (const int j : {i % side > 0 ? i - 1 : -1, i - side}) {
      if (j >= 0) {
        entries.insert(entries.end(), {{i, j, 1.0}, {j, i, 1.0}});
      }
    }
  }
  SparseJacobian a{SparseMatrix(Index{side} * side, Index{side} * side), Index{side} * side};
  a.bordered.setFromTriplets(entries.begin(), entries.end());
  SparseLu lu;
  for (const double shift : {0.5, -0.02}) {
    Complex expected = 0.0;
    for (int i = 1; i <= side; ++i) {
      for (int j = 1; j <= side; ++j) {
        expected += std::log(
            Complex(shift + 4 - 2 * std::cos(pi * i / (side + 1)) - 2 * std::cos(pi * j / (side + 1))));
      }
    }
    REQUIRE(lu.factorise(a, shift));
    CHECK(std::abs(std::exp(lu.log_determinant() - expected) - 1.0) < 1e-9);
  }
}

TEST_CASE("fronts take any order of elimination, and refuse a small pivot") {
  Random random(5);
  std::vector<int> order(60);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = 1; i < order.size(); ++i) {
    std::swap(order[i], order[random.below(i + 1)]);
  }
  const SparseJacobian a = on_grid(6, 10, -4.5, random);
  MultifrontalLu fronts(a.bordered, order);
  const Vector sizes = a.bordered.cwiseAbs() * Vector::Ones(60);
  REQUIRE(fronts.factorise(a.bordered.valuePtr(), sizes));
  const Vector x = random_vector(60, 2);
  Vector b = a.bordered * x;
  fronts.solve_in_place(b.data(), false);
  CHECK((b - x).norm() < 1e-12);
  CHECK_FALSE(fronts.factorise(on_grid(6, 10, 1e-9, random).bordered.valuePtr(), sizes));
}

TEST_CASE("Arnoldi's basis stays orthonormal, also after it has spanned an invariant space") {
  const Vector t = Vector::NullaryExpr(77, [](Index i) { return std::pow(0.01, i % 5); });
  Arnoldi arnoldi;
  arnoldi.start(random_vector(77, 0), 12);
  for (int step = 0; step < 12; ++step) {
    Vector image = t.cwiseProduct(arnoldi.newest());
    arnoldi.extend(image);
  }
  Matrix v(77, 13);
  v << arnoldi.basis(), arnoldi.newest();
  CHECK((v.transpose().lazyProduct(v) - Matrix::Identity(13, 13)).norm() < 1e-12);
  CHECK((t.asDiagonal() * arnoldi.basis() - v.lazyProduct(arnoldi.hessenberg())).norm() < 1e-14);
}

}  // namespace
}  // namespace arcfold::test
