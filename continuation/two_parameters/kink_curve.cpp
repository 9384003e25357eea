// The equilibria that lie on a kink of the rates, as two parameters vary.

#include "continuation/two_parameters/condition_curve.hpp"
#include "continuation/two_parameters/slice.hpp"
#include "core/graph/execute.hpp"

namespace arcfold {
namespace {

/// Both sides of a kink have the same rates on it, so Newton's method may take the slopes of either.
class KinkCurve final : public ConditionCurve {
 public:
  KinkCurve(const Problem& problem, const Face& face, Index kink)
      : ConditionCurve(problem, face),
        kink_(kink),
        slots_(prepare_slots<double>(problem.system().switches())) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<KinkCurve>(problem, face(), kink_);
  }
  [[nodiscard]] std::string_view kind() const override { return label(PointType::kink); }

 private:
  double condition(const Vector& u) override {
    const Tape& switches = problem().system().switches();
    std::copy_n(u.data(), u.size(), slots_.begin());
    execute(switches.head(), slots_.data());
    return slots_[switches.outputs[kink_]];
  }

  /// The eigenvalues differ between the sides, so a row has none.
  void evaluate(Sample& sample, Detail /*detail*/) override {
    locate_in_region(sample);
    sample.modes = {.is_known = false};
  }

  Index kink_;
  std::vector<double> slots_;
};

}  // namespace

Seed seed_of_kink_curve(const Problem& problem, Vector u, Index kink) {
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  return {[&problem, face, u, kink] {
            return start_near(std::make_shared<KinkCurve>(problem, face, kink), u, 0.1);
          },
          explanation(problem, DoubtCode::curve_not_started, "no curve could be started from the kink", u)};
}

}  // namespace arcfold
