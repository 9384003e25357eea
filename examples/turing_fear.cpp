// Fear on a line: prey u that breed less where predators v are many, and predators that spread faster than
// their prey. The uniform coexistence loses its stability to a pattern at a Turing branch point.

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

#include <arcfold/arcfold.hpp>

int main() {
  constexpr int cells = 200;
  constexpr double length = 6.0;
  const auto model = arcfold::record([](arcfold::Equations& e) {
    const auto [fear, d] = e.parameters({{"fear", 0.25}, {"d", 5.0}});
    std::vector<arcfold::Expression> u;
    std::vector<arcfold::Expression> v;
    for (int i = 1; i <= cells; ++i) {
      u.push_back(e.state("u" + std::to_string(i), 1.0));
      v.push_back(e.state("v" + std::to_string(i), 4.0));
    }
    // Nothing passes through the ends.
    const auto spread = [](const std::vector<arcfold::Expression>& w, int i) {
      return (w[std::max(i - 1, 0)] - 2 * w[i] + w[std::min(i + 1, cells - 1)]) * std::pow(cells / length, 2);
    };
    for (int i = 0; i < cells; ++i) {
      const auto eaten = u[i] * v[i] / (1 + u[i]);
      e.rate(u[i], u[i] * (4.4 / (1 + fear * v[i]) - 0.2 * u[i]) - eaten + spread(u, i));
      e.rate(v[i], 8 * eaten - v[i] * v[i] + d * spread(v, i));
    }
  });
  const auto result =
      arcfold::diagram(model, {.vary = {{"d", 5, 80}}, .cycles = false, .budget = {.switching_depth = 1}});
  for (const auto& point : result.points_of(arcfold::PointType::branch_point)) {
    std::cout << "Turing point at d = " << point.parameter("d") << ", " << point.kind << '\n';
    return 0;
  }
  return 1;
}
