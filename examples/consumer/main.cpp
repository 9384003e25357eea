// Prints the Hopf point of the harvest model, which is built into the library.

#include <iostream>

#include <arcfold/arcfold.hpp>

int main() {
  const auto result =
      arcfold::diagram(arcfold::load_model("harvest"), {.vary = {{"p", 0.1, 0.3}}, .cycles = false});
  std::cout.precision(9);
  for (const auto& hopf : result.points_of(arcfold::PointType::hopf)) {
    std::cout << "Hopf point at p = " << hopf.parameter("p") << ", " << hopf.criticality
              << ", l1 = " << hopf.coefficient("l1") << '\n';
  }
}
