#include <algorithm>

#include "continuation/problem/problem.hpp"
#include "core/graph/rewrite.hpp"
#include "core/model/names.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

bool start_depends_on_parameters(const Definition& model) {
  const auto is_parameter = [&](NodeId id) { return model.graph[id].op == Op::parameter; };
  return std::ranges::any_of(model.states, [&](const Definition::State& state) {
    return model.graph[state.initial].op != Op::constant &&
           std::ranges::any_of(subgraph(model.graph, state.initial), is_parameter);
  });
}

}  // namespace

Problem Problem::with(const std::vector<Assignment>& values) const {
  Problem changed = *this;
  append(changed.options_.set, values);
  const Definition& definition = model_.definition();
  const auto is_own = [&](const Assignment& each) { return has_parameter(definition, each.name); };
  if (parameters() == 0 && !has_running_time_ && kind_ != ModelKind::delay &&
      states() <= most_states::rebound && conservation_.size() == 0 && std::ranges::all_of(values, is_own) &&
      !start_depends_on_parameters(definition)) {
    changed.system_ = std::make_shared<const System>(system_->with(system_->model().with(values)));
    // Special values can make a model conserve what it otherwise does not. And the guards against negative
    // values that are dropped depend on which planes are invariant.
    const auto has_same_plane = [&](Index i) { return changed.system_->plane(i) == system_->plane(i); };
    if (std::ranges::all_of(positions_below(states()), has_same_plane) &&
        (!changed.system_->model().is_autonomous() ||
         Conservation(*changed.system_, starts_.front()).size() == 0)) {
      changed.monitor_ = std::make_shared<Monitor>(changed.options_);
      changed.set_region({});
      return changed;
    }
  }
  std::vector<Range> vary;
  for (Index i = states(); i < inputs(); ++i) {
    vary.push_back({names_[i], lower_[i], upper_[i]});
  }
  return {model_, changed.options_, vary, algebra_};
}

}  // namespace arcfold
