#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace arcfold {

/// A number with its name. NaN stands for an undefined value.
struct NamedValue {
  std::string name;      ///< Of a state, a parameter or a coefficient.
  double value = 0.0;    ///< In double precision.
  std::string digits{};  ///< A longer decimal form, where one was computed. All its digits are right.
};

/// Named numbers, in a meaningful order.
using Values = std::vector<NamedValue>;

/// The value called `name`, if there is one.
[[nodiscard]] std::optional<double> find_value(const Values& values, std::string_view name);

/// The value called `name`. Throws `std::invalid_argument` if there is none.
[[nodiscard]] double value_of(const Values& values, std::string_view name);

/// Closed bounds on a parameter or a state. A bound on a state may be infinite.
struct Range {
  std::string name;    ///< Of the parameter or state.
  double lower = 0.0;  ///< The least value.
  double upper = 0.0;  ///< The greatest value.
};

/// One named series of numbers.
struct Column {
  std::string name;              ///< Its heading.
  std::vector<double> values{};  ///< One for each row.
};

/// Columns of equal length.
using Table = std::vector<Column>;

/// The column called `name`. Throws `std::invalid_argument` if there is none.
[[nodiscard]] const std::vector<double>& column_of(const Table& table, std::string_view name);

/// Eigenvalues by falling real part, or multipliers by falling modulus. Those of a map are all multipliers,
/// and those of an equilibrium of a delay equation are its rightmost characteristic roots.
using Spectrum = std::vector<std::complex<double>>;

/// A name with a formula. Mostly it is a parameter that follows the others, as d does with `--set d=E/2`.
struct Tie {
  std::string name;                             ///< Of the parameter.
  std::string formula;                          ///< In the other parameters.
  bool operator==(const Tie&) const = default;  ///< Whether both are spelt alike.
};

/// All parameters of the model at one place in a result. A step that goes on from there takes them, whatever
/// the defaults of the model that it is given. A file holds them once, in its `model`.
struct ParameterSet {
  Values values{};          ///< Of the parameters that are not tied.
  std::vector<Tie> tied{};  ///< The others.
};

/// The kinds of special point. `label` gives the usual abbreviations.
enum class PointType {
  fold,                         ///< LP
  branch_point,                 ///< BP
  hopf,                         ///< H
  cycle_fold,                   ///< LPC
  cycle_branch_point,           ///< BPC
  period_doubling,              ///< PD
  torus,                        ///< NS
  infinite_period,              ///< HOM
  cusp,                         ///< CP
  bogdanov_takens,              ///< BT
  generalised_hopf,             ///< GH: l1 = 0
  zero_hopf,                    ///< ZH
  double_hopf,                  ///< HH
  degenerate_hopf,              ///< DH: l1 = l2 = 0, and further coefficients with more free parameters
  degenerate_bogdanov_takens,   ///< DBT: a = 0 or b = 0
  fold_on_branch_point,         ///< LPBP: a curve of folds meets one of branch points
  connection,                   ///< HET: an orbit from one saddle to another
  cycle_cusp,                   ///< CPC
  generalised_period_doubling,  ///< GPD: c = 0
  chenciner,                    ///< CH: d = 0
  resonance_1_1,                ///< R1: a double multiplier 1
  resonance_1_2,                ///< R2: a double multiplier -1
  resonance_1_3,                ///< R3: multipliers exp(+-2 pi i / 3)
  resonance_1_4,                ///< R4: multipliers +-i
  fold_flip,                    ///< LPPD: multipliers 1 and -1
  neutral_saddle,               ///< NSS: a loop whose saddle quantity is 0
  double_stable,                ///< DRS: a loop whose saddle has a double real leading stable eigenvalue
  double_unstable,              ///< DRU: the same on the unstable side
  noncentral_loop,  ///< NCH: a loop to a saddle-node, which it reaches or leaves along a strong direction
  kink,             ///< KINK: a branch meets a point where the equations are not smooth
  mark,             ///< UZ: a formula of the user has a given value
  extremum,         ///< EXT: a formula of the user has a local extremum along a branch
  turing,           ///< TUR: with diffusion, a stable uniform state gains a growing wave
  turing_hopf,      ///< TH: a curve of Turing points meets one of Hopf points
};

