#include "core/field/callback_field.hpp"

#include <array>
#include <exception>
#include <numbers>
#include <utility>

namespace arcfold {
namespace {

using View = Eigen::Map<Vector>;
using ConstView = Eigen::Map<const Vector>;

void add_multiple(double factor, const double* term, Index n, double* sum) {
  for (Index i = 0; i < n; ++i) {
    sum[i] += factor * term[i];
  }
}

bool are_finite(const double* values, Index n) {
  return std::all_of(values, values + n, [](double value) { return std::isfinite(value); });
}

/// Row k holds the Taylor coefficients in s of the Chebyshev polynomial T_k(x + s).
Matrix chebyshev_series(double x, Index count, Index terms) {
  Matrix t = Matrix::Zero(count, terms);
  t(0, 0) = 1;
  for (Index k = 1; k < count; ++k) {
    for (Index m = 0; m < terms; ++m) {
      const double product = x * t(k - 1, m) + (m > 0 ? t(k - 1, m - 1) : 0.0);
      t(k, m) = k == 1 ? product : 2 * product - t(k - 2, m);
    }
  }
  return t;
}

/// The coefficients of the interpolant of g at the Chebyshev points of [-1, 1], with a column for each
/// degree.
template <class Function>
Matrix chebyshev_coefficients(const Function& g, Index rows, Index nodes) {
  Matrix c = Matrix::Zero(rows, nodes);
  const auto count = static_cast<double>(nodes);
  for (Index j = 0; j < nodes; ++j) {
    const double x = std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / count);
    const Vector value = g(x) * (2 / count);
    c.col(0) += value / 2;
    double before = 1.0;
    double now = x;
    for (Index k = 1; k < nodes; ++k) {
      c.col(k) += now * value;
      before = std::exchange(now, 2 * x * now - before);
    }
  }
  return c;
}

}  // namespace

CallbackField::CallbackField(const Program& program, std::vector<double>& workspace)
    : program_(program), profile_(*program.profile), n_(program.states), inputs_(program.inputs) {
  const Index count = std::ssize(profile_.parameters);
  if (workspace.empty()) {
    workspace = profile_.parameters;
    workspace.resize(count + 3 * inputs_ + 6 * n_);
  }
  parameters_ = workspace.data();
  state_ = parameters_ + count;
  reflected_ = state_ + inputs_;
  off_plane_ = reflected_ + inputs_;
  beside_rates_ = off_plane_ + inputs_;
  reflected_rates_ = beside_rates_ + n_;
  off_plane_rates_ = reflected_rates_ + n_;
  partial_sums_ = off_plane_rates_ + n_;
}

/// Within a whole box the callback is meant to work. On its faces, and where there is none, an exception is
/// the callback's way to say that it has no value.
void CallbackField::call(const double* x, double* f) {
  for (Index j = n_; j < inputs_; ++j) {
    parameters_[program_.free[j - n_]] = x[j];
  }
  const auto n = static_cast<std::size_t>(n_);
  std::fill_n(f, n, 0.0);
  try {
    program_.model.definition().callback({x, n}, {parameters_, profile_.parameters.size()}, {f, n});
  } catch (const std::exception& error) {
    const auto u = ConstView(x, inputs_).array();
    if (profile_.is_bounded && (u > profile_.lower.array() && u < profile_.upper.array()).all()) {
      throw;
    }
    if (profile_.first_exception.empty()) {
      profile_.first_exception = error.what();
    }
    std::fill_n(f, n, undefined);
  }
}

/// The cubic through the quotients at one to four times the least divisor, in Lagrange's form.
double CallbackField::extrapolated_quotient(const double* x, Index i) {
  const double spacing = profile_.least_divisor[i];
  std::copy_n(x, inputs_, off_plane_);
  if (std::abs(spacing) <= CallbackProfile::negligible_share * profile_.size[i]) {
    off_plane_[i] = spacing;
    call(off_plane_, off_plane_rates_);
    return off_plane_rates_[i] / spacing;
  }
  const double t = x[i] / spacing;
  const std::array weights{(2 - t) * (3 - t) * (4 - t) / 6, (t - 1) * (3 - t) * (4 - t) / 2,
                           (t - 1) * (t - 2) * (4 - t) / 2, (t - 1) * (t - 2) * (t - 3) / 6};
  double sum = 0.0;
  for (double node = 1; const double weight : weights) {
    off_plane_[i] = node++ * spacing;
    call(off_plane_, off_plane_rates_);
    sum += weight * off_plane_rates_[i] / off_plane_[i];
  }
  return sum;
}

