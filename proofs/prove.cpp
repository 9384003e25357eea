#include "proofs/prove.hpp"

#include <map>

#include <fmt/core.h>

#include "core/parallel/in_order.hpp"
#include "proofs/algebra/roots.hpp"
#include "proofs/plane/global_stability.hpp"
#include "proofs/points/special_points.hpp"
#include "results/lookup.hpp"
#include "results/text/words.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// The steps of the integrator that one proof may take, which is about 20 seconds in the plane.
constexpr double usual_steps = 120'000;

/// Dense interval matrices make a larger model too slow.
constexpr Index most_states = 200;
constexpr Index most_states_on_cycle = 30;

Vector vector_of(const Values& values) {
  return Vector::NullaryExpr(std::ssize(values), [&](Index i) { return values[i].value; });
}

/// The shortest decimal of a double may lie on either side of it. So the bounds move out by one more double,
/// and hold as they are printed too.
Range printable_range(const std::string& name, const Interval& x) {
  const auto moved = [](double bound, double toward) {
    return bound == 0 ? 0.0 : std::nextafter(bound, toward);
  };
  return {name, moved(x.lo, -infinity), moved(x.hi, infinity)};
}

std::vector<Range> state_bounds(const Equations& equations, const Box& states) {
  return list_of(positions_below(equations.states()),
                 [&](Index i) { return printable_range(equations.names[i], states[i]); });
}

/// A computed value that lies outside its bounds is known to be the worse of the two.
void move_within(double& value, const Range& bounds) {
  if (!(bounds.lower <= value && value <= bounds.upper)) {
    value = Interval(bounds.lower, bounds.upper).mid();
  }
}

void move_within(Values& values, const std::vector<Range>& bounds) {
  for (NamedValue& each : values) {
    const auto found = std::ranges::find(bounds, each.name, &Range::name);
    if (found != bounds.end() && each.digits.empty()) {
      move_within(each.value, *found);
    }
  }
}

class Prover {
 public:
  Prover(const Statement& statement, Equations equations, Result& result)
      : statement_(statement), equations_(std::move(equations)), result_(result) {}

  void prove_points() {
    for_each(result_.points, [&](SpecialPoint& point) {
      prove_point(point);
      if (point.nested_cycles) {
        const auto values = list_of(point.nested_cycles->parameters, [](const NamedValue& each) {
          return Assignment{each.name, each.value};
        });
        const auto there = equations_of(statement_.model.with(values));
        for (Cycle& cycle : point.nested_cycles->cycles) {
          if (there) {
            std::ignore = prove_cycle(*there, cycle);
          } else {
            cycle.unproved = there.failure().reason();
          }
        }
      }
    });
    tally(result_.points, "special point", "special points");
  }

  void prove_cycles() {
    std::vector<std::optional<ProvedCycle>> proved(result_.cycles.size());
    for_each(result_.cycles,
             [&](Cycle& cycle) { proved[&cycle - result_.cycles.data()] = prove_cycle(equations_, cycle); });
    for (std::optional<ProvedCycle>& cycle : proved) {
      if (cycle) {
        cycles_.push_back(std::move(*cycle));
      }
    }
    tally(result_.cycles, "cycle", "cycles");
  }

  void prove_equilibria() {
    equilibria_.resize(result_.equilibria.size(),
                       Failure{Cause::out_of_effort, "the model has too many states for its proof"});
    for_each(result_.equilibria, [&](Equilibrium& each) {
      if (std::ssize(each.state) != equations_.states() || equations_.states() > most_states) {
        return;
      }
      auto& state = equilibria_[&each - result_.equilibria.data()];
      const auto spent = effort().spend(0);
      state =
          spent ? enclose_equilibrium(equations_, vector_of(each.state), statement_.scale) : spent.failure();
      if (state) {
        each.proved = true;
        each.bounds = state_bounds(equations_, *state);
        move_within(each.state, each.bounds);
        add_invariants(*state, each.bounds);
      }
    });
    tally(result_.equilibria, "equilibrium", "equilibria");
    std::map<std::string, std::size_t> failures;
    for (const Outcome<Box>& state : equilibria_) {
      if (!state) {
        ++failures[state.failure().reason()];
      }
    }
    for (const auto& [reason, number] : failures) {
      note(fmt::format("No bounds on {}: {}.", counted(number, "equilibrium", "equilibria"), reason));
    }
  }

