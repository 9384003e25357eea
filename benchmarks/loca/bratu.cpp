// Bratu's problem on the unit square by Trilinos LOCA, with KLU through Amesos: from p = 4 on the lower
// branch, round the fold, and back to p = 4. Prints the steps taken and the greatest p as JSON. usage:
// bratu_loca POINTS_A_SIDE EIGENVALUES

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
#include <LOCA.H>
#include <LOCA_Epetra.H>
#include <NOX_Epetra_LinearSystem_Amesos.H>

namespace {

using Teuchos::rcp;

constexpr double lowest = 4.0;

class Bratu : public LOCA::Epetra::Interface::Required, public NOX::Epetra::Interface::Jacobian {
 public:
  Bratu(const Epetra_Map& map, int side)
      : laplacian_(Copy, map, 5), diagonal_(map), weight_((side + 1) * (side + 1)) {
    for (int i = 0; i < side * side; ++i) {
      const std::array<int, 5> columns{i, i % side > 0 ? i - 1 : -1, i % side + 1 < side ? i + 1 : -1,
                                       i - side, i + side};
      for (const int column : columns) {
        const double value = column == i ? -4 * weight_ : weight_;
        if (column >= 0 && column < side * side) {
          laplacian_.InsertGlobalValues(i, 1, &value, &column);
        }
      }
    }
    laplacian_.FillComplete();
  }

  [[nodiscard]] const Epetra_CrsMatrix& pattern() const { return laplacian_; }
  [[nodiscard]] double greatest() const { return greatest_; }
  [[nodiscard]] int steps() const { return steps_; }

  bool computeF(const Epetra_Vector& u, Epetra_Vector& f, const FillType /*kind*/) override {
    laplacian_.Multiply(false, u, f);
    for (int i = 0; i < u.MyLength(); ++i) {
      f[i] += p_ * std::exp(u[i]);
    }
    return true;
  }

  bool computeJacobian(const Epetra_Vector& u, Epetra_Operator& jacobian) override {
    for (int i = 0; i < u.MyLength(); ++i) {
      diagonal_[i] = -4 * weight_ + p_ * std::exp(u[i]);
    }
    return dynamic_cast<Epetra_CrsMatrix&>(jacobian).ReplaceDiagonalValues(diagonal_) == 0;
  }

  void setParameters(const LOCA::ParameterVector& parameters) override { p_ = parameters.getValue("p"); }

  void printSolution(const Epetra_Vector& /*u*/, double p) override {
    greatest_ = std::max(greatest_, p);
    ++steps_;
  }

 private:
  Epetra_CrsMatrix laplacian_;
  Epetra_Vector diagonal_;
  double weight_;
  double p_ = lowest;
  double greatest_ = lowest;
  int steps_ = 0;
};

void configure(Teuchos::ParameterList& all, int eigenvalues) {
  Teuchos::ParameterList& stepper = all.sublist("LOCA").sublist("Stepper");
  stepper.set("Continuation Method", "Arc Length").set("Bordered Solver Method", "Bordering");
  stepper.set("Continuation Parameter", "p").set("Initial Value", lowest).set("Max Steps", 500);
  stepper.set("Min Value", lowest - 1e-9).set("Max Value", 7.0).set("Compute Eigenvalues", eigenvalues > 0);
  Teuchos::ParameterList& anasazi = stepper.sublist("Eigensolver");
  anasazi.set("Method", "Anasazi").set("Operator", "Jacobian Inverse").set("Sorting Order", "LM");
  anasazi.set("Num Eigenvalues", std::max(eigenvalues, 1)).set("Num Blocks", 16).set("Block Size", 1);
  anasazi.set("Convergence Tolerance", 1e-6).set("Maximum Restarts", 5).set("Verbosity", 0);
  all.sublist("LOCA").sublist("Predictor").set("Method", "Secant");
  all.sublist("LOCA").sublist("Step Size").set("Method", "Adaptive").set("Initial Step Size", 0.12);
  all.sublist("LOCA").sublist("Step Size").set("Min Step Size", 1e-6).set("Max Step Size", 0.23);
  all.sublist("NOX").sublist("Printing").set("Output Information", 0);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::fputs("usage: bratu_loca POINTS_A_SIDE EIGENVALUES\n", stderr);
    return 2;
  }
  const int side = std::stoi(argv[1]);
  const auto all = rcp(new Teuchos::ParameterList);
  configure(*all, std::stoi(argv[2]));
  Teuchos::ParameterList& printing = all->sublist("NOX").sublist("Printing");
  Teuchos::ParameterList& linear =
      all->sublist("NOX").sublist("Direction").sublist("Newton").sublist("Linear Solver");

  const Epetra_SerialComm communicator;
  const Epetra_Map map(side * side, 0, communicator);
  const auto bratu = rcp(new Bratu(map, side));
  NOX::Epetra::Vector start{Epetra_Vector(map)};
  const auto system = rcp(new NOX::Epetra::LinearSystemAmesos(
      printing, linear, bratu, bratu, rcp(new Epetra_CrsMatrix(bratu->pattern())), start));
  LOCA::ParameterVector parameters;
  parameters.addParameter("p", lowest);
  const auto shared = LOCA::createGlobalData(all, rcp(new LOCA::Epetra::Factory));
  const auto group = rcp(new LOCA::Epetra::Group(shared, printing, bratu, start, system, parameters));
  group->computeF();
  const auto converged =
      rcp(new NOX::StatusTest::Combo(NOX::StatusTest::Combo::OR, rcp(new NOX::StatusTest::NormF(1e-8)),
                                     rcp(new NOX::StatusTest::MaxIters(15))));
  const bool has_finished =
      LOCA::Stepper(shared, group, converged, all).run() == LOCA::Abstract::Iterator::Finished;
  LOCA::destroyGlobalData(shared);
  std::printf("{\"steps\": %d, \"greatest\": %.12g}\n", bratu->steps(), bratu->greatest());
  return has_finished ? 0 : 1;
} catch (...) {
  std::fputs("bratu_loca: LOCA gave up\n", stderr);
  return 1;
}
