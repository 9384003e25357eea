#include "core/sparse/near_band.hpp"

#include <algorithm>

namespace arcfold {

void NearBandTriangle::assign(const Eigen::Map<const SparseMatrix>& triangle, const Vector& diagonal,
                              bool is_upper) {
  is_upper_ = is_upper;
  near_.assign(diagonal.size(), {});
  far_.clear();
  for_each_entry(triangle, [&](int i, int j, int k) {
    const double value = triangle.valuePtr()[k] / diagonal[j];
    if (const int distance = std::abs(i - j); distance > 3) {
      far_.push_back({i, j, value});
    } else if (distance > 0) {
      near_[is_upper ? diagonal.size() - 1 - i : i][distance - 1] = value;
    }
  });
  if (is_upper) {
    std::ranges::reverse(far_);
  }
  far_.push_back({0, -1, 0.0});  // No column is -1, so this ends the list.
}

void NearBandTriangle::solve_in_place(Vector& x) const {
  const int step = is_upper_ ? -1 : 1;
  int i = is_upper_ ? static_cast<int>(x.size()) - 1 : 0;
  double* const unknowns = x.data();
  const Entry* far = far_.data();
  double last = 0.0;
  double second = 0.0;
  double third = 0.0;
  for (const auto& near : near_) {
    const double next = unknowns[i] - near[2] * third - near[1] * second - near[0] * last;
    third = second;
    second = last;
    unknowns[i] = last = next;
    for (; far->column == i; ++far) {
      unknowns[far->row] -= far->value * next;
    }
    i += step;
  }
}

}  // namespace arcfold
