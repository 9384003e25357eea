#pragma once

#include "continuation/collocation/condensation.hpp"
#include "continuation/problem/problem.hpp"
#include "core/field/log_transform.hpp"

namespace arcfold {

/// The places at which an orbit crosses a kink or a jump of the rates.
///
/// A polynomial cannot follow the orbit through such a place. So each interval that holds one is cut there
/// into pieces, with a collocation step of their own, and its maps are made from theirs. If a change d of the
/// orbit delays the crossing of s(x) = 0 by tau = -s'd / s'f-, it leaves as d + (f- - f+) tau, where f- and
/// f+ are the rates before and after. That is the saltation matrix. The full order is then kept on any mesh.
///
/// A pair of crossings within one interval is not seen, and neither is motion that slides along a jump. The
/// estimate of the error then shows them.
class Crossings {
 public:
  Crossings(const Problem& problem, const LogTransform& transform);

  /// Whether the crossings of this problem are located. Those of a callback or a long table are not.
  [[nodiscard]] static bool are_located(const Problem& problem);

  /// Cuts the intervals of the orbit u that hold a crossing. All that follows needs this first.
  void find(const Mesh& mesh, const Vector& u, bool is_periodic);

  /// The intervals that were cut.
  [[nodiscard]] std::vector<Index> intervals() const { return list_of(cuts_, &Cut::interval); }
  [[nodiscard]] bool is_empty() const { return cuts_.empty(); }

  /// Puts their maps in the place of those that take the rates to be smooth.
  void replace_maps(const Mesh& mesh, const Vector& u, Condensation& condensed);

  /// The same orbit on a mesh that also has a point on each crossing.
  [[nodiscard]] Orbit aligned(const Mesh& mesh, const Vector& u) const;

 private:
  /// One collocation step, over which the rates are smooth.
  struct Piece {
    double begin;  ///< As a phase.
    double width;
    Matrix values;  ///< At its start and its stages.
    Vector end;
    /// These describe the crossing at its end, if there is one: s' by the states and the parameters, f- and
    /// f+.
    ///@{
    Vector normal{};
    Vector before{};
    Vector after{};
    ///@}
  };

  struct Cut {
    Index interval;
    Vector next;  ///< The mesh point at which it ends.
    std::vector<Piece> pieces{};
  };

  [[nodiscard]] Vector switches(const Vector& x);
  [[nodiscard]] Vector switch_gradient(const Vector& x, Index k) const;
  [[nodiscard]] Vector with_parameters(const Vector& states) const;
  void linearise_stages(const Matrix& values, double duration);
  [[nodiscard]] std::optional<Piece> step(const Vector& from, const Vector& rates, double begin, double width,
                                          std::optional<Index> crossing);
  bool cut(Cut& cut, Vector from, double begin, double end);

  const Problem& problem_;
  LogTransform transform_;
  Field<double> field_;
  bool is_active_;
  std::vector<double> slots_;
  Vector parameters_;
  double period_ = 0.0;
  std::vector<Cut> cuts_;

  // At the stages of the piece that was linearised last.
  Matrix rates_;
  std::array<Matrix, GaussScheme::stages> jacobians_;
  Matrix stage_matrix_;  ///< I - h T a (x) f_x.
};

/// Whether collocation keeps its order, since the rates are smooth or their kinks are located.
[[nodiscard]] inline bool has_full_order(const Problem& problem) {
  return problem.system().is_smooth() || Crossings::are_located(problem);
}

}  // namespace arcfold
