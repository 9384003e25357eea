// The engine on a toy curve, the unit circle, whose equations fail on demand.

#include <doctest/doctest.h>

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/explorer.hpp"
#include "continuation/engine/segment.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// What is to go wrong on the circle.
struct Faults {
  std::function<bool(double x, double p)> is_undefined = [](double, double) { return false; };
  bool reports_folds = true;
  bool loses_eigenvalues = false;
  long most_steps = 1000;
  int steps_per_run = 0;  ///< If positive, the rule ends a run after so many steps.
};

class CountingRule final : public StepRule {
 public:
  explicit CountingRule(int most) : most_(most) {}

  std::optional<End> end_after(const Sample& /*from*/, const Sample& /*to*/) override {
    return ++steps_ == most_ ? std::optional(End{EndReason::unbounded}) : std::nullopt;
  }

 private:
  int most_;
  int steps_ = 0;
};

/// The equilibria of x' = 1 - x^2 - p^2, with u = (x, p). The eigenvalue is -2 x, so it has folds at p = -1
/// and 1.
class Circle final : public Curve, private Linearisation {
 public:
  Circle(const Problem& problem, Faults faults) : Curve(problem), faults_(std::move(faults)) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<Circle>(problem, faults_);
  }
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int /*direction*/, const Vector& /*weights*/) override {
    return std::make_unique<CountingRule>(faults_.steps_per_run);
  }
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    return {DoubtCode::branch_stalled, DoubtCode::point_missed, DoubtCode::stability_unknown};
  }
  [[nodiscard]] StepControl control() const override {
    return {.max = 0.05, .most_steps = faults_.most_steps};
  }
  void weigh(const Sample& /*near*/, Vector& weights) override { weights.setOnes(2); }

  Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal,
                                    const Vector& /*weights*/) override {
    u_ = at.u;
    determinant_ = 2 * (u_[0] * normal[1] - u_[1] * normal[0]);
    normal_ = normal;
    if (faults_.is_undefined(u_[0], u_[1]) || determinant_ == 0) {
      return Failure{determinant_ == 0 ? Cause::singular : Cause::not_finite};
    }
    return static_cast<Linearisation*>(this);
  }

  [[nodiscard]] Findings find_special_points(Trace& trace) override {
    Findings found;
    for (const Event& event : find_events(*this, trace.path)) {
      if (event.kind == Event::Kind::unlocated) {
        doubt_unlocated(*this, trace.path, event);
      } else if (faults_.reports_folds) {
        found.points.push_back({event,
                                {.type = PointType::fold, .parameters = {{"p", event.sample.u[1]}}},
                                {event.sample.u, Vector::Ones(2), 1e-9}});
      }
    }
    return found;
  }

  [[nodiscard]] std::string_view kind() const override { return "equilibrium"; }
  [[nodiscard]] Vector place_scale(const Vector& /*place*/) const override { return Vector::Ones(2); }
  [[nodiscard]] std::vector<std::string> column_names() const override { return {"p", "x"}; }
  End end_at_margin(Index /*k*/, Sample& /*sample*/) const override { return {EndReason::range}; }
  void write_quantities(const Sample& sample, std::vector<double>& values) override {
    values = {sample.u[0], sample.u[1]};
  }
  Outcome<SpecialPoint> describe_sample(const Sample& sample, PointType type) override {
    return SpecialPoint{.type = type, .parameters = {{"p", sample.u[1]}}};
  }

 private:
  void newton_step(Vector& step) override {
    step = Eigen::Vector2d(normal_[1], -normal_[0]) * (1 - u_.squaredNorm()) / determinant_;
  }
  void tangent(Vector& tangent) override { tangent = Eigen::Vector2d(-u_[1], u_[0]) * 2 / determinant_; }

  void evaluate(Sample& sample, Detail /*detail*/) override {
    sample.place = sample.u.reverse();
    sample.tests.setConstant(1, -2 * sample.u[0]);
    sample.noise.setConstant(1, 1e-14);
    sample.margins.setConstant(1, problem().margin(1, sample.u[1]));
    const bool is_lost = faults_.loses_eigenvalues && sample.u[1] > 0.5;
    sample.modes = {.has_failed = is_lost};
    sample.modes.add(is_lost ? undefined : sample.tests[0], sample.noise[0]);
  }

  Faults faults_;
  Vector u_;
  Vector normal_;
  double determinant_ = 0.0;
};

