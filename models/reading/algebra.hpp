#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/numbers/interval.hpp"
#include "models/reading/program.hpp"

namespace arcfold::reading {

/// Builds a model's graph, working out constants where no precision is lost. So index arithmetic and
/// switches that are settled in the file leave no kink in the equations.
class Algebra {
 public:
  enum class Dependence : std::uint8_t { none, parameters, trajectory };

  struct Estimate {
    double value = 0.0;  ///< At the parameters' defaults, and NaN if any part of it is not finite.
    Dependence dependence = Dependence::none;
  };

  explicit Algebra(Program& program) : program_(program), model_(program.model) {}

  NodeId operator()(Op op, NodeId a, NodeId b = no_node, NodeId c = no_node);
  NodeId number(double value) { return program_.number(value); }
  NodeId pi() { return model_.graph.pi(); }

  /// The model must by now hold each parameter that has a node.
  Estimate estimate(NodeId id);

 private:
  [[nodiscard]] Estimate estimate_next() const;
  Interval bounds(NodeId id);
  [[nodiscard]] std::optional<double> exact_result(Op op, NodeId a, NodeId b) const;
  std::optional<double> settled_jump(Op op, NodeId a);

  Program& program_;
  Definition& model_;
  std::vector<Estimate> estimates_;
  std::vector<Interval> bounds_;  ///< Unbounded for each formula that is not a constant.
};

}  // namespace arcfold::reading
