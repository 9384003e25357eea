#include "proofs/flow/flow.hpp"

#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

constexpr int order = 16;

Interval polynomial_at(const Interval* coefficients, const Interval& t) {
  Interval sum;
  for (int k = order; k >= 0; --k) {
    sum = sum * t + coefficients[k];
  }
  return sum;
}

/// The states, and the identity as their derivative.
Box with_identity(Box states, Index quantities) {
  const Index n = std::ssize(states);
  states.resize(n + quantities * n);
  for (Index i = 0; i < n; ++i) {
    states[n + i * n + i] = 1.0;
  }
  return states;
}

/// An orthonormal basis whose first vectors follow the longest edges of the set `edges` * `errors`.
Matrix basis_along(const Matrix& edges, const Box& errors) {
  const Index n = edges.cols();
  std::vector<Index> columns = positions_below(n);
  std::ranges::stable_sort(columns, std::ranges::greater{},
                           [&](Index j) { return edges.col(j).norm() * errors[j].width(); });
  Matrix basis(n, n);
  for (Index k = 0; k < n; ++k) {
    Vector v = edges.col(columns[k]).normalized() + 1e-14 * scattered(n, k);
    for (int pass = 0; pass < 3; ++pass) {
      v = (v - basis.leftCols(k) * (basis.leftCols(k).transpose() * v)).normalized();
    }
    basis.col(k) = v;
  }
  return basis;
}

}  // namespace

Flow::Flow(const VectorField& field, const std::vector<TaylorModel>& start, Effort& effort,
           bool carries_derivative)
    : field_(&field),
      effort_(&effort),
      n_(field.states),
      carries_derivative_(carries_derivative),
      curve_(list_of(start, &TaylorModel::without_error)),
      basis_(Matrix::Identity(n_, n_)),
      errors_(list_of(start, [](const TaylorModel& each) { return plus_minus(each.error); })),
      derivative_(basis_),
      derivative_errors_(n_, n_) {
  curve_.resize(field.quantities);
}

Box Flow::hull() const {
  Box box = IntervalMatrix(basis_) * errors_;
  for (Index i = 0; i < n_; ++i) {
    box[i] = curve_[i].over({-1.0, 1.0}) + box[i];
  }
  return box;
}

Outcome<double> Flow::expand() {
  if (const auto spent = effort_->spend(static_cast<double>(n_ * n_) / 4); !spent) {
    return spent.failure();
  }
  const Box offsets = IntervalMatrix(basis_) * errors_;
  const double error = std::ranges::max(list_of(offsets, &Interval::magnitude));
  if (!(error < 0.02)) {
    return Failure{Cause::inaccurate, "the enclosure of an orbit grows too wide"};
  }
  if (!field_->motion.expand(curve_, order, series_) ||
      !field_->variations.expand(with_identity(hull(), field_->quantities), order, variations_)) {
    return Failure{Cause::not_finite, "an orbit comes too near a point where the rates are not smooth"};
  }
  ranges_.resize(n_, order);
  tolerance_ = std::max(2e-17, 1e-3 * error);
  double length = 1.5 * last_length_;
  for (Index i = 0; i < n_; ++i) {
    double stretching = 0.0;
    for (int k = 0; k <= order; ++k) {
      ranges_[i][k] = series_[i][k].range();
      for (Index j = 0; j < n_; ++j) {
        ranges_[i][k] = ranges_[i][k] + variations_[n_ + i * n_ + j][k] * offsets[j];
        stretching += k == 2 ? variations_[n_ + i * n_ + j][k].magnitude() : 0.0;
      }
      if (k >= order - 1) {
        length = std::min(length, std::pow(10 * tolerance_ / series_[i][k].range().magnitude(), 1.0 / k));
      }
    }
    // Near an equilibrium the series of the orbits are tiny, and those of their variations limit the step.
    length = std::min(length, 1 / std::sqrt(stretching));
  }
  return std::min(length, 1e15);
}

