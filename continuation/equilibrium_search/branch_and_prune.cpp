#include <deque>

#include "continuation/equilibrium_search/krawczyk.hpp"
#include "continuation/equilibrium_search/root_errors.hpp"

namespace arcfold {
namespace {

/// A box is given up when all its sides are this small, relative to their scales. Rounding blurs a double
/// root over about a tenth of that.
constexpr double resolution = 1e-7;

/// A cut lies off centre, since solutions like to sit at round numbers.
constexpr double cut_share = 0.4871;

/// The search of one face.
class FaceSearch {
 public:
  enum class Outcome {
    settled,
    split,
    undecided,  ///< The box holds at most one solution, and no cut can tell whether that counts.
  };

  FaceSearch(const Problem& problem, const Face& face, const Box& region)
      : problem_(&problem), region_(&region), field_(problem, face), krawczyk_(problem, face) {}

  /// Shrinks the box, and settles it if it holds no solution or exactly one, which goes to `equilibria`.
  Outcome examine(Box& box, int depth, std::vector<FoundEquilibrium>& equilibria) {
    // Contraction fits the box to the curve, so a parametrising unknown that is stationary in it can look as
    // good as any.
    const int turn = depth > 10 && depth % 2 == 1 ? depth / 2 : 0;
    for (int round = 0; round < 8; ++round) {
      if (!krawczyk_.contract(box)) {
        return Outcome::settled;
      }
      is_lipschitz_ = krawczyk_.linearise(box);
      parametrising_ = is_lipschitz_ ? krawczyk_.best_parametrising(box, turn) : -1;
      if (!is_lipschitz_ || !krawczyk_.apply(box, parametrising_, image_)) {
        break;
      }
      Box shrunk = box;
      bool has_halved = false;
      for (const Index j : krawczyk_.unknowns()) {
        shrunk[j] = intersect(box[j], image_[j]);
        if (shrunk[j].is_empty()) {
          return Outcome::settled;
        }
        has_halved = has_halved || shrunk[j].width() < box[j].width() / 2;
      }
      influence_ = krawczyk_.influence(box);
      if (is_unique(box)) {
        if (parametrising_ < 0) {
          return record_root(box, equilibria);
        }
        if (record_arc(equilibria)) {
          return Outcome::settled;
        }
      }
      box = std::move(shrunk);
      if (!has_halved) {
        break;
      }
    }
    return Outcome::split;
  }

  /// The side to cut after `examine`, or -1 if the box is too small. Every third cut goes to the widest
  /// side, since a side with little influence on the equations may still blur their Jacobian. A `fine` search
  /// measures each side against its own values alone, and not against the region.
  [[nodiscard]] Index side_to_cut(const Box& box, int depth, bool fine) const {
    const auto& unknowns = krawczyk_.unknowns();
    const bool by_influence = is_lipschitz_ && depth % 3 != 2 && influence_.size() > 0;
    Index best = -1;
    double most = 0.0;
    for (Index c = 0; c < std::ssize(unknowns); ++c) {
      const Interval& side = box[unknowns[c]];
      const double share = side.width() / (fine ? side.magnitude() : scale(unknowns[c], side));
      const double merit = by_influence ? influence_[c] + 1e-3 * share : share;
      if ((fine || share > resolution) && side.width() > 1e-13 * side.magnitude() && merit > most) {
        most = merit;
        best = unknowns[c];
      }
    }
    return best;
  }

 private:
  [[nodiscard]] double scale(Index j, const Interval& side) const {
    const double width = (*region_)[j].width();
    return std::min(width, side.magnitude() + 1e-3 * width);
  }

  /// Tries boxes around the given one until Krawczyk's operator maps one into itself (Rump 1983).
  bool is_unique(const Box& box) {
    candidate_ = box;
    for (int attempt = 0; attempt < 3; ++attempt) {
      if (!krawczyk_.propose(Box(candidate_), candidate_) || !krawczyk_.linearise(candidate_) ||
          !krawczyk_.apply(candidate_, parametrising_, image_)) {
        return false;
      }
      if (std::ranges::all_of(krawczyk_.unknowns(), [this](Index j) {
            return j == parametrising_ || candidate_[j].has_inside(image_[j]);
          })) {
        return true;
      }
    }
    return false;
  }

