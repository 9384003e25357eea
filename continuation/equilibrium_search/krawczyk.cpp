#include "continuation/equilibrium_search/krawczyk.hpp"

namespace arcfold {
namespace {

/// A number times an interval, which is most of the work here.
Interval times(double factor, const Interval& x) {
  const double a = factor * x.lo;
  const double b = factor * x.hi;
  return std::min(std::abs(a), std::abs(b)) > 1e-290 ? Interval::outward(std::min(a, b), std::max(a, b))
                                                     : careful_product(factor, x);
}

bool is_zero(const Interval& x) { return x.lo == 0 && x.hi == 0; }

}  // namespace

Krawczyk::Krawczyk(const Problem& problem, const Face& face)
    : states_(problem.states()),
      rows_(free_states(face)),
      unknowns_(rows_),
      wide_(problem.system().factored()),
      thin_(problem.system().factored()) {
  for (Index j = problem.states(); j < problem.inputs(); ++j) {
    unknowns_.push_back(j);
  }
}

bool Krawczyk::contract(Box& box) {
  for (int pass = 0; pass < 4; ++pass) {
    centre_ = box;
    if (!wide_.contract(box, rows_)) {
      return false;
    }
    if (std::ranges::none_of(unknowns_, [&](Index j) { return box[j].width() < 0.6 * centre_[j].width(); })) {
      break;
    }
  }
  return true;
}

bool Krawczyk::linearise(const Box& box) {
  wide_.linearise(box);
  return std::ranges::all_of(rows_, [this](Index i) {
    return wide_.defined(i) == Defined::everywhere &&
           std::ranges::all_of(unknowns_, [&](Index j) { return wide_.slope(i, j).is_bounded(); });
  });
}

bool Krawczyk::is_domain_known(const Box& box) {
  wide_.linearise(box);
  Defined all = Defined::everywhere;
  for (Index i = 0; i < states_ && all != Defined::nowhere; ++i) {
    all = wide_.defined(i) == Defined::everywhere ? all : wide_.defined(i);
  }
  return all != Defined::unknown;
}

Index Krawczyk::best_parametrising(const Box& box, int turn) {
  const Index m = std::ssize(rows_);
  if (std::ssize(unknowns_) == m) {
    return -1;
  }
  Matrix& bordered = lu_.matrix();
  bordered.resize(m + 1, m + 1);
  for (Index c = 0; c <= m; ++c) {
    for (Index r = 0; r < m; ++r) {
      bordered(r, c) = wide_.slope(rows_[r], unknowns_[c]).mid() * box[unknowns_[c]].width();
    }
    bordered(m, c) = scatter(c);
  }
  lu_.factorise();
  Vector tangent = lu_.solve(Vector::Unit(m + 1, m)).cwiseAbs();
  for (Index c = 0; c <= m; ++c) {
    // An unknown that the tape has squeezed to rounding width is constant along the curve.
    const Interval& x = box[unknowns_[c]];
    if (x.width() <= 1e-12 * x.magnitude() || !std::isfinite(tangent[c])) {
      tangent[c] = 0;
    }
  }
  Index best = m;
  const double fastest = tangent.maxCoeff(&best);
  for (Index k = 0; turn > 0 && k <= m; ++k) {
    if (const Index c = (turn + k) % (m + 1); c != best && tangent[c] > 0.1 * fastest) {
      return unknowns_[c];
    }
  }
  return unknowns_[fastest > 0 ? best : m];
}

bool Krawczyk::precondition(Index parametrising) {
  const Index m = std::ssize(rows_);
  solved_ = unknowns_;
  std::erase(solved_, parametrising);
  lu_.matrix() =
      Matrix::NullaryExpr(m, m, [this](Index r, Index c) { return wide_.slope(rows_[r], solved_[c]).mid(); });
  if (!lu_.factorise()) {
    return false;
  }
  inverse_.setIdentity(m, m);
  for (Index c = 0; c < m; ++c) {
    lu_.solve_in_place(inverse_.col(c).data());
  }
  defect_.resize(m, m);
  for (Index r = 0; r < m; ++r) {
    for (Index c = 0; c < m; ++c) {
      Interval entry = r == c ? 1.0 : 0.0;
      for (Index k = 0; k < m; ++k) {
        if (const Interval& slope = wide_.slope(rows_[k], solved_[c]);
            !is_zero(slope) && inverse_(r, k) != 0) {
          entry = entry - times(inverse_(r, k), slope);
        }
      }
      defect_(r, c) = entry.magnitude();
    }
  }
  return inverse_.allFinite() && defect_.allFinite();
}

bool Krawczyk::apply(const Box& box, Index parametrising, Box& image) {
  if (!precondition(parametrising)) {
    return false;
  }
  const Index m = std::ssize(rows_);
  centre_ = box;
  for (const Index j : unknowns_) {
    centre_[j] = box[j].mid();
  }
  thin_.evaluate(centre_);
  image = box;
  shift_.resize(m);
  for (Index r = 0; r < m; ++r) {
    Interval step = 0.0;
    Interval drift = 0.0;
    Interval spread = 0.0;
    for (Index k = 0; k < m; ++k) {
      step = step - times(inverse_(r, k), thin_.rate(rows_[k]));
      if (parametrising >= 0) {
        drift = drift - times(inverse_(r, k), wide_.slope(rows_[k], parametrising));
      }
      spread = spread + Interval(defect_(r, k)) * (box[solved_[k]] - centre_[solved_[k]]).magnitude();
    }
    if (parametrising >= 0) {
      step = step + drift * (box[parametrising] - centre_[parametrising]);
    }
    shift_[r] = step.magnitude();
    image[solved_[r]] = centre_[solved_[r]] + (step + Interval(-spread.hi, spread.hi));
  }
  return shift_.allFinite();
}

bool Krawczyk::contracts(const Box& box, double bound) {
  // If D r < bound r for a positive r, the spectral radius is below the bound (Collatz and Wielandt).
  radius_ = Vector::NullaryExpr(shift_.size(), [&](Index r) { return box[solved_[r]].width() + 1e-280; });
  for (int iteration = 0; iteration < 6; ++iteration) {
    scratch_.noalias() = defect_.lazyProduct(radius_);
    if ((scratch_.array() < bound * radius_.array()).all()) {
      return true;
    }
    radius_ = scratch_ + 0.05 * radius_;
  }
  return false;
}

bool Krawczyk::propose(const Box& box, Box& candidate) {
  if (!contracts(box, 0.5)) {
    return false;
  }
  // The fixed point of r = shift + D r, with room to spare, and never smaller than the box.
  radius_ = Vector::NullaryExpr(shift_.size(), [&](Index r) {
    const Interval& x = box[solved_[r]];
    return 0.51 * x.width() + 8 * epsilon * x.magnitude() + 1e-250;
  });
  for (int iteration = 0; iteration < 5; ++iteration) {
    scratch_.noalias() = defect_.lazyProduct(radius_);
    radius_ = radius_.cwiseMax(1.25 * (shift_ + scratch_));
  }
  candidate = box;
  for (Index r = 0; r < radius_.size(); ++r) {
    candidate[solved_[r]] = centre_[solved_[r]] + Interval(-radius_[r], radius_[r]);
  }
  return true;
}

bool Krawczyk::is_monotone(const Box& box, Index unknown) {
  return precondition(unknown) && contracts(box, 0.99);
}

Vector Krawczyk::influence(const Box& box) const {
  Vector total = Vector::Zero(std::ssize(unknowns_));
  for (const Index i : rows_) {
    const auto change = Vector::NullaryExpr(total.size(), [&](Index c) {
      return wide_.slope(i, unknowns_[c]).magnitude() * box[unknowns_[c]].width();
    });
    if (const double sum = change.sum(); sum > 0) {
      total += change / sum;
    }
  }
  return total;
}

}  // namespace arcfold
