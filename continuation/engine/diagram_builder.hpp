#pragma once

#include <functional>
#include <set>

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// A diagram while it is being built: the result so far, and for each special point what it takes to
/// recognise it and to start further curves from it.
class DiagramBuilder {
 public:
  struct Entry : PointIdentity {
    /// How many switches from one branch to another led to the branch on which it was first found.
    int generation = 0;
  };

  explicit DiagramBuilder(Result begun = {}) : result(std::move(begun)) {}

  /// The position of a special point, if it is known.
  [[nodiscard]] std::optional<std::size_t> find(const SpecialPoint& point,
                                                const PointIdentity& identity) const;
  /// Adds a special point unless it is known, and returns its position. Of two reports, the more accurate is
  /// kept.
  std::size_t add(SpecialPoint point, PointIdentity identity, int generation = 0);
  /// Adds a branch, and returns its position.
  std::size_t add(Branch branch);
  /// Leaves the branch at this position out of the finished result, since another holds all of it.
  void withdraw(std::size_t branch) { withdrawn_.insert(branch); }
  [[nodiscard]] bool is_withdrawn(std::size_t branch) const { return withdrawn_.contains(branch); }
  /// Adds a line to the account of the search, unless it is there already.
  void note(const std::string& text);

  /// Calls `on_progress`. Adding a branch does so too.
  void announce_progress() const {
    if (on_progress) {
      on_progress(*this);
    }
  }

  /// The result, with its points in the order of the first parameter.
  [[nodiscard]] Result finish() &&;

  Result result;
  std::vector<Entry> entries;  ///< In step with `result.points`.
  /// If given, it sees each state that is worth keeping.
  std::function<void(const DiagramBuilder&)> on_progress;

 private:
  std::set<std::size_t, std::greater<>> withdrawn_;
};

}  // namespace arcfold