/// One exploration of the circle.
struct Toy {
  explicit Toy(double upper = 2.0, int threads = 1)
      : problem(ode("par p=0;x'=1-x^2-p^2"), {.threads = threads}, {{"p", -2, upper}}),
        diagram(problem.new_result("diagram")) {}

  [[nodiscard]] Seed seed(double x, double p, const Faults& faults = {}) const {
    const auto start = [this, x, p, faults]() -> Outcome<std::vector<Start>> {
      const auto curve = std::make_shared<Circle>(problem, faults);
      const auto sample =
          sample_near(*curve, {.u = Eigen::Vector2d(x, p), .tangent = Eigen::Vector2d(-p, x)});
      return sample ? Outcome(std::vector<Start>{{curve, *sample}}) : sample.failure();
    };
    return {start, explanation(problem, DoubtCode::branch_not_started, "no start", Eigen::Vector2d(x, p))};
  }

  Result run(const std::vector<Seed>& seeds, std::size_t most_branches = 10) {
    fates = explore(problem, diagram,
                    {.sources = {[&](const Exploration& /*done*/) { return seeds; }},
                     .most_branches = most_branches})
                .fates;
    Result result = std::move(diagram).finish();
    close_result(problem, result);
    return result;
  }

  Problem problem;
  DiagramBuilder diagram;
  std::vector<Fate> fates;
};

TEST_CASE("the engine traces a closed curve once from many seeds, and locates its folds") {
  for (const int threads : {1, 2}) {
    Toy toy(2.0, threads);
    const Result result = toy.run({toy.seed(0.8, 0.6), toy.seed(-0.6, 0.8), toy.seed(1.01, 0.0)});
    CHECK(toy.fates == std::vector{Fate::traced, Fate::known, Fate::known});
    check_points(result, {{"LP", -1.0}, {"LP", 1.0}}, 1e-14);
    REQUIRE(result.branches.size() == 1);
    const Branch& circle = result.branches[0];
    CHECK(reason_of(circle.ends[0]) == EndReason::loop);
    for (std::size_t row = 0; row < circle.spectra.size(); ++row) {
      CHECK(std::hypot(circle.columns[0].values[row], circle.columns[1].values[row]) == near(1.0, 1e-14));
    }
    CHECK(result.doubts.empty());
  }
}

TEST_CASE("each seed has a fate, and one that fails raises a doubt with the reason") {
  Toy toy(0.5);
  const Result result =
      toy.run({toy.seed(0.6, 0.8), toy.seed(30.0, 0.25), toy.seed(1.0, 0.0), toy.seed(-1.0, 0.0)});
  CHECK(toy.fates == std::vector{Fate::outside, Fate::failed, Fate::traced, Fate::known});
  REQUIRE(result.doubts.size() == 1);
  CHECK(result.doubts[0].code == DoubtCode::branch_not_started);
  CHECK(result.doubts[0].message == "no start at p = 0.25, x = 30: Newton's method does not converge");
  CHECK(result.doubts[0].parameters.at(0).lower == 0.25);
  CHECK(result.branches.at(0).columns[0].values.back() == near(0.5, 1e-14));
}

TEST_CASE("a branch that stops where its equations fail says why and where") {
  Toy toy;
  const Result result =
      toy.run({toy.seed(1.0, 0.0, {.is_undefined = [](double, double p) { return p > 0.5; }})});
  CHECK(reason_of(result.branches.at(0).ends[0]) == EndReason::undefined_beyond);
  REQUIRE(has_doubt(result, DoubtCode::branch_stalled));
  CHECK(result.doubts[0].parameters.at(0).upper == near(0.5, 1e-9));
  CHECK(result.doubts[0].affects(Subject::equilibria));
  CHECK_FALSE(result.doubts[0].affects(Subject::trajectory));
}

