#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/numbers/precise.hpp"
#include "tests/random.hpp"

namespace arcfold::test {

/// A random formula in x and y, both as the text of a model file and as a function at 160 digits. The
/// function shares no code with the library, and does each operation just as it is written.
class WrittenFormula {
 public:
  /// Where and how to evaluate. Each operation's result is changed by a random share of up to `noise`.
  struct Place {
    Precise x;
    Precise y;
    double noise = 0.0;
    Random random{0};
    bool is_extreme = false;  ///< Set by a pole, or a value too large or too small for doubles.
  };

  /// A formula of up to `depth` levels, with constants from 10^-decades to 10^decades.
  WrittenFormula(Random& random, int depth, double decades);

  /// The text, with these names or numbers in place of x and y.
  [[nodiscard]] std::string text(const std::string& x = "x", const std::string& y = "y") const;

  /// NaN outside the formula's domain.
  [[nodiscard]] Precise value(Place& place) const;

  /// The constants in the formula. Its kinks and poles often lie at these.
  [[nodiscard]] std::vector<double> constants() const;

  /// The functions, operators and operands in the formula.
  [[nodiscard]] std::vector<std::string> operations() const;

 private:
  using Operands = std::vector<WrittenFormula>;

  explicit WrittenFormula(std::string name, Operands operands = {})
      : name_(std::move(name)), operands_(std::move(operands)) {}

  [[nodiscard]] static WrittenFormula constant(Random& random, double decades);
  [[nodiscard]] static WrittenFormula near_quotient(Random& random, const WrittenFormula& a,
                                                    const WrittenFormula& b);
  [[nodiscard]] Precise result(Place& place) const;

  std::string name_;  ///< An operation, a variable or a number.
  Operands operands_;
};

}  // namespace arcfold::test
