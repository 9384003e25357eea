#include "analysis/portraits/recorder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "analysis/portraits/course.hpp"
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
      : plot_box_(plot_box), request_(request), last_(request.start) {
    if (plot_box.excess(last_) <= 0) {
      open(request.origin);
      add_row(0, last_);
    }
  }

  /// Adds the last step up to `time`, with as many points as make it smooth.
  void add_step(Dynamics& dynamics, double time, const State& state, int depth = 0) {
    constexpr int most_halvings = 7;
    const double half = (time_ + time) / 2;
    const State middle = dynamics.state_at(half);
    const double chord = plot_box_.distance(last_, state);
    const bool in_sight = plot_box_.excess(middle) < chord;
    const bool coarse = chord > 0.1 || plot_box_.distance_to_segment(middle, last_, state) > sag;
    if (in_sight && coarse && depth < most_halvings) {
      add_step(dynamics, half, middle, depth + 1);
      add_step(dynamics, time, state, depth + 1);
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

  void add_row(double time, const State& state) {
    Table& columns = branches_.back().columns;
    columns[0].values.push_back(request_.backward ? 0.0 - time : time);
    for (std::size_t i = 0; i < state.size(); ++i) {
      columns[i + 1].values.push_back(std::clamp(state[i], plot_box_.box[i].lower, plot_box_.box[i].upper));
    }
  }

  /// Adds the point at which the chord from a state in the box to one outside it meets a face.
  void add_face(double inner_time, State inner, double outer_time, const State& outer) {
    double share = 1;
    for (std::size_t i = 0; i < inner.size(); ++i) {
      const double face = std::clamp(outer[i], plot_box_.box[i].lower, plot_box_.box[i].upper);
      share = face == outer[i] ? share : std::min(share, (face - inner[i]) / (outer[i] - inner[i]));
    }
    for (std::size_t i = 0; i < inner.size(); ++i) {
      inner[i] = std::lerp(inner[i], outer[i], share);
    }
    if (share > 0) {
      add_row(std::lerp(inner_time, outer_time, share), inner);
    }
  }

  void add_point(double time, const State& state) {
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

  void turn_towards(const State& state) {
    const auto [x, y] = plot_box_.pair;
    const double heading =
        std::atan2((state[y] - last_[y]) / plot_box_.width(y), (state[x] - last_[x]) / plot_box_.width(x));
    turning_ += std::abs(std::remainder(heading - heading_.value_or(heading), 2 * std::numbers::pi));
    heading_ = heading;
  }

  const PlotBox& plot_box_;
  const Request& request_;
  std::vector<Branch> branches_;
  bool is_open_ = false;
  double time_ = 0;
  State last_;
  std::optional<double> heading_;
  double turning_ = 0;
};

/// Any orbit can end at an attractor. A separatrix, or one in an invariant plane, can end at a saddle too.
std::optional<Fate> arrival(const Dynamics& dynamics, const Destinations& destinations,
                            const Request& request) {
  const auto fate = destinations.attractor_at(dynamics.state(), request.backward);
  const bool special = request.is_separatrix || dynamics.is_confined();
  return fate || !special ? fate : destinations.equilibrium_near(dynamics.state(), 1e-6);
}

BranchEnd record(Recorder& recorder, Dynamics& dynamics, const Destinations& destinations,
                 const Request& request) {
  const PlotBox& plot_box = destinations.plot_box();
  Course course(dynamics, plot_box, request.start, request.backward);
  for (int step = 0; step < most_steps; ++step) {
    if (!dynamics.proceed()) {
      return {"interrupted"};
    }
    if (!course.advance()) {
      return {"stalled"};
    }
    if (request.until && dynamics.time() >= *request.until) {
      recorder.add_step(dynamics, *request.until, dynamics.state_at(*request.until));
      return {"until"};
    }
    recorder.add_step(dynamics, dynamics.time(), dynamics.state());
    if (request.until) {
      continue;
    }
    if (const auto fate = arrival(dynamics, destinations, request)) {
      return end_at(*fate);
    }
    if (recorder.turns() > request.most_turns) {
      break;
    }
  }
  return {"limit"};
}

}  // namespace

BranchEnd end_at(const Fate& fate) {
  const char* const reason = fate.kind == Fate::Kind::cycle ? "cycle" : "equilibrium";
  return {reason, fmt::format("{} {}", reason, fate.position + 1)};
}

std::vector<Branch> draw(Dynamics& dynamics, const Destinations& destinations, const Request& request) {
  Recorder recorder(destinations.plot_box(), request);
  const BranchEnd end = record(recorder, dynamics, destinations, request);
  return std::move(recorder).finish(end);
}

}  // namespace arcfold::portraits