Box Flow::polynomials_over(const Interval& times) const {
  constexpr int parts = 4;
  Box box(n_, Interval::none());
  double lower = times.lo;
  for (int part = 1; part <= parts; ++part) {
    const double upper =
        part == parts ? times.hi : std::min(times.lo + times.width() * part / parts, times.hi);
    for (Index i = 0; i < n_; ++i) {
      box[i] = arcfold::hull(box[i], polynomial_at(ranges_[i], {lower, upper}));
    }
    lower = upper;
  }
  return box;
}

std::optional<double> Flow::bound_remainders(const Interval& span) {
  // If the series, with Lagrange's remainder taken over a box, stay inside that box, then so do the orbits
  // (Corliss and Rihm's high-order enclosure).
  const double allowed = 4 * tolerance_;
  span_ = span;
  tube_ =
      list_of(polynomials_over(span), [&](const Interval& side) { return side + plus_minus(2 * allowed); });
  Box start = tube_;
  start.resize(field_->quantities);
  if (!is_bounded(tube_) || !field_->motion.expand(start, order + 1, scratch_)) {
    return 0.5;
  }
  const Interval power = image_under(Op::powi, span, order + 1);
  remainders_ =
      list_of(positions_below(field_->quantities), [&](Index i) { return scratch_[i][order + 1] * power; });
  double excess = 0.0;
  for (Index i = 0; i < field_->quantities; ++i) {
    excess = std::max(excess, remainders_[i].magnitude() / (i < n_ ? allowed : 100 * allowed));
  }
  if (!(excess < 1)) {
    return std::clamp(0.97 * std::pow(excess, -1.0 / (order + 8)), 0.4, 0.95);
  }
  if (!carries_derivative_) {
    return std::nullopt;
  }
  // Within the step the derivative is at most exp(|f'| t) in norm, by Gronwall's inequality.
  if (!field_->variations.expand(with_identity(tube_, field_->quantities), order + 1, scratch_)) {
    return 0.5;
  }
  const auto row_sum = [&](Index i, int k) {
    Interval sum;
    for (Index j = 0; j < n_; ++j) {
      sum = sum + scratch_[n_ + i * n_ + j][k].magnitude();
    }
    return sum.hi;
  };
  const double slope = std::ranges::max(list_of(positions_below(n_), [&](Index i) { return row_sum(i, 1); }));
  const Interval growth = image_under(Op::exp, slope * abs(span));
  derivative_remainders_ = list_of(
      positions_below(n_), [&](Index i) { return plus_minus(row_sum(i, order + 1)) * growth * power; });
  excess = std::ranges::max(list_of(derivative_remainders_, &Interval::magnitude)) / (1e-13 + 100 * allowed);
  return excess < 1 ? std::nullopt : std::optional(std::clamp(std::pow(excess, -1.0 / order), 0.4, 0.9));
}

TaylorModel Flow::evaluate(Index quantity, const TaylorModel& length) const {
  TaylorModel sum = series_[quantity][order];
  for (int k = order - 1; k >= 0; --k) {
    sum = sum * length + series_[quantity][k];
  }
  return sum;
}