void CallbackField::rates_inside(const double* x, double* f) {
  call(x, f);
  for (Index i = 0; i < n_; ++i) {
    if (x[i] == 0 && profile_.planes[i] != Plane::crossed && std::isfinite(f[i])) {
      f[i] = 0.0;  // Anything else is noise.
    }
  }
  for (const Index i : program_.divided) {
    f[i] = std::abs(x[i]) < std::abs(profile_.least_divisor[i]) ? extrapolated_quotient(x, i) : f[i] / x[i];
  }
}

bool CallbackField::is_inside(const double* x) const {
  for (Index j = 0; j < inputs_; ++j) {
    if (!(x[j] >= profile_.lower[j] && x[j] <= profile_.upper[j] && std::abs(x[j]) < infinity)) {
      return false;
    }
  }
  return true;
}

/// Beyond the nearest point c of the box, f(c + d) = 4 f(c) - 6 f(c - d) + 4 f(c - 2d) - f(c - 3d). This
/// reflection has three continuous derivatives across a face. Far out, d is cut short to fit into the box.
void CallbackField::extended_rates(const double* x, double* f) {
  if (is_inside(x)) {
    rates_inside(x, f);
    return;
  }
  const bool has_value = are_finite(x, inputs_);
  std::fill_n(f, n_, has_value ? 0.0 : undefined);
  if (!has_value) {
    return;
  }
  for (double k = 0; const double weight : {4.0, -6.0, 4.0, -1.0}) {
    for (Index j = 0; j < inputs_; ++j) {
      const double nearest = std::clamp(x[j], profile_.lower[j], profile_.upper[j]);
      const double most = std::min(profile_.upper[j] - profile_.lower[j], 5 * profile_.size[j]) / 4;
      reflected_[j] = nearest - k * std::clamp(x[j] - nearest, -most, most);
    }
    rates_inside(reflected_, reflected_rates_);
    add_multiple(weight, reflected_rates_, n_, f);
    ++k;
  }
}

void CallbackField::set_state(const double* u) {
  std::copy_n(u, inputs_, state_);
  for (Index i = 0; i < std::ssize(program_.signs); ++i) {
    state_[i] = program_.signs[i] == 0 ? u[i] : program_.signs[i] * std::exp(u[i]);
  }
}

void CallbackField::rates(const double* u, double* f) {
  set_state(u);
  is_state_inside_ = is_inside(state_);
  is_state_inside_ ? rates_inside(state_, f) : extended_rates(state_, f);
}

const double* CallbackField::rates_beside(Index j, double offset) {
  const double kept = std::exchange(state_[j], state_[j] + offset);
  const bool stays_inside =
      is_state_inside_ && state_[j] >= profile_.lower[j] && state_[j] <= profile_.upper[j];
  stays_inside ? rates_inside(state_, beside_rates_) : extended_rates(state_, beside_rates_);
  state_[j] = kept;
  return beside_rates_;
}

/// Of the fourth order, or of the second where there are kinks. The step has the sign of the side.
void CallbackField::one_sided_difference(Index j, double step, const double* f, double* column) {
  static constexpr std::array fourth{4.0, -3.0, 4.0 / 3, -0.25};
  static constexpr std::array second{2.0, -0.5};
  std::fill_n(column, n_, 0.0);
  for (double k = 1; const double weight : profile_.has_kinks ? std::span<const double>(second) : fourth) {
    const double* beside = rates_beside(j, k++ * step);
    for (Index i = 0; i < n_; ++i) {
      column[i] += weight / step * (beside[i] - f[i]);
    }
  }
}

