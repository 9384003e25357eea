#include "continuation/collocation/adaptation.hpp"

namespace arcfold {
namespace {

constexpr Index fewest_intervals = 20;

/// The error within an interval is this times h^5 |x^(5)|: the largest integral of the Gauss polynomial, over
/// 4!.
constexpr double error_constant = 2.2e-5;

}  // namespace

void Adaptation::assess(const Mesh& mesh, const Vector& u, const Vector& scales, const MeshGoal& goal,
                        const std::vector<Index>& cut) {
  const Index count = mesh.intervals();
  const auto h = mesh.widths().head(count).array();
  x_.resize(mesh.states());
  for (Index i = 0; i < mesh.states(); ++i) {
    x_[i] = (mesh.values(u, i).maxCoeff() - mesh.values(u, i).minCoeff()) / scales[i];
  }
  // A coordinate that hardly moves is judged beside those that do.
  const double least_range = std::max(0.05 * std::min(x_.maxCoeff(), 1.0), 1e-5);

  // The fourth derivative is constant on an interval, and its jumps estimate the fifth.
  need_.setZero(count);
  fourth_.resize(count);
  const auto& lagrange = Mesh::scheme().monomials;
  for (Index i = 0; i < mesh.states(); ++i) {
    const double unit = scales[i] * std::clamp(x_[i], least_range, 1.0);
    // The differences show the noise of a callback too, and no mesh removes that.
    const double most_closeness = goal.tolerance * unit / (0.05 * field_.program()->noise.rates * scales[i]);
    const double highest = mesh.values(u, i).maxCoeff();
    // A concentration that spans decades needs its digits where it is small too. So does the distance of a
    // state from a pole of the rates.
    std::vector<double> origins = poles_.of_state(i, u.head(mesh.parameters()));
    if (!transform_.is_logarithmic(i) && mesh.values(u, i).minCoeff() * highest > 0) {
      origins.push_back(0.0);
    }
    for (Index j = 0; j < count; ++j) {
      const double* values = &u[mesh.index(j, 0, i)];
      double leading = 0.0;
      for (Index k = 1; k < GaussScheme::points; ++k) {
        leading += lagrange[k][4] * (values[k * mesh.states() * lane_count] - values[0]);
      }
      fourth_[j] = 24 * leading / (unit * h[j] * h[j] * h[j] * h[j]);
    }
    for (const Index j : cut) {
      fourth_[j] = undefined;
    }
    for (Index j = is_periodic_ ? 0 : 1, before = is_periodic_ ? count - 1 : 0; j < count; before = j++) {
      const double value = u[mesh.index(j, 0, i)];
      double closeness = 1.0;
      for (const double origin : origins) {
        closeness = std::clamp(unit / (10 * std::abs(value - origin)), closeness, 1e5);
      }
      // A logarithm that has fallen by thousands has fewer decimals, and needs fewer.
      closeness /= transform_.is_logarithmic(i) ? std::max(1.0, (highest - value) / 100) : 1.0;

      const double fifth = std::min(closeness, most_closeness) * 2 * std::abs(fourth_[j] - fourth_[before]) /
                           (h[j] + h[before]);
      need_[j] = std::max(need_[j], fifth);  // This keeps the first if the second is undefined.
      need_[before] = std::max(need_[before], fifth);
    }
  }
  for (const Index j : cut) {
    need_[j] = std::max(need_[(j + 1) % count], need_[(j + count - 1) % count]);
  }
  need_.array() *= error_constant * h.square().square() * h;
  error_ = need_.maxCoeff();
  need_ = (need_ / goal.tolerance).array().pow(0.2);
  need_ *= std::clamp(std::pow(goal.most_at_tolerance / need_.sum(), 0.7), 0.4, 1.0);
  if (goal.fixed_intervals == 0) {
    add_time_scales(mesh, u, goal);
  }
  need_.array() = need_.array().max(h * (0.1 * need_.sum() + 1));
}

/// A slow stretch of the orbit is smooth, yet its multipliers, and on a canard or near a saddle the orbit
/// itself, are right only if the motion around it is resolved.
void Adaptation::add_time_scales(const Mesh& mesh, const Vector& u, const MeshGoal& goal) {
  const Index count = mesh.intervals();
  const double period = mesh.period(u);
  growing_.resize(count);
  decaying_.resize(count);
  spectrum_.resize(mesh.states());
  for (Index j = 0; j < count; ++j) {
    if (mesh.states() <= 3 || j % 4 == 0) {
      mesh.point(u, j, 2, x_);
      field_.linearise(x_, f_, jacobian_);
      block_ = jacobian_.leftCols(mesh.states());
      solver_.compute(block_, spectrum_);
    }
    double grows = 0.0;
    double square = 0.0;
    for (const Complex& value : spectrum_) {
      grows = std::max(grows, value.real());
      square = std::max(square, std::norm(value));
    }
    growing_[j] = mesh.widths()[j] * period * grows / goal.growth;
    decaying_[j] = mesh.widths()[j] * period * std::sqrt(square) / (2 * goal.growth);
  }
  // Where the growth is far beyond what a mesh can resolve, the multipliers are lost anyway. The orbit itself
  // needs only that a growing mode grows, and Gauss's scheme sees to that on any mesh.
  const double excess = growing_.sum() / goal.most_for_growth;
  const double for_growth =
      goal.most_for_growth * std::min(excess, std::clamp(std::pow(excess / 6, -8), 0.1, 1.0));

  // On a canard the decay must be resolved as well as the growth, or the two would not cancel in the
  // multipliers. In the plane Liouville's formula gives the one that there is.
  const double for_decay = goal.most_for_decay + (mesh.states() > 2 ? 2 * for_growth : 0.0);
  need_ = need_.cwiseMax(growing_ * (excess > 0 ? for_growth / growing_.sum() : 0.0))
              .cwiseMax(decaying_ * std::min(1.0, for_decay / decaying_.sum()));
}

std::optional<Vector> Adaptation::better_breaks(const Mesh& mesh, const MeshGoal& goal) const {
  const double total = need_.sum();
  if (!std::isfinite(total)) {
    return std::nullopt;
  }
  // A fifth to spare, so that a mesh lasts for some steps.
  const auto wanted = static_cast<Index>(std::min(1.2 * total, 1e6) / lane_count + 1) * lane_count;
  const Index count = goal.fixed_intervals > 0 ? goal.fixed_intervals
                                               : std::clamp(wanted, fewest_intervals,
                                                            std::max(goal.most_intervals, mesh.intervals()));
  const double share = total / static_cast<double>(count);
  const bool is_even =
      need_.maxCoeff() <= (count == wanted || share < 0.8 ? std::max(1.1, 1.3 * share) : 1.3 * share);
  if (goal.fixed_intervals > 0 ? count == mesh.intervals() && need_.maxCoeff() <= 1.3 * share
                               : is_even && 2 * mesh.intervals() <= 3 * count) {
    return std::nullopt;
  }
  Vector breaks(count + 1);
  double before = 0.0;
  for (Index k = 0, j = 0; k < count; ++k) {
    const double target = static_cast<double>(k) * share;
    while (before + need_[j] <= target && j + 1 < need_.size()) {
      before += need_[j++];
    }
    breaks[k] = mesh.breaks()[j] + mesh.widths()[j] * (target - before) / need_[j];
  }
  breaks[count] = 1.0;
  return breaks;
}

}  // namespace arcfold