TEST_CASE("a branch that is cut short gives way to a later one that holds it, and takes its doubts along") {
  Toy toy;
  const Result result = toy.run({toy.seed(1.0, 0.0, {.most_steps = 8}), toy.seed(-1.0, 0.0)});
  CHECK(toy.fates == std::vector{Fate::traced, Fate::traced});
  REQUIRE(result.branches.size() == 1);
  CHECK(reason_of(result.branches[0].ends[0]) == EndReason::loop);
  CHECK(result.doubts.empty());
}

TEST_CASE("a rule counts each direction afresh") {
  Toy toy;
  const Result result = toy.run({toy.seed(1.0, 0.0, {.steps_per_run = 4})});
  const auto& p = column_of(result.branches.at(0).columns, "p");
  CHECK(p.back() > 0.05);
  CHECK(p.front() == near(-p.back(), 1e-9));
}

TEST_CASE("a segment gives no point where Newton's method fails, and closes in on a zero there") {
  const Toy toy;
  for (const double gap : {1e-12, 0.01}) {
    Circle circle(toy.problem, {.is_undefined = [=](double x, double) { return std::abs(x) < gap; }});
    const auto at = [&](double x) {
      return *sample_near(circle, {.u = Eigen::Vector2d(x, 1.0), .tangent = Eigen::Vector2d(1.0, 0.0)});
    };
    Segment segment(circle, at(-0.02), at(0.02));
    const auto middle = segment.at(0.5);
    REQUIRE_FALSE(static_cast<bool>(middle));
    CHECK(middle.failure().cause == Cause::not_finite);
    const Segment::Zero zero =
        segment.zero_of([](const Sample& sample) { return sample.u[0]; }, {0.0, 1.0, -0.02, 0.02});
    CHECK(zero.is_resolved == (gap < 1e-6));
    CHECK(std::abs(zero.sample.u[0]) < 10 * gap);
    CHECK(zero.sample.u.norm() == near(1.0, 1e-14));
  }
}

TEST_CASE("a special point that cannot be located is a doubt, and no point") {
  Toy toy;
  const Result result = toy.run(
      {toy.seed(1.0, 0.0, {.is_undefined = [](double x, double p) { return p > 0 && std::abs(x) < 1e-3; }})});
  check_points(result, {{"LP", -1.0}});
  REQUIRE(has_doubt(result, DoubtCode::point_missed));
  CHECK(result.doubts[0].parameters.at(0).upper == near(1.0, 1e-2));
}

TEST_CASE("a change of stability without a special point is a doubt, and so is a stability that is lost") {
  Toy blind;
  CHECK(has_doubt(blind.run({blind.seed(1.0, 0.0, {.reports_folds = false})}), DoubtCode::point_missed));
  Toy lost;
  const Result result = lost.run({lost.seed(1.0, 0.0, {.loses_eigenvalues = true})});
  REQUIRE(result.doubts.size() == 1);
  CHECK(result.doubts[0].code == DoubtCode::stability_unknown);
  CHECK(std::ranges::any_of(column_of(result.branches.at(0).columns, "unstable"),
                            [](double count) { return std::isnan(count); }));
}

TEST_CASE("a seed beyond the limit on branches fails, and is not forgotten") {
  Toy toy;
  const Faults short_runs{.steps_per_run = 2};
  const Result result = toy.run({toy.seed(1.0, 0.0, short_runs), toy.seed(-1.0, 0.0, short_runs)}, 1);
  CHECK(toy.fates == std::vector{Fate::traced, Fate::failed});
  CHECK(has_doubt(result, DoubtCode::too_many_branches));
}

TEST_CASE("fifty doubts of one kind are one line, with the range that holds them") {
  Toy toy;
  std::vector<Seed> seeds;
  for (int k = 1; k <= 50; ++k) {
    seeds.push_back(toy.seed(30.0, k / 50.0));
  }
  const Result result = toy.run(seeds);
  CHECK(result.doubts.size() == 50);
  REQUIRE(result.warnings.size() == 1);
  CHECK(warns(result, "(and 49 more like it, for p from 0.02 to 1); try "));
}

}  // namespace
}  // namespace arcfold::test