  /// The count of cycles, and global stability. They run side by side.
  std::optional<MissedCycle> prove_in_plane(bool counts_cycles) {
    if (equations_.states() != 2 || statement_.has_angles) {
      note(fmt::format(
          "{} proved only for two states, neither of which is an angle.",
          counts_cycles ? "The number of cycles and global stability are" : "Global stability is"));
      return std::nullopt;
    }
    PlanarFacts facts{equations_, statement_.box, statement_.scale, {}, cycles_, statement_.has_totals};
    for (const Outcome<Box>& state : equilibria_) {
      if (state) {
        facts.equilibria.push_back(*state);
      }
    }
    std::optional<MissedCycle> missed;
    run_in_order(std::ssize(equilibria_) + 1, thread_count(statement_.threads), [&](Index job) -> Job {
      if (job > 0) {
        return [&, job] { return decide_stability(facts, job - 1); };
      }
      return counts_cycles ? Job([&] { return count(missed); }) : Job();
    });
    return missed;
  }

 private:
  [[nodiscard]] Effort effort() const { return Effort(usual_steps * statement_.effort, statement_.proceed); }

  void note(std::string sentence) { result_.proofs.push_back(std::move(sentence)); }

  template <class Item, class Function>
  void for_each(std::vector<Item>& items, const Function& prove_item) const {
    run_in_order(std::ssize(items), thread_count(statement_.threads), [&](Index i) -> Job {
      return [&, i]() -> Commit {
        const IeeeArithmetic arithmetic;
        prove_item(items[i]);
        return [] {};
      };
    });
  }

  template <class Item>
  void tally(const std::vector<Item>& items, const char* one, const char* several) {
    if (!items.empty()) {
      note(fmt::format("Proved: {} of {}.", std::ranges::count(items, true, &Item::proved),
                       counted(items.size(), one, several)));
    }
  }

  /// In the plane the trace and the determinant decide the kind of an equilibrium. With a conserved total
  /// they are those of the equations that keep to it, and not the model's.
  void add_invariants(const Box& state, std::vector<Range>& bounds) const {
    Graph graph = equations_.graph;
    if (const auto j = equations_.states() == 2 && !statement_.has_totals
                           ? SmoothMap(graph, equations_.rates, 2).jacobian(state)
                           : std::nullopt) {
      bounds.push_back(printable_range("trace", trace(*j)));
      bounds.push_back(printable_range("determinant", determinant(*j)));
      make_names_distinct(bounds, 2);
    }
  }

  void prove_point(SpecialPoint& point) const {
    const auto spent = effort().spend(0);
    const auto bounds = spent ? enclose_special_point(equations_, point, statement_.scale) : spent.failure();
    point.proved = static_cast<bool>(bounds);
    if (!bounds) {
      point.unproved = bounds.failure().reason();
      return;
    }
    point.bounds = list_of(*bounds, [](const Range& each) {
      return printable_range(each.name, {each.lower, each.upper});
    });
    // The bounds are in this order: parameters, states, coefficients. A coefficient may have the name of
    // either.
    const auto coefficients = point.bounds.begin() + equations_.inputs();
    for (Values* const values : {&point.parameters, &point.state}) {
      move_within(*values, {point.bounds.begin(), coefficients});
    }
    move_within(point.coefficients, {coefficients, point.bounds.end()});
    if (const int sign = sign_of({bounds->back().lower, bounds->back().upper});
        point.type == PointType::hopf && sign != 0) {
      point.criticality = label(sign < 0 ? HopfKind::supercritical : HopfKind::subcritical);
    }
    make_names_distinct(point.bounds, equations_.inputs());
  }

  /// As in the CSV files, a computed quantity that has the name of a state or a parameter gains an
  /// underscore.
  static void make_names_distinct(std::vector<Range>& bounds, Index given) {
    for (auto each = bounds.begin() + given; each != bounds.end(); ++each) {
      while (std::ranges::count(bounds.begin(), each, each->name, &Range::name) > 0) {
        each->name += '_';
      }
    }
  }