/// A difference across a kink is the slope of neither side. So both one-sided ones are taken, and the side
/// with the smaller second difference prevails, as in the weighted essentially non-oscillatory schemes. On
/// the kink itself that gives their mean.
void CallbackField::difference_beside_kink(Index j, double step, const double* f, double* column) {
  std::copy_n(rates_beside(j, -2 * step), n_, partial_sums_);
  std::copy_n(rates_beside(j, -step), n_, partial_sums_ + n_);
  std::copy_n(rates_beside(j, step), n_, partial_sums_ + 2 * n_);
  const double* furthest = rates_beside(j, 2 * step);
  for (Index i = 0; i < n_; ++i) {
    const double rise_before = f[i] - partial_sums_[n_ + i];
    const double rise_after = partial_sums_[2 * n_ + i] - f[i];
    const double bend_before = rise_before - (partial_sums_[n_ + i] - partial_sums_[i]);
    const double bend_after = furthest[i] - partial_sums_[2 * n_ + i] - rise_after;
    const double left = rise_before + bend_before / 2;
    const double right = rise_after - bend_after / 2;
    const double least = 0.03 * std::abs(right - left) + 1e-300;
    const double ratio = std::pow((std::abs(bend_after) + least) / (std::abs(bend_before) + least), 4);
    column[i] = (left + (right - left) / (1 + ratio)) / step;
  }
}

void CallbackField::difference(Index j, double step, const double* f, double* column) {
  const double x = state_[j];
  step = (x + step) - x;
  const double below = x - profile_.lower[j];
  const double above = profile_.upper[j] - x;
  if (const double room = std::min(below, above); room >= 0 && room < 2 * step) {
    one_sided_difference(j, below < above ? step : -step, f, column);
    return;
  }
  if (profile_.has_kinks) {
    difference_beside_kink(j, step, f, column);
  } else {
    std::fill_n(column, n_, 0.0);
    for (const auto& [k, weight] : {std::pair(1.0, 2.0 / 3), std::pair(2.0, -1.0 / 12)}) {
      std::copy_n(rates_beside(j, k * step), n_, partial_sums_);
      add_multiple(-1.0, rates_beside(j, -k * step), n_, partial_sums_);
      add_multiple(weight / step, partial_sums_, n_, column);
    }
  }
  for (const double side : {step, -step}) {
    if (!are_finite(column, n_) && are_finite(f, n_)) {
      one_sided_difference(j, side, f, column);
    }
  }
}

/// Fills the columns of the states, unless the point is outside the box or a quotient is extrapolated there.
bool CallbackField::use_given_jacobian(const double* f, double* jacobian) {
  const JacobianCallback& given = program_.model.definition().callback_options.jacobian;
  const auto is_small = [this](Index i) { return std::abs(state_[i]) < std::abs(profile_.least_divisor[i]); };
  if (!given || !is_state_inside_ || !are_finite(f, n_) || std::ranges::any_of(program_.divided, is_small)) {
    return false;
  }
  const auto n = static_cast<std::size_t>(n_);
  Eigen::Map<Matrix> a(jacobian, n_, n_);
  a.setZero();
  given({state_, n}, {parameters_, profile_.parameters.size()}, {jacobian, n * n});
  a.transposeInPlace();
  for (const Index i : program_.divided) {
    a(i, i) -= f[i];
    a.row(i) /= state_[i];
  }
  return true;
}

void CallbackField::linearise(const double* u, double* f, double* jacobian) {
  rates(u, f);
  for (Index j = use_given_jacobian(f, jacobian) ? n_ : 0; j < inputs_; ++j) {
    difference(j, profile_.step(j, state_[j]), f, jacobian + j * n_);
  }
  for (Index j = 0; j < std::ssize(program_.signs); ++j) {
    View(jacobian + j * n_, n_) *= program_.signs[j] == 0 ? 1.0 : state_[j];
  }
}

Vector CallbackField::rates(const Vector& u) {
  Vector f(n_);
  rates(u.data(), f.data());
  return f;
}

Matrix CallbackField::jacobian(const Vector& u) {
  Vector f(n_);
  Matrix result(n_, inputs_);
  linearise(u.data(), f.data(), result.data());
  return result;
}

Vector CallbackField::slope(const Vector& u, Index j, double step) {
  const Vector f = rates(u);
  Vector column(n_);
  difference(j, step, f.data(), column.data());
  return column;
}

