#include "analysis/portraits/recorder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "results/lookup.hpp"

namespace arcfold::portraits {
namespace {

constexpr int most_steps = 20'000;

/// The greatest gap between an orbit and its chords, in widths of the box.
constexpr double sag = 2e-4;

/// Collects the points of an orbit into branches, and cuts them at the faces of the box.
class Recorder {
 public:
  Recorder(const PlotBox& plot_box, const Request& request)
      : plot_box_(plot_box), widths_(plot_box.widths()), request_(request), last_(request.start) {
    if (plot_box.excess(last_) <= 0) {
      open(request.origin);
      add_row(0, last_);
    }
  }

  /// Adds the last step up to `time`, with as many points as make it smooth.
  void add_step(Integrator& integrator, double time, const Vector& state, int depth = 0) {
    constexpr int most_halvings = 7;
    const double half = (time_ + time) / 2;
    const Vector middle = integrator.state_at(half);
    const double chord = (state - last_).cwiseQuotient(widths_).norm();
    const bool in_sight = plot_box_.excess(middle) < chord;
    const bool coarse = chord > 0.1 || distance_to_segment(middle, last_, state, widths_) > sag;
    if (in_sight && coarse && depth < most_halvings) {
      add_step(integrator, half, middle, depth + 1);
      add_step(integrator, time, state, depth + 1);
    } else {
      add_point(time, state);
    }
  }

  /// How often the line has turned right round.
  [[nodiscard]] double turns() const { return turning_ / (2 * std::numbers::pi); }

  /// The branches, with their rows in the order of time.
  [[nodiscard]] std::vector<Branch> finish(const BranchEnd& end) && {
    if (is_open_) {
      branches_.back().ends[1] = end;
    }
    std::erase_if(branches_, [](const Branch& branch) { return branch.columns[0].values.size() < 2; });
    for (Branch& branch : branches_) {
      if (request_.backward) {
        std::ranges::reverse(branch.ends);
        std::ranges::for_each(branch.columns, std::ranges::reverse, &Column::values);
      }
    }
    return std::move(branches_);
  }

 private:
  void open(const BranchEnd& end) {
    Branch& branch = branches_.emplace_back(Branch{.kind = request_.kind, .ends = {end, BranchEnd{"box"}}});
    for (const Range& range : plot_box_.box) {
      branch.columns.push_back({range.name});
    }
    prepend_time(branch.columns);
    is_open_ = true;
  }

  void add_row(double time, const Vector& state) {
    Table& columns = branches_.back().columns;
    columns[0].values.push_back(request_.backward ? 0.0 - time : time);
    for (Index i = 0; i < state.size(); ++i) {
      columns[i + 1].values.push_back(std::clamp(state[i], plot_box_.box[i].lower, plot_box_.box[i].upper));
    }
  }

  /// Adds the point at which the chord from a state in the box to one outside it meets a face.
  void add_face(double inner_time, Vector inner, double outer_time, const Vector& outer) {
    double share = 1;
    for (Index i = 0; i < inner.size(); ++i) {
      const double face = std::clamp(outer[i], plot_box_.box[i].lower, plot_box_.box[i].upper);
      share = face == outer[i] ? share : std::min(share, (face - inner[i]) / (outer[i] - inner[i]));
    }
    for (Index i = 0; i < inner.size(); ++i) {
      inner[i] = std::lerp(inner[i], outer[i], share);
    }
    if (share > 0) {
      add_row(std::lerp(inner_time, outer_time, share), inner);
    }
  }

  void add_point(double time, const Vector& state) {
    const bool inside = plot_box_.excess(state) <= 0;
    if (inside && !is_open_) {
      open({"box"});
      add_face(time, state, time_, last_);
    } else if (!inside && is_open_) {
      add_face(time_, last_, time, state);
      is_open_ = false;
    }
    if (inside) {
      add_row(time, state);
    }
    turn_towards(state);
    time_ = time;
    last_ = state;
  }

  void turn_towards(const Vector& state) {
    if ((state - last_).cwiseQuotient(widths_).norm() < 1e-7) {
      return;  // So short a chord may point anywhere, as along a jump in the rates.
    }
    const auto [x, y] = plot_box_.pair;
    const double heading =
        std::atan2((state[y] - last_[y]) / plot_box_.width(y), (state[x] - last_[x]) / plot_box_.width(x));
    turning_ += std::abs(std::remainder(heading - heading_.value_or(heading), 2 * std::numbers::pi));
    heading_ = heading;
  }

  const PlotBox& plot_box_;
  Vector widths_;
  const Request& request_;
  std::vector<Branch> branches_;
  bool is_open_ = false;
  double time_ = 0;
  Vector last_;
  std::optional<double> heading_;
  double turning_ = 0;
};

/// Any orbit can end at an attractor. A separatrix, one in an invariant plane, or one that has come to rest
/// can end at a saddle too.
std::optional<LimitSet> arrival(const Integrator& integrator, const KnownLimitSets& known,
                                const Request& request, bool is_at_rest) {
  bool may_end_at_saddle = request.is_separatrix || is_at_rest;
  for (Index i = 0; i < request.start.size(); ++i) {
    may_end_at_saddle = may_end_at_saddle || integrator.transform().is_pinned(i);
  }
  const auto end = known.attractor_at(integrator.state(), request.backward);
  return end || !may_end_at_saddle ? end : known.equilibrium_near(integrator.state(), 1e-6);
}

BranchEnd record(Recorder& recorder, const Dynamics& dynamics, const PlotBox& plot_box,
                 const KnownLimitSets& known, const Request& request) {
  Trajectory trajectory = dynamics.trajectory(plot_box, request.backward);
  Integrator& integrator = trajectory.integrator();
  trajectory.start(request.start);
  for (int step = 0; step < most_steps; ++step) {
    const double before = integrator.time();
    const std::optional<LimitSet> end = trajectory.advance();
    if (request.until && integrator.time() >= *request.until) {
      recorder.add_step(integrator, *request.until, integrator.state_at(*request.until));
      return {"until"};
    }
    if (integrator.time() > before && integrator.state().allFinite()) {
      recorder.add_step(integrator, integrator.time(), integrator.state());
    }
    const bool is_at_rest = end && end->kind == LimitSet::Kind::equilibrium;
    if (const auto reached = request.until ? std::nullopt : arrival(integrator, known, request, is_at_rest)) {
      return end_at(*reached);
    }
    if (end && !(is_at_rest && request.until)) {
      dynamics.doubt_if_failed(*end, request.start);
      return {dynamics.problem().monitor().stopped() ? "interrupted" : "stalled"};
    }
    if (!request.until && recorder.turns() > request.most_turns) {
      break;
    }
  }
  return {"limit"};
}

}  // namespace

BranchEnd end_at(const LimitSet& end) {
  const char* const reason = end.kind == LimitSet::Kind::cycle ? "cycle" : "equilibrium";
  return {reason, fmt::format("{} {}", reason, end.position.value_or(0) + 1)};
}

std::vector<Branch> draw(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known,
                         const Request& request) {
  Recorder recorder(plot_box, request);
  const BranchEnd end = record(recorder, dynamics, plot_box, known, request);
  return std::move(recorder).finish(end);
}

}  // namespace arcfold::portraits
