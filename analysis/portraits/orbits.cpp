#include <algorithm>
#include <cmath>
#include <iterator>

#include <fmt/core.h>

#include "analysis/portraits/curves.hpp"
#include "results/lookup.hpp"
#include "support/constants.hpp"

namespace arcfold::portraits {
namespace {

constexpr int most_steps = 20'000;

/// The greatest gap between an orbit and its chords, in widths of the box.
constexpr double sag = 2e-4;

/// An orbit to draw.
struct Request {
  const char* kind;
  Vector start;
  BranchEnd origin;
  bool backward = false;
  int most_turns = 0;
  std::optional<double> until{};
  bool is_separatrix = false;
};

/// The end of a branch at a known equilibrium, cycle or extinction.
BranchEnd end_at(const LimitSet& end) {
  const char* reason = end.kind == LimitSet::Kind::cycle ? "cycle" : "equilibrium";
  reason = end.kind == LimitSet::Kind::extinction ? "extinction" : reason;
  return {reason, fmt::format("{} {}", reason, end.position.value_or(0) + 1)};
}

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
  [[nodiscard]] double turns() const { return turning_ / (2 * pi); }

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
    turning_ += std::abs(std::remainder(heading - heading_.value_or(heading), 2 * pi));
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
      if (const auto lost = request.backward ? std::nullopt : known.extinction_at(integrator.state(), 1e-6)) {
        return end_at(*lost);
      }
      if (is_at_rest) {
        // An orbit with another value of a conserved total has equilibria of its own.
        return {"stalled", "it comes to rest"};
      }
      dynamics.doubt_if_failed(*end, request.start);
      return {dynamics.problem().monitor().stopped() ? "interrupted" : "stalled"};
    }
    if (!request.until && recorder.turns() > request.most_turns) {
      break;
    }
  }
  return {"limit"};
}

/// Follows the orbit, and gives one branch for each of its stays in the box.
std::vector<Branch> draw(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known,
                         const Request& request) {
  Recorder recorder(plot_box, request);
  const BranchEnd end = record(recorder, dynamics, plot_box, known, request);
  return std::move(recorder).finish(end);
}

/// A step from an equilibrium along an eigenvector. Rounding must not lift it off an invariant plane.
Vector displaced(const PlotBox& plot_box, Vector state, const Vector& direction, double length) {
  for (Index i = 0; i < state.size(); ++i) {
    state[i] += std::abs(direction[i]) > 1e-12 * plot_box.width(i) ? length * direction[i] : 0.0;
  }
  return state;
}

/// An orbit that leaves an equilibrium, in forward or in backward time.
struct Departure {
  Vector start;
  bool backward;
};

void add_manifold(std::vector<Departure>& found, const Dynamics& dynamics, const PlotBox& plot_box,
                  const Vector& point, double eigenvalue) {
  const Vector direction = dynamics.mode(plot_box, point, eigenvalue).right;
  for (const double length : {-1e-5, 1e-5}) {
    found.push_back({displaced(plot_box, point, direction, length), eigenvalue < 0});
  }
}

/// The centre manifold is a separatrix on a side where its drift opposes the other eigenvalue.
void add_centre_manifold(std::vector<Departure>& found, Dynamics& dynamics, const PlotBox& plot_box,
                         const Vector& point, double other_eigenvalue) {
  const Mode mode = dynamics.mode(plot_box, point, 0);
  for (const double length : {-2e-3, 2e-3}) {
    const Vector start = displaced(plot_box, point, mode.right, length);
    const double outwards = length * dynamics.rates(start).dot(mode.left);
    if (outwards * other_eigenvalue < 0) {
      found.push_back({start, outwards < 0});
    }
  }
}

std::vector<Departure> departures(Dynamics& dynamics, const PlotBox& plot_box,
                                  const Equilibrium& equilibrium) {
  const Spectrum& spectrum = equilibrium.eigenvalues;
  const Vector point = state_of(equilibrium.state);
  std::vector<Departure> found;
  if (kind_of(equilibrium) == EquilibriumKind::saddle) {
    if (spectrum[1].real() < 0) {
      add_manifold(found, dynamics, plot_box, point, spectrum.front().real());
    }
    if (spectrum[spectrum.size() - 2].real() > 0) {
      add_manifold(found, dynamics, plot_box, point, spectrum.back().real());
    }
  } else if (kind_of(equilibrium) == EquilibriumKind::nonhyperbolic && spectrum.size() == 2) {
    const auto [weak, strong] = std::ranges::minmax(spectrum, {}, [](auto z) { return std::abs(z); });
    if (std::abs(weak) < 1e-6 * std::abs(strong)) {
      add_manifold(found, dynamics, plot_box, point, strong.real());
      add_centre_manifold(found, dynamics, plot_box, point, strong.real());
    }
  }
  return found;
}

}  // namespace

std::vector<Branch> trajectory(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known,
                               const Vector& start, std::optional<double> until) {
  if (known.equilibrium_near(start, 1e-14)) {
    return {};
  }
  // A planar spiral shows its course in a few turns, but a strange attractor does not.
  const int most_turns = start.size() == 2 ? 12 : 60;
  return draw(
      dynamics, plot_box, known,
      {.kind = "trajectory", .start = start, .origin = {"start"}, .most_turns = most_turns, .until = until});
}

std::vector<Branch> separatrices(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known) {
  std::vector<Branch> branches;
  for (std::size_t k = 0;
       k < known.result().equilibria.size() && dynamics.problem().monitor().proceed("portrait"); ++k) {
    for (const auto& [start, backward] : departures(dynamics, plot_box, known.result().equilibria[k])) {
      if (plot_box.excess(start) <= 0) {
        const Request request{.kind = backward ? "stable_manifold" : "unstable_manifold",
                              .start = start,
                              .origin = end_at({LimitSet::Kind::equilibrium, k}),
                              .backward = backward,
                              .most_turns = 4,
                              .is_separatrix = true};
        std::ranges::move(draw(dynamics, plot_box, known, request), std::back_inserter(branches));
      }
    }
  }
  return branches;
}

}  // namespace arcfold::portraits