/// "LP", "BP", "H" and so on.
[[nodiscard]] std::string_view label(PointType type);

/// The type with this label, in any letter case.
[[nodiscard]] std::optional<PointType> point_type(std::string_view label);

/// Which cycles a search looked for. That it lists none says nothing about the others.
enum class CyclesSought {
  none,    ///< Cycles were left out, or the search was cut short.
  stable,  ///< Only attractors. An unstable cycle is listed only if the search happened to meet it.
  all,     ///< Stable and unstable ones. It is still a search, and no proof.
};

/// What the eigenvalues of an equilibrium, or the multipliers of a cycle, say within their errors.
enum class Stability {
  stable,    ///< Every small disturbance decays.
  unstable,  ///< Some disturbance grows.
  neutral,   ///< It is too close to tell: none clearly grows, and one cannot be told from constant.
  unknown,   ///< The eigenvalues or multipliers do not exist, or could not be computed.
};

/// How one quantity q follows each parameter p, while the others are held.
struct Sensitivity {
  std::string of{};       ///< The name of q: a state, "r0", "period", or the parameter of a critical value.
  Values derivatives{};   ///< dq/dp for each parameter.
  Values elasticities{};  ///< (p/q) dq/dp for each. They are undefined where q is 0.
};

/// A periodic orbit.
struct Cycle {
  double period = 0.0;                    ///< In the model's unit of time, or in steps of a map.
  double multiplier = 0.0;                ///< The largest modulus among `multipliers`.
  bool stable = false;                    ///< Whether it attracts the orbits near it.
  Spectrum multipliers{};                 ///< The nontrivial Floquet multipliers.
  double trivial_multiplier_error = 0.0;  ///< The distance from 1 of the multiplier that should equal it.
  double error = 0.0;                     ///< Estimated error of the orbit, relative to each state's scale.
  Values min{};                           ///< The least value of each state, and then of each output.
  Values max{};                           ///< Their greatest values.
  Table orbit{};                          ///< t and the states over one period.
  bool unreachable = false;               ///< As for an `Equilibrium`.
  Stability stability = Stability::unknown;  ///< It tells an unstable cycle from one too close to tell.
  Values mean{};                             ///< The means over one period, in the order of `min`.
  ParameterSet computed_at{};                ///< Where it exists.
  bool proved = false;  ///< With `Options::prove`: it exists, and is the only cycle within `bounds`.
  /// If it is proved: bounds on one state that it passes through, on "period" and on "multiplier".
  std::vector<Range> bounds{};
  std::string unproved{};  ///< Why a proof that was asked for failed.
  Values invasion{};       ///< For each population that is absent, its mean growth rate per head when rare.
  std::vector<Sensitivity> sensitivities{};  ///< With `Options::sensitivity`: that of the period.
};

/// An equilibrium at fixed parameter values.
struct Equilibrium {
  Values state{};  ///< Where it lies.
  /// "stable node", "stable focus", "unstable node", "unstable focus", "saddle", "nonhyperbolic";
  /// "nonsmooth" where the equations have no finite derivative; or, in a large model, "undetermined" where
  /// too many eigenvalues lie near the imaginary axis.
  std::string kind{};
  Spectrum eigenvalues{};  ///< Of the Jacobian there.
  bool proved = false;     ///< Interval arithmetic showed that exactly one equilibrium lies here.
  /// One of its states is negative, and no orbit from the start's side can make that state negative. Counts,
  /// regimes and verdicts leave it out. A box with a negative lower bound on the state lifts this.
  bool unreachable = false;
  /// A nonhyperbolic one is unstable if another mode clearly grows.
  Stability stability = Stability::unknown;
  Values outputs{};            ///< The model's extra outputs there.
  ParameterSet computed_at{};  ///< Where it exists.
  /// With `Options::prove`: bounds on its state, and in the plane on the "trace" and the "determinant".
  std::vector<Range> bounds{};
  /// With `Options::prove`, in the plane: whether every orbit that starts in the box, off the invariant
  /// planes, tends to it. It is empty unless one answer or the other is proved.
  std::optional<bool> globally_stable{};
  std::string global_reason{};  ///< The argument for that answer, or why there is none.
  Values invasion{};            ///< For each population that is absent, its growth rate per head when rare.
  std::optional<double> r0{};   ///< Where all of `Options::infected` are 0: the basic reproduction number.
  std::vector<Sensitivity> sensitivities{};  ///< With `Options::sensitivity`: those of the states, and of r0.
  /// With `Options::diffusion`: whether it is stable without diffusion, and some wave grows with it.
  std::optional<bool> patterns{};
  Table dispersion{};  ///< With `Options::diffusion`: the wavenumber, growth and frequency of each wave.
};

