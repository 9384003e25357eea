#pragma once

#include <array>
#include <vector>

#include "arcfold/record.hpp"
#include "tests/random.hpp"

namespace arcfold::test {

/// A formula in three variables that is defined everywhere, and that runs over any number type.
class RandomFormula {
 public:
  explicit RandomFormula(Random& random) {
    for (std::size_t known = 3; known < 11; ++known) {
      steps_.push_back({random.below(operations), known - 1, random.below(known), random.between(0.3, 0.9)});
    }
  }

  template <class T>
  T operator()(const T& x, const T& y, const T& p) const {
    std::vector<T> values{x, y, p};
    for (const Step& step : steps_) {
      values.push_back(apply<T>(step, values[step.a], values[step.b]));
    }
    return values.back() + x * values[6] + y * values[4];
  }

  /// x' = formula, y' = -y, with the parameter p.
  [[nodiscard]] Model model() const {
    return record([this](Equations& e) {
      const auto [x, y] = e.states({{"x", 0.0}, {"y", 0.0}});
      e.rate(x, (*this)(x, y, e.parameter("p", 0.0)));
      e.rate(y, -y);
    });
  }

 private:
  static constexpr std::size_t operations = 19;

  struct Step {
    std::size_t operation;
    std::size_t a;
    std::size_t b;
    double c;
  };

  template <class T>
  static T apply(const Step& step, const T& a, const T& b) {
    const T positive = a * a + step.c;
    const T small = a / (a * a + 1.0);
    switch (step.operation) {
      case 0: return a + b * step.c;
      case 1: return a * step.c - b;
      case 2: return small * b;
      case 3: return b / positive;
      case 4: return sqrt(positive);
      case 5: return exp(-small) - b;
      case 6: return log(positive);
      case 7: return sin(a + b);
      case 8: return cos(a) * b;
      case 9: return tan(small);
      case 10: return asin(small);
      case 11: return acos(small);
      case 12: return atan(a) + b;
      case 13: return sinh(small) + b;
      case 14: return cosh(small);
      case 15: return tanh(small) * b;
      case 16: return erf(a);
      case 17: return pow(positive, T(sin(b)));
      default: return small * small * small - b;
    }
  }

  std::vector<Step> steps_;
};

}  // namespace arcfold::test
