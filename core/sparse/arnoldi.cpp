#include "core/sparse/arnoldi.hpp"

#include <random>
#include <utility>

#include "core/numbers/lanes.hpp"

namespace arcfold {

/// Takes the combination `taken` of the columns out of v, unless that is null, and adds to `overlaps` the
/// products of what is left with each column. It goes a few rows at a time, so each is fetched from memory
/// once. The number of rows is a multiple of `batch`.
constexpr Index batch = Index{8} * lane_count;
ARCFOLD_VECTORISED static void subtract_and_measure(const Matrix& columns, Index count, Index rows,
                                                    const double* taken, double* v, double* overlaps) {
  std::vector<double> sums(count * lane_count);
  for (Index row = 0; row < rows; row += batch) {
    Lanes part[8];  // NOLINT(*-avoid-c-arrays): std::array would drop the attributes of Lanes.
#pragma GCC unroll 8
    for (int g = 0; g < 8; ++g) {
      part[g] = lanes(v + row)[g];
    }
    for (Index j = 0; taken != nullptr && j < count; ++j) {
#pragma GCC unroll 8
      for (int g = 0; g < 8; ++g) {
        part[g] -= taken[j] * lanes(&columns(row, j))[g];
      }
    }
    for (Index j = 0; j < count; ++j) {
      Lanes sum{};
#pragma GCC unroll 8
      for (int g = 0; g < 8; ++g) {
        sum += part[g] * lanes(&columns(row, j))[g];
      }
      lanes(sums.data())[j] += sum;
    }
#pragma GCC unroll 8
    for (int g = 0; g < 8; ++g) {
      lanes(v + row)[g] = part[g];
    }
  }
  Vector::Map(overlaps, count) += Matrix::Map(sums.data(), lane_count, count).colwise().sum();
}

Vector random_vector(Index size, Index draw) {
  // The standard fixes the numbers of an engine, but not those of a distribution.
  std::minstd_rand0 engine(12345 + 6789 * draw);
  Vector v(size);
  for (double& entry : v) {
    entry = static_cast<double>(engine()) / std::minstd_rand0::modulus - 0.5;
  }
  return v;
}

void Arnoldi::start(const Vector& first, Index capacity) {
  basis_.resize(first.size(), capacity + 1);
  basis_.col(0) = first.normalized();
  hessenberg_.setZero(capacity + 1, capacity);
  dimension_ = 0;
}

/// Classical Gram-Schmidt, repeated until no overlap is left. Returns all that it took out. Each pass
/// subtracts the overlaps and measures the next ones a few rows at a time, while those rows are in the cache.
Vector Arnoldi::orthogonalise(Vector& v) const {
  constexpr int most_passes = 4;
  const auto known = basis();
  const Index rest = v.size() % batch;
  Vector overlaps = known.bottomRows(rest).transpose() * v.tail(rest);
  subtract_and_measure(basis_, dimension_, v.size() - rest, nullptr, v.data(), overlaps.data());
  Vector removed = Vector::Zero(dimension_);
  for (int pass = 0; pass < most_passes; ++pass) {
    v.tail(rest) -= known.bottomRows(rest) * overlaps;
    Vector left = known.bottomRows(rest).transpose() * v.tail(rest);
    subtract_and_measure(basis_, dimension_, v.size() - rest, overlaps.data(), v.data(), left.data());
    removed += std::exchange(overlaps, left);
    if (!(overlaps.lpNorm<Eigen::Infinity>() > 1e-13 * v.norm())) {
      break;
    }
  }
  return removed;
}

void Arnoldi::extend(Vector& image) {
  const Index column = dimension_++;
  auto entries = hessenberg_.col(column);
  entries.head(dimension_) = orthogonalise(image);
  double length = image.norm();
  if (length > epsilon * entries.norm()) {
    entries[dimension_] = length;
  } else {
    // The space is invariant, so any further direction will do.
    image = random_vector(image.size(), 100 * dimension_);
    orthogonalise(image);
    length = image.norm();
  }
  basis_.col(dimension_) = (1 / length) * image;
}

}  // namespace arcfold
