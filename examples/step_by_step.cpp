// Goes from an equilibrium of the harvest model to its Hopf point, along the curve of Hopf points to where l1
// = 0, and from there along the folds of cycles. With a folder as its argument, it saves all three as one
// diagram.

#include <iostream>

#include <arcfold/arcfold.hpp>

int main(int argc, char** argv) {
  using arcfold::PointType;
  const auto model =
      arcfold::load_model("harvest").with({{"p", 0.9}, {"q", 0.8}, {"c", 1.0}, {"m", 10.0}, {"h", 0.00065}});
  const std::vector<arcfold::Range> box{{"x", 0, 4}, {"y", 0, 8}};

  const auto branch = arcfold::trace_branch(
      model, {.vary = {{"p", 0.8, 2.0}}, .box = box, .from = {{{"x", 0.11}, {"y", 0.55}}}});
  const auto hopf = branch.points_of(PointType::hopf).at(0);
  std::cout << "A " << hopf.criticality << " Hopf point at p = " << hopf.parameter("p") << '\n';

  const arcfold::Options plane{.vary = {{"p", 0.8, 2.0}, {"q", 0.4, 0.9}}, .box = box};
  const auto hopf_curve = arcfold::branches_from(model, hopf, plane);
  const auto degenerate = hopf_curve.points_of(PointType::generalised_hopf).at(0);
  std::cout << "l1 = 0 at p = " << degenerate.parameter("p") << ", q = " << degenerate.parameter("q") << '\n';

  const auto folds = arcfold::branches_from(model, degenerate, plane);
  const auto& curve = folds.branches.at(0);
  std::cout << "The curve of kind " << curve.kind
            << " reaches p = " << arcfold::column_of(curve.columns, "p").back()
            << " at q = " << arcfold::column_of(curve.columns, "q").back() << '\n';

  const auto whole = arcfold::join({branch, hopf_curve, folds});
  std::cout << whole.branches.size() << " branches, " << whole.doubts.size() << " doubts\n";
  if (argc > 1) {
    arcfold::write(whole, argv[1]);
  }
}