Outcome<> Flow::advance(const TaylorModel& length) {
  const Index m = field_->quantities;
  const Interval lengths = length.range();
  // By the mean value theorem, the series from curve + e are those from the curve plus their derivative times
  // e.
  IntervalMatrix slopes(m, n_);
  Box fresh = remainders_;
  for (Index i = 0; i < m; ++i) {
    for (Index j = 0; j < n_; ++j) {
      slopes(i, j) = polynomial_at(variations_[n_ + i * n_ + j], lengths) +
                     (carries_derivative_ && i < n_ ? derivative_remainders_[i] : 0.0);
    }
    curve_[i] = evaluate(i, length);
    fresh[i] = fresh[i] + plus_minus(std::exchange(curve_[i].error, 0.0));
  }
  const IntervalMatrix all_edges = slopes * IntervalMatrix(basis_);
  if (m > n_) {
    curve_.back().error = ((all_edges * errors_).back() + fresh.back()).magnitude();
  }
  const IntervalMatrix edges = all_edges.block(0, 0, n_, n_);
  basis_ = basis_along(edges.middle(), errors_);
  const auto inverse = enclose_inverse(basis_, basis_.transpose());
  if (!inverse) {
    return Failure{Cause::inaccurate, "the enclosure of an orbit grows too wide"};
  }
  const IntervalMatrix transfer = *inverse * edges;
  const Box carried = transfer * errors_;
  const Box added = *inverse * fresh;
  for (Index i = 0; i < n_; ++i) {
    errors_[i] = arcfold::hull(carried[i] + added[i], 0.0);
  }
  if (carries_derivative_) {
    const IntervalMatrix product = slopes.block(0, 0, n_, n_) * IntervalMatrix(derivative_);
    derivative_ = product.middle();
    derivative_errors_ = transfer * derivative_errors_ + *inverse * (product - IntervalMatrix(derivative_));
  }
  time_ = time_ + length;
  return is_bounded(errors_) ? Outcome<>(success)
                             : Failure{Cause::inaccurate, "the enclosure of an orbit grows too wide"};
}

/// A step that is longer for the orbits that lag, if the curve lies more along the flow than across it.
TaylorModel Flow::realigning_step(double length) const {
  const auto term = [&](int k, int p) {
    return Vector(Vector::NullaryExpr(n_, [&](Index i) { return series_[i][k].coefficients.at(p); }));
  };
  const Vector velocity = term(1, 0);
  TaylorModel step(length);
  const Vector along = velocity * (velocity.dot(term(0, 1)) / velocity.squaredNorm());
  if (along.norm() > 2 * (term(0, 1) - along).norm()) {
    step.terms = TaylorModel::most_terms;
    for (int p = 1; p < step.terms; ++p) {
      step.coefficients.at(p) = -velocity.dot(term(0, p)) / velocity.squaredNorm();
    }
    const double share = std::min(1.0, 0.2 * length / step.variation());
    std::ranges::for_each(step.coefficients, [share](double& coefficient) { coefficient *= share; });
    step.coefficients[0] = length - step.variation();
  }
  return step;
}

std::optional<double> Flow::time_to(const Section& section, int sense, double length,
                                    const std::function<bool(const Vector&, double)>& is_wanted) const {
  const auto coordinate = [&](Index i, double t) {
    double sum = 0.0;
    for (int k = order; k >= 0; --k) {
      sum = sum * t + series_[i][k].coefficients[0];
    }
    return sum;
  };
  const auto is_before = [&](double t) { return sense * (coordinate(section.axis, t) - section.level) < 0; };
  constexpr int parts = 8;
  for (int part = 0; part < parts && sense != 0; ++part) {
    double lower = length * part / parts;
    double upper = length * (part + 1) / parts;
    if (!is_before(lower) || is_before(upper)) {
      continue;
    }
    for (int halving = 0; halving < 50; ++halving) {
      const double t = (lower + upper) / 2;
      (is_before(t) ? lower : upper) = t;
    }
    if (is_wanted(Vector::NullaryExpr(n_, [&](Index i) { return coordinate(i, upper); }),
                  time_.coefficients[0] + upper)) {
      return upper;
    }
  }
  return std::nullopt;
}

Outcome<bool> Flow::step(const Section& section, int sense,
                         const std::function<bool(const Vector&, double)>& is_wanted) {
  auto length = expand();
  if (!length) {
    return length.failure();
  }
  for (int attempt = 0; attempt < 40 && *length > 1e-14 * time().magnitude(); ++attempt) {
    const auto arrival = time_to(section, sense, *length, is_wanted);
    const TaylorModel step = arrival ? TaylorModel(*arrival) : realigning_step(*length);
    if (const auto factor = bound_remainders(arcfold::hull(step.range(), 0.0))) {
      *length = arrival.value_or(*length) * *factor;
      continue;
    }
    // After a step that had to shrink, a longer one would most likely fail too.
    last_length_ = attempt == 0 ? *length : *length / 1.4;
    const auto moved = advance(step);
    return moved ? Outcome(arrival.has_value()) : moved.failure();
  }
  return Failure{Cause::step_too_small, "no step along an orbit can be validated"};
}