/// A way in which populations die out, other than at an equilibrium with eigenvalues.
struct Extinction {
  /// "singular point": the rates, or their derivatives, have no value where the populations vanish.
  /// "through zero": a population still falls when it is 0, as under a constant harvest. "finite time", in
  /// a simulation only: a root, such as -sqrt(x), takes it to 0.
  std::string kind{};
  std::vector<std::string> lost{};  ///< The states that vanish.
  Values state{};                   ///< The singular point.
  /// Whether the orbits from some open set of positive starts end in it. Empty if that is undecided.
  std::optional<bool> attracts{};
  /// It is stable if all positive orbits that start near it stay near and end in it.
  Stability stability = Stability::unknown;
  std::optional<double> time{};     ///< In a simulation, when the states reach 0, if they do in finite time.
  std::vector<Range> parameters{};  ///< In a diagram, the range of the varied parameter in which it attracts.
};

/// An attractor on which a simulation was seen to be chaotic.
struct ChaoticAttractor {
  double exponent = 0.0;  ///< The largest Lyapunov exponent.
  double error = 0.0;     ///< Twice its standard error.
  double time = 0.0;      ///< For how long the motion was seen to stay on it.
  Values state{};         ///< One point of it.
  Values min{};           ///< The least value of each state that was seen.
  Values max{};           ///< The greatest.
};

/// How much of the box one attractor draws, and how hard it must be pushed to lose an orbit.
struct Resilience {
  std::string attractor{};  ///< Its name, as in `Regime::outcome`.
  /// The varied parameter, if there is one; share and share_error; push, in widths of the box; and that push
  /// in each state, as x_push.
  Table columns{};
};

/// What exists at one point of parameter space.
struct Regime {
  Values parameters{};                    ///< The point.
  std::vector<Equilibrium> equilibria{};  ///< Those found there.
  std::vector<Cycle> cycles{};            ///< Innermost first.
  bool complete = false;                  ///< It is proved that the box holds no other equilibria there.
  CyclesSought cycles_sought = CyclesSought::none;  ///< What `cycles` can be relied on to hold.
  /// Of a region: closed polygons with a column for each parameter. The first is its outer border, and any
  /// others are holes in it. Beside a GH it bounds the sliver in which the nested cycles were confirmed.
  std::vector<Table> outline{};
  /// Of a region: its samples differ, or its border does not explain how it differs from a neighbour. A doubt
  /// says where.
  bool doubtful = false;
  std::vector<Extinction> extinctions{};  ///< The singular points, and the states that fall through zero.
  std::vector<ChaoticAttractor> chaos{};  ///< Those that the search for cycles met.
  std::string outcome{};                  ///< The attractors in words, such as "coexistence or extinction".
};

/// A bifurcation point.
struct SpecialPoint {
  PointType type = PointType::fold;  ///< Which bifurcation it is.
  Values parameters{};               ///< The varied ones.
  Values state{};  ///< The equilibrium; for HOM the one that the cycle runs into; empty on a cycle.
  /// BP: "transcritical", "pitchfork" or "degenerate". HOM: "homoclinic", "heteroclinic", "snic" or
  /// "undetermined". DBT: "saddle", "focus", "elliptic" or "cusp". KINK: the term that is not smooth. EXT:
  /// "maximum" or "minimum".
  std::string kind{};
  /// At H, PD and NS: "supercritical", "subcritical" or "degenerate". Empty where the coefficient is
  /// undefined.
  std::string criticality{};
  Values coefficients{};         ///< omega, l1, a, period and so on, as docs/results.md lists for each type.
  Spectrum eigenvalues{};        ///< Of the Jacobian at `state`.
  std::optional<Cycle> cycle{};  ///< The orbit, at a special point of cycles.
  std::optional<Regime> nested_cycles{};  ///< At GH and DH: nearby parameter values with nested cycles.
  std::string note{};                     ///< What is unusual or uncertain about this point.
  bool unreachable = false;               ///< As for an `Equilibrium`.

