#pragma once

#include <deque>
#include <map>
#include <set>

#include "continuation/cycles/births.hpp"
#include "continuation/cycles/cycle_family.hpp"
#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/tabulate.hpp"

namespace arcfold {

/// The families of cycles in a one-parameter diagram. Each is traced once, however it is reached.
class CycleFamilies {
 public:
  /// A special point of cycles, with its orbit.
  struct SpecialCycle {
    PointType type;
    std::size_t point;
    TransformedOrbit cycle;
    Vector tangent;
    int generation;
  };

  CycleFamilies(const Problem& problem, DiagramBuilder& builder) : problem_(problem), builder_(builder) {}

  /// Traces the family of the Hopf point at this position in the atlas, unless one has ended there.
  void trace_from_hopf(std::size_t point);
  void trace_from_hopf_points();

  /// Traces the family through an approximate cycle, if it is new.
  void trace_through(TransformedOrbit guess);

  /// Traces the families that start at the period doublings and branch points found so far, and at theirs
  /// in turn, to the depth in the budget.
  void switch_families();

  [[nodiscard]] const std::vector<SpecialCycle>& special_cycles() const { return special_; }

  /// The cycles of all families at one value of the parameter.
  [[nodiscard]] std::vector<TransformedOrbit> cycles_at(double value);

 private:
  struct InChart {
    InChart(const Problem& problem, const LogTransform& transform) : curve(problem, transform) {}
    CycleFamily curve;
    std::vector<Path> paths;
    std::map<std::size_t, std::size_t> cut_short;  ///< From each path that stops short to its branch.
  };

  /// A family's first point, and the row that stands for it.
  struct Origin {
    std::size_t point;
    Sample sample;
  };

  /// Where a family is to be traced from.
  struct Beginning {
    LogTransform transform;
    Sample start;
    std::optional<Origin> origin{};
    int generation = 0;
  };

  /// A family as a task has traced it, before anything is entered in the atlas.
  struct Traced {
    Trace trace;
    std::vector<Event> events{};
    bool is_vertical = false;
    bool ran_out = false;  ///< Of effort, while its events were located.
  };

  InChart& in_chart(const LogTransform& transform);
  void add_beginning_at_hopf(std::size_t point, std::vector<Beginning>& beginnings);
  void add_beginnings_on(const SpecialCycle& parent, std::vector<Beginning>& beginnings);
  [[nodiscard]] bool is_traced(const Beginning& beginning);
  void follow(std::vector<Beginning> beginnings);
  void enter(const Beginning& beginning, Traced& traced);
  void mark_events(CycleFamily& curve, Traced& traced, int generation,
                   std::vector<SpecialPointOnPath>& landmarks);
  std::size_t add_cycle_point(CycleFamily& curve, PointType type, const Sample& sample, double tolerance,
                              int generation);
  void close_end(CycleFamily& curve, Trace& traced, Index side, std::vector<SpecialPointOnPath>& landmarks);
  std::optional<SpecialPointOnPath> close_at_hopf(CycleFamily& curve, const Sample& last);
  std::optional<SpecialPointOnPath> close_at_long_period(CycleFamily& curve, const Sample& before,
                                                         const Sample& last, bool is_sure);

  const Problem& problem_;
  DiagramBuilder& builder_;
  std::deque<InChart> charts_;
  std::vector<SpecialCycle> special_;
  std::set<std::size_t> spent_;  ///< Points whose family has been traced.
  std::size_t switched_ = 0;
};

/// Gives a branch of cycles a coarse orbit for each row, for pictures.
void add_coarse_orbit(CycleCurve& curve, const Sample& sample, Branch& branch);

}  // namespace arcfold
