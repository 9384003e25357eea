// High differences of evenly spaced values cancel a smooth function and leave its noise (Moré and Wild 2011).
// One short table is not enough: an inner iteration is smooth except where its number of steps changes, and a
// table of values except at its knots. So a long line is searched, and the spacing is halved again and again
// around the largest difference of each stretch. With each halving the sixth difference of a smooth function
// falls 64-fold, that at a kink falls by half, and that of noise or a jump stays.

#include "core/field/callback_noise.hpp"

#include <array>

namespace arcfold {
namespace {

constexpr Index reach = 3;  ///< Of a sixth difference, on each side.
constexpr Index points = 4 * reach + 1;
constexpr double rounding = 4 * epsilon;
constexpr double largest_noise = 3e-3;

/// The largest sixth difference among the columns, as the size of the jump that would cause it, and its
/// centre.
std::pair<double, Index> largest_difference(const Matrix& values, const Vector& terms) {
  std::pair<double, Index> largest{0.0, 2 * reach};
  for (Index k = reach; k < points - reach; ++k) {
    for (Index i = 0; i < values.rows(); ++i) {
      const auto both = [&](Index d) {
        return (values(i, k - d) - values(i, k)) + (values(i, k + d) - values(i, k));
      };
      largest = std::max(largest, {std::abs(both(3) - 6 * both(2) + 15 * both(1)) / (10 * terms[i]), k});
    }
  }
  return largest;
}

/// The largest differences around a place on a line, at ever finer spacings, until they no longer fall. It is
/// empty if the rates are undefined there.
std::vector<double> zoom_in(CallbackField& field, const Vector& size, Vector centre, Vector spacing) {
  const Vector terms = field.terms(centre);
  Matrix values(terms.size(), points);
  Matrix coarse;
  Vector u;
  std::vector<double> sizes;
  for (Index peak = 0; sizes.size() < 60; spacing /= 2) {
    for (Index k = 0; k < points; ++k) {
      if (sizes.empty() || k % 2 == 1) {
        u = centre + static_cast<double>(k - 2 * reach) * spacing;
        field.rates(u.data(), values.col(k).data());
      } else {
        values.col(k) = coarse.col(peak - reach + k / 2);
      }
    }
    if (!values.allFinite()) {
      return {};
    }
    std::tie(sizes.emplace_back(), peak) = largest_difference(values, terms);
    const bool is_fine = (spacing.array().abs() < 1e-8 * (centre.array().abs() + size.array())).all();
    if (sizes.back() < rounding ||
        (is_fine && sizes.size() > 8 && sizes.back() > sizes[sizes.size() - 9] / 4)) {
      break;
    }
    centre += static_cast<double>(peak - 2 * reach) * spacing;
    coarse = values;
  }
  return sizes;
}

}  // namespace

void Roughness::measure(CallbackField& field, const Vector& size, const Vector& from, const Vector& to) {
  constexpr Index stretches = 12;
  constexpr Index stride = points - 2 * reach;
  const Vector spacing = (to - from) / (stretches * stride + 2 * reach - 1);
  for (Index k = 0; k < stretches; ++k) {
    const std::vector<double> sizes =
        zoom_in(field, size, from + static_cast<double>(k * stride + 2 * reach) * spacing, spacing);
    if (sizes.empty() || sizes.back() > 100 * sizes.front() + 1) {
      ++holes_;
      continue;  // There is a hole or a pole.
    }
    ++stretches_;
    const bool is_jump = sizes.back() > largest_noise;
    noise_ = std::max(noise_, is_jump || sizes.back() < rounding ? 0.0 : sizes.back());
    // The last six halvings above the noise tell a kink from a steep stretch.
    const double level = 4 * std::max(sizes.back(), rounding);
    const auto last =
        std::ranges::find_if(sizes.rbegin(), sizes.rend(), [=](double each) { return each > level; });
    if (is_jump || (sizes.rend() - last > 6 && last[6] < 600 * last[0] && last[6] > 8 * last[0])) {
      ++kinks_;
      largest_kink_ = std::max(largest_kink_, std::ranges::max(sizes));
    }
  }
}

}  // namespace arcfold