  std::string formula{};       ///< At UZ and EXT: the user's formula. Its value is the coefficient "value".
  Values outputs{};            ///< The model's extra outputs at `state`.
  ParameterSet computed_at{};  ///< Where it lies.

  bool proved = false;  ///< With `Options::prove`: it exists, and is the only such point within `bounds`.
  /// If it is proved: bounds on its parameters, its state and its leading coefficients.
  std::vector<Range> bounds{};
  std::string unproved{};  ///< Why a proof that was asked for failed.

  /// At a transcritical point where some states are 0 along one branch: "forward" if the other branch is not
  /// negative on the side where the first is unstable, and otherwise "backward".
  std::string direction{};
  std::vector<Sensitivity> sensitivities{};  ///< With `Options::sensitivity`: that of the critical value.
  Table dispersion{};                        ///< At TUR and TH, as for an `Equilibrium`.

  /// The value of a varied parameter.
  [[nodiscard]] double parameter(std::string_view name) const { return value_of(parameters, name); }

  /// One of `coefficients`.
  [[nodiscard]] double coefficient(std::string_view name) const { return value_of(coefficients, name); }
};

/// Why a branch stops at one of its ends.
struct BranchEnd {
  /// "range", "box", "loop", "unbounded", "undefined", "stalled", "limit", "interrupted", "resonance",
  /// "unfolds", "snaking", "start", or the label of the special point at which it ends. docs/portraits.md has
  /// those of orbits.
  std::string reason{};
  std::string detail{};  ///< For a reader; empty where the reason says it all.
};

/// Says that a row of a branch is a special point.
struct Mark {
  std::size_t row = 0;    ///< Position in `Branch::columns`.
  std::size_t point = 0;  ///< Position in `Result::points`.
};

/// One curve of a diagram.
struct Branch {
  /// "equilibrium", "cycle", or the label of the special point that a two-parameter curve consists of. In a
  /// portrait, one of the kinds of orbit and outline in docs/portraits.md.
  std::string kind{};
  std::array<BranchEnd, 2> ends{};  ///< At the first row and at the last.
  /// The varied parameters; then the states, or period, x_min, x_max, ... and multiplier on cycles; then
  /// coefficients such as omega, l1 and l2; and unstable, which leaves out a critical eigenvalue.
  Table columns{};
  std::vector<Mark> marks{};        ///< The rows that are special points.
  std::vector<Spectrum> spectra{};  ///< For each row, its leading eigenvalues or multipliers.
  std::vector<Table> orbits{};      ///< For each row of a branch of kind "cycle", a coarse orbit.
  /// All of it is unreachable, as an `Equilibrium` can be. If any row is, `columns` has one of this name,
  /// which is 1 in those rows.
  bool unreachable = false;
};

/// The model that a result was computed from.
struct ModelSummary {
  std::string name{};                    ///< As `Model::name` gives it.
  std::string title{};                   ///< It may be empty.
  std::string source{};                  ///< Where it was published, if the file says.
  std::vector<std::string> states{};     ///< Those that have columns: all, unless the model is large.
  Values parameters{};                   ///< The set values.
  std::vector<std::string> equations{};  ///< As text, for a reader.
  std::size_t dimension = 0;             ///< The number of states.
  std::vector<std::string> norms{};  ///< In a large model, the columns that hold root mean squares of states.
  std::vector<Tie> tied{};           ///< The parameters that follow the others. They are not in `parameters`.
  /// "map", "delay", or "forced" if the rates are periodic in the time. Empty for any other ODE.
  std::string kind{};
};