Vector CallbackField::terms(const Vector& u) {
  constexpr double share = 0.05;
  const Vector f = rates(u);
  Vector change = Vector::Zero(n_);
  Vector moved(inputs_);
  Vector beside(n_);
  for (Index draw = 0; draw < 4; ++draw) {
    for (Index j = 0; j < inputs_; ++j) {
      const double reach = share * (std::abs(u[j]) + profile_.size[j] / 4);
      const double sign = draw == 0 || scatter(draw * inputs_ + j) > 0 ? 1.0 : -1.0;
      moved[j] = std::clamp(u[j] + sign * reach, profile_.lower[j], profile_.upper[j]);
    }
    rates(moved.data(), beside.data());
    for (Index i = 0; i < n_; ++i) {
      change[i] = std::fmax(change[i], std::abs(beside[i] - f[i]));
    }
  }
  return (f.cwiseAbs() + change / share).array() + 1e-300;
}

/// The distances over which the rates change much, as the chosen steps show them.
Vector CallbackField::lengths(const Vector& u) const {
  return (profile_.step_at_zero + profile_.step_share.cwiseProduct(u.cwiseAbs())) / profile_.usual_share;
}

Matrix CallbackField::jacobian_slope(const Vector& u, const Vector& v) {
  const double length = v.cwiseQuotient(lengths(u)).norm();
  const double h = length > 0 ? std::min(3 * profile_.usual_share, 0.1) / length : 1.0;
  const auto at = [&](double k) { return jacobian(u + k * h * v); };
  Matrix slope = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h);
  for (const double side : {1.0, -1.0}) {
    if (!slope.allFinite()) {
      slope = (4 * at(side) - 3 * at(0) - at(2 * side)) / (2 * side * h);
    }
  }
  return slope;
}

/// The rates along the path are expanded in Chebyshev polynomials. The stretch is halved until the last
/// coefficients are noise, and those that are noise are dropped before the sum is differentiated.
Matrix CallbackField::series(const Matrix& path) {
  constexpr Index nodes = 28;
  constexpr Index tail = 8;
  const Index count = path.cols();
  const Vector centre = path.col(0);
  const Vector length = lengths(centre);
  const double share = profile_.noise.rates < 1e-12 ? 0.15 : 0.4;
  double radius = infinity;
  for (Index k = 1; k < count; ++k) {
    radius = std::min(
        radius, share * std::pow(path.col(k).cwiseQuotient(length).norm(), -1.0 / static_cast<double>(k)));
  }
  radius = std::isfinite(radius) ? radius : 1.0;
  const auto point = [&](double t) {
    Vector u = path.col(count - 1);
    for (Index k = count - 2; k >= 0; --k) {
      u = t * u + path.col(k);
    }
    return u;
  };
  const auto room = [&](double t) {
    for (int halving = 0; halving < 4; ++halving, t /= 2) {
      if (is_inside(point(t).data()) && rates(point(t)).allFinite()) {
        return t;
      }
    }
    return 0.0;
  };
  const Vector noise = profile_.noise.rates * terms(centre);
  const Index kept = count + 1;
  Matrix c;
  Interval stretch;
  const auto is_resolved_within = [&](double reach) {
    stretch = {room(-reach), room(reach)};
    stretch = stretch.lo < stretch.hi ? stretch : Interval(-reach, reach);
    c = chebyshev_coefficients(
        [&](double x) { return rates(point(stretch.mid() + x * stretch.width() / 2)); }, n_,
        std::max(nodes, kept + tail));
    return (c.rightCols(tail).cwiseAbs().rowwise().maxCoeff().array() <= 10 * noise.array()).all();
  };
  constexpr int most_halvings = 12;
  int halvings = 0;
  while (halvings < most_halvings && !is_resolved_within(std::ldexp(radius, -halvings))) {
    ++halvings;
  }
  if (halvings == most_halvings && profile_.has_kinks) {
    is_resolved_within(radius);  // On a kink there is no series, and the widest fit gives the trend.
  }
  for (Index i = 0; i < n_; ++i) {
    const double dust = 2 * c.row(i).tail(tail).cwiseAbs().maxCoeff();
    for (Index k = c.cols() - 1; k >= kept && std::abs(c(i, k)) <= dust; --k) {
      c(i, k) = 0.0;
    }
  }
  const double per_unit = 2 / stretch.width();
  Matrix f = c.lazyProduct(chebyshev_series(-stretch.mid() * per_unit, c.cols(), count));
  for (Index k = 1; k < count; ++k) {
    f.col(k) *= std::pow(per_unit, k);
  }
  return f;
}

}  // namespace arcfold
