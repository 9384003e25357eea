#pragma once

#include <string>
#include <vector>

#include "field/system.hpp"
#include "linear/dense.hpp"

namespace arcfold {

/// The linear conservation laws c.x = total of a model.
///
/// With one, the Jacobian is singular everywhere. `enforce` adds -k (c.x - total) to one rate of each law.
/// The motion within the totals is unchanged, all states remain in the model's own coordinates, and each
/// zero eigenvalue moves to -k, where `remove_artefacts` finds it.
class Conservation {
 public:
  Conservation() = default;

  /// Finds the c with c.f = 0, to 120 digits, at unrelated points around `start`, for all values of the free
  /// parameters. The totals are those of `start`.
  Conservation(const System& system, const Vector& start);

  [[nodiscard]] Index size() const { return std::ssize(laws_); }

  /// Whether the model also conserves a total whose weights change with a free parameter. That is no law
  /// here.
  [[nodiscard]] bool has_moving_weights() const { return has_moving_weights_; }

  /// Lets each total that is not among `named` follow the free parameters, if the start state does.
  /// `is_given` marks the states whose start is a number, in place of the model's initial value.
  void follow_start(const System& system, const std::vector<bool>& is_given,
                    const std::vector<std::string>& named);

  /// The model with a new parameter for each other total, and with rates that keep to them all.
  [[nodiscard]] Model enforce(const Model& model) const;

  /// "total_s = s + i + r" for each law.
  [[nodiscard]] std::vector<std::string> descriptions() const;

  /// Drops, for each law, the eigenvalue nearest to -k.
  void remove_artefacts(std::vector<Complex>& eigenvalues) const;

 private:
  struct Law {
    Index pivot;  ///< Its coefficient is 1 here and 0 in the other laws.
    std::vector<Decimal> coefficients;
    std::string name;
    std::string formula;
    double total;
    std::vector<Index> followed{};  ///< The states whose initial values move the total.
  };

  std::vector<Law> laws_;
  Vector start_;
  double relaxation_ = 0.0;
  bool has_moving_weights_ = false;
};

}  // namespace arcfold
