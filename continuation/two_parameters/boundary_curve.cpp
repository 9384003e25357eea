// The curves along which an equilibrium leaves the box, grows without bound, or enters a point at which the
// rates have no value. The count of equilibria changes across them, without any bifurcation.

#include "continuation/two_parameters/condition_curve.hpp"
#include "continuation/two_parameters/slice.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// The value at which one state is held.
struct Held {
  Index state = 0;
  double value = 0.0;
  /// The states that vanish at a singular point. The curve keeps just beside that, and measures them by their
  /// own sizes. Empty at any other boundary.
  std::vector<Index> vanishing{};
};

class BoundaryCurve final : public ConditionCurve {
 public:
  BoundaryCurve(const Problem& problem, const Face& face, Held held)
      : ConditionCurve(problem, face), held_(std::move(held)) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<BoundaryCurve>(problem, face(), held_);
  }
  [[nodiscard]] std::string_view kind() const override { return label(BranchKind::boundary); }

 private:
  double condition(const Vector& u) override { return u[held_.state] - held_.value; }

  [[nodiscard]] Vector scale(const Vector& u) const override {
    Vector scales = problem().scale(u);
    for (const Index i : held_.vanishing) {
      scales[i] =
          std::min(scales[i], 4 * std::abs(u[i]) + 4 * std::abs(held_.value) * problem().typical()[i] /
                                                       problem().typical()[held_.state]);
    }
    return scales;
  }

  /// Beside a singular point, the curve ends where the direction from that point comes to lie in a plane.
  void evaluate(Sample& sample, Detail detail) override {
    ConditionCurve::evaluate(sample, detail);
    const Vector shares = sample.u.cwiseQuotient(problem().typical()).cwiseAbs();
    for (const Index i : held_.vanishing) {
      sample.margins[own_margin] =
          std::min(sample.margins[own_margin], 1 - std::abs(std::log10(shares[i] / shares[held_.state])) / 4);
    }
  }

  End end_at_margin(Index k, Sample& sample) const override {
    return k == own_margin
               ? End::at(PointType::branch_point, "the equilibrium comes to lie in an invariant plane")
               : BoundedCurve::end_at_margin(k, sample);
  }

  Held held_;
};

/// The rows of a branch of a slice, as points u of the plane.
std::vector<Vector> rows_of(const Problem& plane, const Slice& slice, const Branch& branch) {
  const Index n = plane.states();
  return list_of(positions_below(std::ssize(branch.columns.front().values)), [&](Index row) {
    Vector u(n + 2);
    u << Vector::NullaryExpr(n, [&](Index i) { return branch.columns[i + 1].values[row]; }),
        slice.parameters(branch.columns.front().values[row]);
    return u;
  });
}

/// How the branch ceases to count between the row `inside` and the next, unless that is no boundary.
std::optional<Held> held_at_exit(const Problem& plane, const Vector& inside, const Vector& outside,
                                 bool is_unbounded) {
  const Index n = plane.states();
  const Vector& typical = plane.typical();
  if (Index i = 0; is_unbounded) {
    outside.cwiseQuotient(typical).head(n).cwiseAbs().maxCoeff(&i);
    return Held{i, std::copysign(1e4 * typical[i], outside[i])};
  }
  const auto vanishing = positions_where(n, [&](Index i) {
    return inside[i] != 0 && plane.system().plane(i) != Plane::crossed &&
           (inside[i] * outside[i] <= 0 || std::abs(outside[i]) < 1e-5 * typical[i]);
  });
  Vector corner = outside;
  corner(vanishing).setZero();
  if (!vanishing.empty()) {
    const Index i = vanishing.front();
    const bool is_singular = !Field<double>(plane.system().plain()).jacobian(corner).allFinite();
    return is_singular ? std::optional(Held{i, std::copysign(1e-7 * typical[i], inside[i]), vanishing})
                       : std::nullopt;
  }
  for (Index i = 0; i < n; ++i) {
    if (inside[i] != outside[i] && plane.margin(i, outside[i]) < 1e-6) {
      return Held{i, plane.nearer_bound(i, outside[i])};
    }
  }
  return std::nullopt;
}

/// Adds the seed of the boundary that lies between the row `inside` and the next, if there is one.
void add_exit(const Problem& plane, const std::vector<Vector>& rows, Index inside, Index outward,
              bool is_unbounded, std::vector<Seed>& seeds) {
  const auto held = held_at_exit(plane, rows[inside], rows[inside + outward], is_unbounded);
  if (!held) {
    return;
  }
  // The level may lie some rows before the exit.
  const auto excess = [&](Index row) { return rows[row][held->state] - held->value; };
  Index row = inside;
  while (excess(row) * excess(row + outward) > 0 && row - outward >= 0 && row - outward < std::ssize(rows)) {
    row -= outward;
  }
  row = excess(row) * excess(row + outward) > 0 ? inside : row;
  Vector u =
      rows[row] + excess(row) / (excess(row) - excess(row + outward)) * (rows[row + outward] - rows[row]);
  const Face face = plane.snap_to_invariant_planes(u, 0.0);
  // Where a parameter's range ends at a singular value, such as a capacity of 0, the boundary is that side.
  const Index n = plane.states();
  const Index free = rows.front()[n] == rows.back()[n] ? n + 1 : n;
  if (std::abs(u[free] - plane.nearer_bound(free, u[free])) > 1e-3 * (plane.upper() - plane.lower())[free]) {
    seeds.push_back({[&plane, face, held = *held, u] {
                       return start_near(std::make_shared<BoundaryCurve>(plane, face, held), u, 1.0);
                     },
                     explanation(plane, DoubtCode::curve_not_started,
                                 "the boundary could not be started where an equilibrium ends", u)});
  }
}

}  // namespace

std::vector<Seed> seeds_of_boundaries(const Problem& problem, const Slice& slice) {
  std::vector<Seed> seeds;
  Reachability reach(slice.problem);
  for (const Branch& branch : slice.diagram.result.branches) {
    const std::vector<Vector> rows = rows_of(problem, slice, branch);
    const std::vector<double> excluded = reach.excluded_rows(branch);
    const Index last = std::ssize(rows) - 1;
    for (Index row = 0; row <= last; ++row) {
      for (const Index outward : {-1, 1}) {
        const Index next = row + outward;
        const auto is_branch_point = [&](const Mark& mark) {
          return slice.diagram.result.points[mark.point].type == PointType::branch_point &&
                 (std::cmp_equal(mark.row, row) || std::cmp_equal(mark.row, next));
        };
        if (next < 0 || next > last || excluded[row] != 0 ||
            std::ranges::any_of(branch.marks, is_branch_point)) {
          continue;
        }
        const EndReason end = next == (outward < 0 ? 0 : last)
                                  ? reason_of(branch.ends.at(outward < 0 ? 0 : 1))
                                  : EndReason::other;
        if (excluded[next] != 0 || end == EndReason::box || end == EndReason::unbounded || stops_short(end)) {
          add_exit(problem, rows, row, outward, end == EndReason::unbounded, seeds);
        }
      }
    }
  }
  return seeds;
}

}  // namespace arcfold