  [[nodiscard]] std::optional<ProvedCycle> prove_cycle(const Equations& equations, Cycle& cycle) const {
    Effort work = effort();
    auto proved = equations.states() <= most_states_on_cycle
                      ? enclose_cycle(equations, cycle, statement_.box, statement_.scale, work)
                      : Failure{Cause::out_of_effort, "the model has too many states for its proof"};
    cycle.proved = static_cast<bool>(proved);
    if (!proved) {
      cycle.unproved = proved.failure().reason();
      return std::nullopt;
    }
    // A conserved total adds a multiplier below 1 that is not the model's, and it may be the largest.
    Interval multiplier = proved->multiplier;
    multiplier.lo = statement_.has_totals && multiplier.lo <= 1 ? 0.0 : multiplier.lo;
    cycle.bounds = state_bounds(equations, proved->chart.states(proved->point));
    cycle.bounds.push_back(printable_range("period", proved->period));
    move_within(cycle.period, cycle.bounds.back());
    cycle.bounds.push_back(printable_range("multiplier", multiplier));
    move_within(cycle.multiplier, cycle.bounds.back());
    make_names_distinct(cycle.bounds, equations.states());
    if (cycle.multipliers.size() == 1) {
      cycle.multipliers.front() = std::copysign(cycle.multiplier, cycle.multipliers.front().real());
    }
    if (const int growth = sign_of(multiplier - 1.0); growth != 0) {
      cycle.stable = growth < 0;
      cycle.stability = cycle.stable ? Stability::stable : Stability::unstable;
    }
    return std::move(*proved);
  }

  Commit count(std::optional<MissedCycle>& missed) {
    const IeeeArithmetic arithmetic;
    Effort work = effort();
    const auto found =
        std::ranges::count(cycles_, true, &ProvedCycle::is_in_box) == std::ssize(result_.cycles)
            ? count_cycles(equations_, statement_.box, statement_.scale, cycles_, work)
            : Failure{Cause::inaccurate, "a listed cycle is not proved to lie in the box"};
    return [this, found, &missed] {
      result_.cycles_complete = found && !found->unlisted;
      if (result_.cycles_complete) {
        note(fmt::format("Proved: the box holds no {}cycle, by {}.", cycles_.empty() ? "" : "other ",
                         found->method));
      } else if (found) {
        missed = MissedCycle{middle(found->unlisted->states), found->unlisted->period,
                             found->unlisted->direction < 0};
        note("The number of cycles is not proved: there is a cycle near " +
             equations_.describe(found->unlisted->states) +
             " that was not matched with a listed one. It may leave the box.");
      } else {
        note("The number of cycles is not proved: " + found.failure().reason() + ".");
      }
    };
  }

  Commit decide_stability(const PlanarFacts& facts, Index i) {
    const IeeeArithmetic arithmetic;
    Effort work = effort();
    const auto decision =
        equilibria_[i] ? decide_global_stability(facts, *equilibria_[i], work) : equilibria_[i].failure();
    Equilibrium& equilibrium = result_.equilibria[i];
    equilibrium.globally_stable = decision ? std::optional(decision->holds) : std::nullopt;
    equilibrium.global_reason = decision ? decision->argument : decision.failure().reason();
    return [] {};
  }

  const Statement& statement_;
  Equations equations_;
  Result& result_;
  std::vector<ProvedCycle> cycles_;
  std::vector<Outcome<Box>> equilibria_;
};

}  // namespace

std::optional<std::string> obstacle_to_proofs(const Model& model, const std::vector<Index>& free) {
  const auto equations = equations_of(model, free);
  return equations ? std::nullopt : std::optional(equations.failure().reason());
}

std::optional<MissedCycle> prove(const Statement& statement, Result& result) {
  const IeeeArithmetic arithmetic;
  result.proofs = {"No proof here assumes anything of the C library: MPFI bounds the elementary functions."};
  Prover prover(statement, *equations_of(statement.model, statement.free), result);
  prover.prove_points();
  if (!statement.free.empty()) {
    return std::nullopt;
  }
  prover.prove_equilibria();
  prover.prove_cycles();
  return prover.prove_in_plane(result.cycles_sought != CyclesSought::none);
}

Interval rigorous_image(Op op, const Interval& x, int k) { return image_under(op, x, k); }

}  // namespace arcfold::proofs