  /// Iterates the operator on `image_` while that pays. Around a root it may start slowly, and then converges
  /// quadratically; around an arc it gains little after the first passes.
  void tighten() {
    const double gain = parametrising_ < 0 ? 0.999 : 0.9;
    Box next;
    bool shrinks = true;
    for (int pass = 0;
         pass < 60 && shrinks && krawczyk_.linearise(image_) && krawczyk_.apply(image_, parametrising_, next);
         ++pass) {
      shrinks = false;
      for (const Index j : krawczyk_.unknowns()) {
        next[j] = intersect(next[j], image_[j]);
        const double width = image_[j].width();
        shrinks = shrinks || (next[j].width() < gain * width &&
                              width > 16 * epsilon * image_[j].magnitude() + 1e-40 * scale(j, image_[j]));
      }
      image_ = next;
    }
  }

  [[nodiscard]] double slack(Index j, const Interval& side) const { return 1e-12 * scale(j, side); }

  [[nodiscard]] bool sticks_out(Index j, const Interval& side) const {
    return side.lo < (*region_)[j].lo - slack(j, side) || side.hi > (*region_)[j].hi + slack(j, side);
  }

  /// Newton's method from the middle of `image_`, with one unknown held at a value.
  std::optional<Vector> solve(Index held, double value) {
    Vector u = middle_of(image_);
    std::vector<Index> columns = krawczyk_.unknowns();
    if (std::erase(columns, held) > 0) {
      u[held] = value;
    }
    const auto& rows = field_.free();
    const Index m = std::ssize(rows);
    double length = infinity;
    for (int iteration = 0; iteration < 30 && length > 1e-14; ++iteration) {
      field_.linearise(u);
      const Lu<double> lu(Matrix::NullaryExpr(m, m, [&](Index r, Index c) {
        return field_.slope(rows[r], columns[c]) * problem_->scale(columns[c], u[columns[c]]);
      }));
      const Vector step = lu.solve(Vector::NullaryExpr(m, [&](Index r) { return field_.residual(rows[r]); }));
      for (Index c = 0; c < m; ++c) {
        u[columns[c]] -= step[c] * problem_->scale(columns[c], u[columns[c]]);
      }
      length = step.norm();
    }
    const auto is_held_within = [&](Index j) {
      return candidate_[j].contains(u[j]) ||
             std::abs(u[j] - candidate_[j].mid()) <= candidate_[j].width() / 2 + slack(j, u[j]);
    };
    return length < 1e-8 && std::ranges::all_of(krawczyk_.unknowns(), is_held_within) ? std::optional(u)
                                                                                      : std::nullopt;
  }

  [[nodiscard]] bool is_in_region(const Vector& u) const {
    return std::ranges::none_of(krawczyk_.unknowns(), [&](Index j) { return sticks_out(j, u[j]); });
  }

  /// Krawczyk's test has shown that the rates of the free states have values in `image_`, but not the others.
  bool is_domain_known() {
    return std::ssize(field_.free()) == problem_->states() || krawczyk_.is_domain_known(image_);
  }

  /// Records the one root of the candidate box, unless its enclosure shows that it lies outside the region.
  Outcome record_root(Box& box, std::vector<FoundEquilibrium>& equilibria) {
    tighten();
    if (!overlap(image_, *region_)) {
      return Outcome::settled;
    }
    Vector u = solve(-1, 0.0).value_or(middle_of(image_));
    bool is_wide = false;
    for (const Index j : krawczyk_.unknowns()) {
      u[j] = std::clamp(u[j], image_[j].lo, image_[j].hi);
      is_wide =
          is_wide || image_[j].width() > 1e-11 * (image_[j].contains(0.0) ? scale(j, 0.0) : std::abs(u[j]));
    }
    if (const auto precise = is_wide ? precise_root(*problem_, field_.face(), u, 12) : std::nullopt;
        precise && std::ranges::equal(image_, *precise, &Interval::contains)) {
      u = *precise;
    }
    const bool is_inside = is_in_region(u);
    if (is_inside && is_domain_known()) {
      equilibria.push_back({field_.face(), u, image_, candidate_});
      return Outcome::settled;
    }
    if (is_inside) {
      equilibria.push_back({field_.face(), u});
    }
    std::ranges::transform(image_, *region_, box.begin(), intersect);
    return Outcome::undecided;
  }