/// What was asked for.
struct Settings {
  std::vector<Range> vary{};            ///< The varied parameters.
  std::vector<Range> box{};             ///< Only the states that have a bound.
  std::vector<Values> from{};           ///< Start states.
  Values options{};                     ///< The other settings, such as until and digits. A switch is 0 or 1.
  std::string command_line{};           ///< Empty for a call from C++.
  std::vector<std::string> infected{};  ///< The states that carry the infection.
  std::vector<Tie> diffusion{};         ///< The states that diffuse, each with its coefficient.
  std::string period{};                 ///< That of the forcing, if it was given.
};

/// How a computation ended.
enum class Status {
  finished,     ///< It ran to its end, though perhaps with a stalled branch or without a proof.
  failed,       ///< The numerics gave out. Whatever was found before is kept.
  interrupted,  ///< The observer or the time limit stopped it. Whatever was found before is kept.
};

/// The ways in which a result can be in doubt. Later versions may add others.
enum class DoubtCode {
  interrupted,            ///< The run was stopped before its end.
  no_equilibrium,         ///< None was found, and it is not proved that there is none.
  not_isolated,           ///< The equilibria form a continuum.
  undefined_equilibrium,  ///< The equations have no value at a point that would be an equilibrium.
  stability_unknown,      ///< Eigenvalues or multipliers could not be computed.
  branch_not_started,     ///< No branch could be started from an equilibrium or a branch point.
  branch_stalled,         ///< A branch of equilibria could not be followed to its end.
  too_many_branches,      ///< There are more branches than may be traced.
  singular_branch,        ///< A stretch of a branch is singular to within rounding.
  point_missed,           ///< A special point of equilibria is indicated, but could not be located.
  point_not_found,        ///< `locate` found no point of the type that was asked for.
  curve_not_started,      ///< No two-parameter curve could be started from a special point of equilibria.
  curve_stalled,          ///< Such a curve could not be followed to its end.
  cycles_left_out,        ///< The model is too large for its cycles to be sought unasked.
  effort_exhausted,       ///< The work allowed for a search or a family of cycles ran out.
  integration_failed,     ///< An orbit that a search or a portrait needed could not be integrated.
  cycle_unconfirmed,   ///< A search suggests a cycle that could not be computed, or told from its neighbours.
  cycle_inaccurate,    ///< A cycle is listed with fewer digits than usual.
  family_not_started,  ///< No family could be started from a Hopf point or a cycle.
  family_stalled,      ///< A family of cycles could not be followed to its end.
  cycle_point_missed,  ///< A special point of cycles is indicated, but could not be located.
  cycle_curve_not_started,  ///< No two-parameter curve could be started from a special cycle.
  cycle_curve_stalled,      ///< Such a curve could not be followed to its end.
  simulation_failed,        ///< The simulation ends before the time that was asked for.
  jump_unresolved,          ///< The time of a jump in the rates could not be located.
  unclassified,  ///< A warning of a stored result that has no code, or one that this version does not know.
  curve_missed,  ///< The equilibria change within a region, where no curve could be found.
  cycle_curve_missed,   ///< The cycles do.
  out_of_memory,        ///< The memory ran out before the end.
  attractor_undecided,  ///< It could not be told where orbits end, or whether a singular point attracts them.
  quantity_undefined,   ///< An R0 or a sensitivity that was asked for could not be computed.
};

/// The name of the code, such as "family_stalled".
[[nodiscard]] std::string_view label(DoubtCode code);

/// The parts of a result that a doubt can affect.
enum class Subject {
  equilibria,      ///< Which equilibria, and branches of them, there are.
  stability,       ///< The stability of equilibria.
  special_points,  ///< The special points of equilibria, and their curves.
  cycles,          ///< Cycles, with their families, special points and curves.
  trajectory,      ///< A simulation.
};

/// A place where a result may be wrong or incomplete, and why.
struct Doubt {
  DoubtCode code = DoubtCode::unclassified;  ///< What kind of doubt it is.
  std::string message{};                     ///< What happened, for a reader.
  std::vector<Range> parameters{};  ///< Bounds on the varied parameters there. Empty if it has no one place.
  std::string advice{};             ///< What to try, such as "--effort 4". It may be empty.