/// The time that each orbit needs to reach the section, by Newton's method on polynomials in s.
TaylorModel Flow::time_onto(const Section& section) const {
  TaylorModel time;
  for (int iteration = 0; iteration < 6; ++iteration) {
    TaylorModel slope;
    for (int k = order; k >= 1; --k) {
      slope = slope * time + series_[section.axis][k] * TaylorModel(k);
    }
    const TaylorModel height = evaluate(section.axis, time) - TaylorModel(section.level);
    time = (time - height * reciprocal(slope)).without_error();
  }
  return time;
}

Outcome<Crossing> Flow::cross(const Section& section) {
  const Failure oblique{Cause::inaccurate, "the orbits do not cross the section together"};
  const Index axis = section.axis;
  if (curve_[axis].terms > 1) {
    if (const auto length = expand(); !length) {
      return length.failure();
    }
    const TaylorModel time = time_onto(section);
    if (bound_remainders(arcfold::hull(time.range(), 0.0)) || !advance(time)) {
      return oblique;
    }
  }

  // What is left of the distance is covered within a short time, in which the orbits keep to `tube_`.
  const Interval distance = hull()[axis] - section.level;
  const double speed = field_->rates.over(hull()).values[axis].mignitude();
  if (const auto length = expand(); !length) {
    return length.failure();
  }
  const Interval span = plus_minus(2 * distance.magnitude() / speed + 1e-290);
  if (!span.is_bounded() || bound_remainders(span)) {
    return oblique;
  }
  const Box rates = field_->rates.over(tube_).values;
  const Interval delay = -distance / rates[axis];
  if (sign_of(rates[axis]) == 0 || !span.has_inside(TaylorModel(delay).range())) {
    return oblique;
  }
  IntervalMatrix projection(Matrix::Identity(n_, n_));
  for (Index i = 0; i < n_; ++i) {
    projection(i, axis) = i == axis ? 0.0 : -rates[i] / rates[axis];
  }
  const Box errors = projection * IntervalMatrix(basis_) * errors_;
  const Interval height = curve_[axis].over({-1.0, 1.0}) - section.level;
  Crossing crossing{.time = time_ + delay};
  for (Index i = 0; i < n_; ++i) {
    crossing.coordinates.push_back(i == axis ? TaylorModel(section.level)
                                             : curve_[i] + (errors[i] + projection(i, axis) * height));
  }
  if (field_->quantities > n_) {
    const auto slopes = field_->rates.jacobian(tube_);
    crossing.divergence = curve_.back() + (slopes ? trace(*slopes) * delay : Interval::entire());
  }
  if (carries_derivative_) {
    if (const auto moved = advance(delay); !moved) {
      return moved.failure();
    }
    crossing.derivative =
        projection * IntervalMatrix(derivative_) + projection * IntervalMatrix(basis_) * derivative_errors_;
  }
  return crossing;
}

bool Flow::may_have_passed(const Box& box) const {
  std::vector<Interval> spans{span_};
  for (int count = 0; count < 400 && !spans.empty(); ++count) {
    const Interval times = spans.back();
    spans.pop_back();
    Box passed = polynomials_over(times);
    for (Index i = 0; i < n_; ++i) {
      passed[i] = passed[i] + plus_minus(remainders_[i].magnitude());
    }
    if (meet(passed, box)) {
      spans.insert(spans.end(), {{times.lo, times.mid()}, {times.mid(), times.hi}});
    }
  }
  return !spans.empty();
}

}  // namespace arcfold::proofs
