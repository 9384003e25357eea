#include "continuation/trajectories/past.hpp"

#include <array>
#include <set>

#include "core/graph/rewrite.hpp"
#include "core/model/kinds.hpp"
#include "core/model/names.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// A polynomial of this degree is as accurate as the steps, whose order is 8 at most.
constexpr int degree = 8;

/// Two times that differ by less than this share of their size are one.
constexpr double same_time = 1e-13;

const std::array<double, degree + 1>& chebyshev_points() {
  static const auto points = [] {
    std::array<double, degree + 1> shares{};
    for (int j = 0; j <= degree; ++j) {
      shares.at(j) = (1 - std::cos(j * pi / degree)) / 2;
    }
    return shares;
  }();
  return points;
}

}  // namespace

Past::Past(const Model& delayed, const std::vector<NodeId>& histories, const Vector& start, double until)
    : time_runs_(!delayed.freezes_time()),
      model_(with_inputs(delayed, histories, start)),
      history_(model_, histories_, std::span(inputs_).last(1)) {
  find_kinks(until);
}

/// The last input is a new parameter for the time, so that there is one even if the model's own is frozen.
Model Past::with_inputs(const Model& delayed, const std::vector<NodeId>& histories, const Vector& start) {
  Definition equations = at_present_values(delayed);
  Graph& graph = equations.graph;
  const auto new_input = [&](const std::string& name) {
    inputs_.push_back(std::ssize(equations.parameters));
    equations.parameters.push_back({unused_name(equations, name + std::to_string(inputs_.size())), "", 1.0});
    return graph.parameter(inputs_.back());
  };
  std::vector<NodeId> replacements;
  for (const auto& [state, lag, place] : std::exchange(equations.delays, {})) {
    const double value = constant_value(graph, lag, delayed.parameters()).value_or(0.0).value();
    replacements.push_back(value > 0 ? new_input("_delayed") : graph.state(state));
    if (value > 0) {
      states_.push_back(state);
      lags_.push_back(value);
      histories_.push_back(histories[state] == no_node ? graph.constant(start[state]) : histories[state]);
    }
  }
  const NodeId time = new_input("_time");
  const auto with_time = [&](std::span<const NodeId> formulas) {
    return rewrite(
        graph, with_delayed_states(graph, formulas, replacements), [&](const Node& node, NodeId /*old*/) {
          return time_runs_ && node.op == Op::parameter && node.k == equations.time ? time : no_node;
        });
  };
  for (Definition::State& state : equations.states) {
    state.rate = with_time(std::array{std::exchange(state.written, no_node)}).front();
  }
  for (Definition::Output& output : equations.outputs) {
    output.formula = with_time(std::array{output.written}).front();
  }
  histories_ = with_time(histories_);
  return Model(std::move(equations));
}

/// With many lags the sums are too many. Those that are left out are of high order, and the control of the
/// error shortens the steps there if they matter.
void Past::find_kinks(double until) {
  constexpr std::size_t most_kinks = 2000;
  std::set<double> all;
  std::set<double> last{0.0};
  for (int order = 1; order <= degree && (order == 1 || last.size() * lags_.size() < most_kinks); ++order) {
    for (const double time : std::exchange(last, {})) {
      for (const double lag : lags_) {
        if (time + lag < until && all.insert(time + lag).second) {
          last.insert(time + lag);
        }
      }
    }
  }
  kinks_.assign(all.rbegin(), all.rend());
}

/// By the barycentric formula, whose weights at these points are +-1, and half that at the ends.
double Past::value_at(Index state, double time) const {
  const auto later = std::ranges::lower_bound(pieces_, time, {}, &Piece::to);
  const Piece& piece = later == pieces_.end() ? pieces_.back() : *later;
  const double share = (time - piece.from) / piece.length;
  double sum = 0.0;
  double weights = 0.0;
  for (int j = 0; j <= degree; ++j) {
    const double gap = share - chebyshev_points().at(j);
    const double weight =
        (j % 2 == 0 ? 1.0 : -1.0) * (j % degree == 0 ? 0.5 : 1.0) / (gap == 0 ? 1e-100 : gap);
    sum += weight * piece.values(state, j);
    weights += weight;
  }
  return piece.signs[state] == 0 ? sum / weights : piece.signs[state] * std::exp(sum / weights);
}

/// The start value may differ from the end of the history. A whole step therefore looks at one or the other.
void Past::write_inputs(double time, double* inputs) {
  for (std::size_t d = 0; d < lags_.size(); ++d) {
    if (began_ < lags_[d] * (1 - 10 * same_time)) {
      std::vector<double> u(model_.definition().states.size() + 1, std::min(time - lags_[d], 0.0));
      inputs[d] = history_(u)[d];
    } else {
      inputs[d] = value_at(states_[d], time - lags_[d]);
    }
  }
}

Outcome<> Past::step(Integrator& integrator) {
  began_ = integrator.time();
  bool is_at_kink = false;
  for (; !kinks_.empty() && kinks_.back() <= began_ * (1 + same_time); kinks_.pop_back()) {
    is_at_kink = is_at_kink || std::ranges::count(lags_, kinks_.back()) > 0;
  }
  if (is_at_kink) {
    integrator.start(Vector(integrator.state()), began_);
  }
  const double furthest = lags_.empty() ? infinity : began_ + std::ranges::min(lags_);
  const bool meets_kink = !kinks_.empty() && kinks_.back() <= furthest * (1 + 100 * same_time);
  Outcome<> taken = integrator.step(meets_kink ? kinks_.back() : furthest);
  if (taken && integrator.time() > began_ && !lags_.empty()) {
    remember(integrator);
  }
  return taken;
}

void Past::forget_after(double time) {
  if (!pieces_.empty()) {
    pieces_.back().to = std::min(pieces_.back().to, time);
  }
}

void Past::remember(Integrator& integrator) {
  const Index n = std::ssize(model_.definition().states);
  const LogTransform& transform = integrator.transform();
  Piece piece{began_, integrator.time(), integrator.time() - began_, Matrix(n, degree + 1),
              Vector::NullaryExpr(
                  n, [&](Index i) { return transform.is_logarithmic(i) ? transform.state(i, 0.0) : 0.0; })};
  for (int j = 0; j <= degree; ++j) {
    piece.values.col(j) =
        integrator.coordinates_at(std::lerp(piece.from, piece.to, chebyshev_points().at(j))).head(n);
  }
  pieces_.push_back(std::move(piece));
  while (pieces_.front().to < began_ - 1.001 * std::ranges::max(lags_)) {
    pieces_.pop_front();
  }
}

}  // namespace arcfold
