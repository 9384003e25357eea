#pragma once

#include <functional>
#include <set>

#include "continuation/points/singularity.hpp"

namespace arcfold {

/// A diagram while it is being built: the result so far, and for each special point what it takes to
/// recognise it and to start further curves from it.
class DiagramBuilder {
 public:
  struct Entry {
    Vector place;  ///< u for a point of equilibria.
    Vector scale;
    double tolerance = 0.0;
    std::optional<Singularity> singularity{};  ///< Where the point could be refined.
  };

  explicit DiagramBuilder(Result begun) : result(std::move(begun)) {}

  /// The position of the point of this type at the entry's place. If it is new, `describe` reports it.
  std::size_t add(PointType type, Entry entry, const std::function<SpecialPoint()>& describe);

  /// The same for a refined singularity.
  std::size_t add(const Problem& problem, const Singularity& singularity);

  /// Adds a warning unless it is there already.
  void warn(const std::string& text);

  /// Adds a line to the account of the search, unless it is there already.
  void note(const std::string& text);

  /// Adds a branch that has some extent. Returns whether it has.
  bool add(Branch branch);

  /// Leaves the branch at this position out of the finished result, since another holds all of it.
  void withdraw(std::size_t branch) { withdrawn_.insert(branch); }

  /// The result, with its points in the order of the first parameter, a warning for each branch that is
  /// in doubt, and a mark on all that is unreachable.
  [[nodiscard]] Result finish(const Problem& problem) &&;

  Result result;
  std::vector<Entry> entries;  ///< In step with `result.points`.

 private:
  void warn_of_doubts(const Branch& branch);

  std::set<std::size_t> withdrawn_;
};

/// Whether a branch stopped for lack of means, so that more of it may exist.
[[nodiscard]] bool stops_short(const BranchEnd& end);

}  // namespace arcfold