  /// Whether that part of the result cannot be relied on.
  [[nodiscard]] bool affects(Subject subject) const;
};

/// What every analysis returns. Each fills the lists that concern it.
struct Result {
  /// "diagram", "equilibria", "cycles", "locate", "simulate", "portrait" or "lyapunov".
  std::string analysis{};
  std::string version{};             ///< Of the arcfold that computed it.
  ModelSummary model{};              ///< What was analysed.
  Settings settings{};               ///< What was asked for.
  Status status = Status::finished;  ///< How the computation ended.

  /// Proved by interval arithmetic: the box holds no equilibrium besides those reported. It never speaks
  /// of cycles.
  bool complete = false;
  std::vector<std::string> search{};  ///< How the search was made, and why it is not complete if it is not.
  std::vector<std::vector<Range>> unresolved{};  ///< Boxes in which the proof did not finish.
  std::vector<std::string> warnings{};           ///< The notes of the model's reader, then `doubts` in words.

  std::vector<Branch> branches{};         ///< The curves of a diagram or a portrait.
  std::vector<SpecialPoint> points{};     ///< Each special point, once.
  std::vector<Regime> regions{};          ///< One sample from each region that two-parameter curves cut out.
  std::vector<Equilibrium> equilibria{};  ///< At the set parameter values.
  std::vector<Cycle> cycles{};            ///< Innermost first.
  Table columns{};                        ///< A trajectory: t, the states, and the model's extra outputs.

  /// What `cycles` can be relied on to hold, or in a diagram its branches and special points of cycles. Each
  /// region says so for itself.
  CyclesSought cycles_sought = CyclesSought::none;
  /// Where the result may be wrong or incomplete. If there is none, every search ended normally and every
  /// check held.
  std::vector<Doubt> doubts{};
  /// The curves of a plane that part regions without being bifurcations. Along one of the kind "boundary" an
  /// equilibrium leaves the box or the domain, and along a "cycle_boundary" a cycle does. Along an
  /// "extinction_boundary" a singular point gains or loses a sector of orbits that end in it.
  std::vector<Branch> boundaries{};
  /// With `Options::prove`, in the plane: it is proved that the box holds no periodic orbit but those listed.
  bool cycles_complete = false;
  /// With `Options::prove`: what was proved and how, and at which step any other proof failed.
  std::vector<std::string> proofs{};

  std::vector<Extinction> extinctions{};  ///< As in a `Regime`. In a simulation, those that happened.
  std::vector<ChaoticAttractor> chaos{};  ///< As in a `Regime`.
  std::string outcome{};                  ///< As in a `Regime`, at the set parameter values.
  /// Whether all populations recover from any low but positive numbers. Empty if that is undecided.
  std::optional<bool> permanent{};
  std::string permanence{};  ///< The argument for that answer, or why there is none.
  /// With `Options::infected`: the terms that count as new infections, each with the state that gains it.
  std::vector<Tie> new_infections{};
  std::vector<Resilience> resilience{};  ///< With `Options::resilience`: one for each attractor.

  std::vector<double> exponents{};        ///< From `lyapunov`: largest first, per unit of time.
  std::vector<double> exponent_errors{};  ///< For each, twice its standard error.
  /// From `lyapunov`: "equilibrium", "cycle", "quasiperiodic", "chaotic", "extinction", "escape" or
  /// "undecided".
  std::string verdict{};
  /// From `lyapunov` over a range: for each state, the parameter and the maxima that the state reaches there.
  std::vector<Table> orbit_diagram{};

  /// The doubts that affect one part of the result.
  [[nodiscard]] std::vector<Doubt> doubts_about(Subject subject) const;
  /// The special points of one type.
  [[nodiscard]] std::vector<SpecialPoint> points_of(PointType type) const;
};

/// One diagram that holds the branches, points and doubts of all the steps, each once. Together they may vary
/// two parameters at most, and must agree in all the others. Throws `std::invalid_argument` if they do not.
[[nodiscard]] Result join(const std::vector<Result>& steps);

/// The version of this library, such as "0.1.0".
[[nodiscard]] std::string_view version();

}  // namespace arcfold
