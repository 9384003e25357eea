#pragma once

#include "continuation/engine/curve.hpp"
#include "continuation/problem/problem.hpp"

namespace arcfold {

/// What curves of equilibria and of their special points share: u begins with the states and the varied
/// parameters, a row begins with the parameters and the states, and the branch ends where these leave the
/// problem's region.
class BoundedCurve : public Curve {
 public:
  explicit BoundedCurve(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Vector place_scale(const Vector& row) const override;
  BranchEnd reach_margin(Index k, Sample& sample) const override;

  /// Writes the place of u to the start of a row.
  void write_place(const Vector& u, Vector& row) const;

 protected:
  [[nodiscard]] std::vector<std::string> place_names() const;
  void write_margins(Sample& sample) const;

 private:
  [[nodiscard]] Index input_of(Index column) const {
    return (column + problem_.states()) % problem_.inputs();
  }

  const Problem& problem_;
};

}  // namespace arcfold