  /// Records a point on the part of the arc that lies in the region. That part is connected if the arc is
  /// monotone in every unknown in which it sticks out. Otherwise, or if no such point is found, the box must
  /// be cut further.
  bool record_arc(std::vector<FoundEquilibrium>& equilibria) {
    if (!is_domain_known()) {
      return false;
    }
    const auto sticks = [this](Index j) { return sticks_out(j, image_[j]); };
    std::vector<std::pair<Index, double>> trials{
        {parametrising_, image_[parametrising_].lo + 0.4721 * image_[parametrising_].width()}};
    if (std::ranges::any_of(krawczyk_.unknowns(), sticks)) {
      tighten();
      krawczyk_.linearise(image_);
      trials.insert(trials.end(), {{parametrising_, image_[parametrising_].lo},
                                   {parametrising_, image_[parametrising_].hi}});
      for (const Index j : krawczyk_.unknowns()) {
        if (!sticks(j)) {
          continue;
        }
        if (!krawczyk_.is_monotone(image_, j)) {
          return false;
        }
        for (const double bound : {(*region_)[j].lo, (*region_)[j].hi}) {
          if (image_[j].contains(bound)) {
            trials.emplace_back(j, bound);
          }
        }
      }
    }
    for (const auto& [held, value] : trials) {
      if (const auto u = solve(held, value); u && is_in_region(*u)) {
        equilibria.push_back({field_.face(), *u, image_, candidate_});
        return true;
      }
    }
    return false;
  }

  const Problem* problem_;
  const Box* region_;
  FaceField field_;
  Krawczyk krawczyk_;
  Box image_;
  Box candidate_;
  Vector influence_;
  Index parametrising_ = -1;
  bool is_lipschitz_ = false;
};

struct Task {
  std::size_t face;
  int depth;
  Box box;
};

constexpr std::size_t most_faces = 4096;

/// Examines and cuts the boxes of `tasks`, breadth first, so that a singular spot cannot use up the budget
/// of the rest. Returns those that are too small to cut. What the budget did not reach stays in `tasks`.
std::vector<Task> subdivide(const Problem& problem, std::vector<FaceSearch>& searches,
                            std::deque<Task>& tasks, long budget, bool fine, EquilibriumSearch& found) {
  std::vector<Task> smallest;
  for (long examined = 0; !tasks.empty() && examined < budget && problem.monitor().proceed("census");
       ++examined) {
    Task task = std::move(tasks.front());
    tasks.pop_front();
    FaceSearch& search = searches[task.face];
    const auto outcome = search.examine(task.box, task.depth, found.equilibria);
    if (outcome == FaceSearch::Outcome::undecided) {
      found.unresolved.push_back(std::move(task.box));
    }
    if (outcome != FaceSearch::Outcome::split) {
      continue;
    }
    const Index side = search.side_to_cut(task.box, task.depth++, fine);
    if (side < 0) {
      smallest.push_back(std::move(task));
      continue;
    }
    const double cut = task.box[side].lo + cut_share * task.box[side].width();
    tasks.push_back(task);
    tasks.back().box[side].hi = cut;
    task.box[side].lo = cut;
    tasks.push_back(std::move(task));
  }
  return smallest;
}

/// A box that is tiny beside the region can still hold several roots that doubles tell apart with ease, such
/// as 1 and 2 cells beside 1e12. So at fixed parameters the first few get a finer search of their own. Each
/// that is still not settled goes to the unresolved boxes.
void search_finely(const Problem& problem, std::vector<FaceSearch>& searches, std::vector<Task> smallest,
                   long budget, EquilibriumSearch& found) {
  constexpr long budget_of_each = 300;
  long left = problem.parameters() == 0 ? std::min(budget / 10, 12 * budget_of_each) : 0;
  for (Task& task : smallest) {
    std::deque<Task> parts{task};
    left -= budget_of_each;
    if (left < 0 || !subdivide(problem, searches, parts, budget_of_each, true, found).empty() ||
        !parts.empty()) {
      found.unresolved.push_back(std::move(task.box));
    }
  }
}

}  // namespace

EquilibriumSearch prove_faces(const Problem& problem, const std::vector<Face>& faces, const Box& region,
                              long budget) {
  const IeeeArithmetic arithmetic;
  EquilibriumSearch found;
  std::vector<FaceSearch> searches;
  std::deque<Task> tasks;
  for (const Face& face : faces) {
    Box box = region;
    for (Index i = 0; i < problem.states(); ++i) {
      box[i] = face[i] ? 0.0 : box[i];
    }
    tasks.push_back({searches.size(), 0, std::move(box)});
    searches.emplace_back(problem, face, region);
  }
  search_finely(problem, searches, subdivide(problem, searches, tasks, budget, false, found), budget, found);
  if (!found.unresolved.empty()) {
    found.notes.emplace_back(
        "The proof did not finish near points where the equations are singular, not smooth or lost in "
        "rounding, such as branch points.");
  }
  if (!tasks.empty() || faces.size() > most_faces) {
    found.notes.emplace_back("The interval search ran out of its budget.");
  }
  append(found.unresolved, list_of(tasks, &Task::box));
  found.complete = found.notes.empty();
  return found;
}

EquilibriumSearch prove_region(const Problem& problem, const Box& region, long budget) {
  return prove_faces(problem, faces_of(problem, most_faces + 1), region, budget);
}

}  // namespace arcfold
