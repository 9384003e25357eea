#include "core/linear/complex_schur.hpp"

#include <algorithm>
#include <vector>

#include <Eigen/Eigenvalues>

namespace arcfold {

bool eigenvalues_by_complex_shifts(const Matrix& matrix, std::span<Complex> values) {
  const Eigen::ComplexSchur<Matrix> schur(matrix, false);
  if (schur.info() != Eigen::Success) {
    return false;
  }
  const ComplexVector diagonal = schur.matrixT().diagonal();
  std::vector<Complex> rest(diagonal.begin(), diagonal.end());
  std::ranges::sort(rest, {}, [](const Complex& z) { return std::abs(z.imag()); });
  // Rounding leaves the spectrum not quite symmetric. A value is real unless another lies nearer to its
  // conjugate than it does itself.
  for (auto next = values.begin(); !rest.empty();) {
    const Complex z = rest.back();
    rest.pop_back();
    const auto gap = [&](const Complex& other) { return std::abs(other - std::conj(z)); };
    const auto partner = std::ranges::min_element(rest, {}, gap);
    if (partner == rest.end() || !(gap(*partner) < std::abs(z.imag()))) {
      *next++ = z.real();
      continue;
    }
    const Complex mean = (z + std::conj(*partner)) / 2.0;
    *next++ = mean;
    *next++ = std::conj(mean);
    rest.erase(partner);
  }
  return true;
}

}  // namespace arcfold
