#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// The linear conservation laws c.x = total of a model.
///
/// With one, the Jacobian is singular everywhere. `enforce` adds -k (c.x - total) to one rate of each law.
/// The motion within the totals is unchanged, all states remain in the model's own coordinates, and each
/// zero eigenvalue moves to -k, where `remove_artefacts` finds it.
class Conservation {
 public:
  struct Law {
    Index pivot;                       ///< The state whose rate keeps to the law.
    std::map<Index, Decimal> weights;  ///< By state. None is zero.
    std::string name;
    std::string formula;
    Decimal total{};
    bool is_given = false;
    std::vector<Index> followed{};  ///< The states whose initial values move the total.

    [[nodiscard]] double weight(Index state) const {
      return weights.contains(state) ? weights.at(state).value() : 0.0;
    }
  };

  Conservation() = default;

  /// Finds the c with c.f = 0 for all states and all values of the free parameters.
  /// `start` only tells where the model is likely to be defined, and how fast it moves.
  Conservation(const System& system, const Vector& start);

  [[nodiscard]] Index size() const { return std::ssize(laws_); }
  /// No law has a weight on the pivot of another.
  [[nodiscard]] const std::vector<Law>& laws() const { return laws_; }

  /// Throws `std::invalid_argument` if the model also conserves a total whose weights change with a free
  /// parameter. That is no law here.
  void require_fixed_weights() const;

  /// Gives each total the value that it has at the start. `given` holds the start values that replace the
  /// model's initial ones. A total that is not among `named` follows the free parameters, if the start does.
  void take_totals(const System& system, const std::vector<std::optional<Decimal>>& given,
                   const std::vector<std::string>& named);

  /// The model with a new parameter for each other total, and with rates that keep to them all.
  [[nodiscard]] Model enforce(const Model& model) const;

  /// "total_s = s + i + r" for each law.
  [[nodiscard]] std::vector<std::string> descriptions() const;

  /// Throws `std::invalid_argument` if a total is neither named, nor fixed by a start value that anyone gave.
  void require_totals() const;

  /// Drops, for each law, the eigenvalue nearest to -k. Of a list that does not hold all, it must lie there.
  void remove_artefacts(std::vector<Complex>& eigenvalues, bool are_all = true) const;

 private:
  std::vector<Law> laws_;
  std::vector<Decimal> start_;
  double relaxation_ = 0.0;
  bool has_moving_weights_ = false;
};

}  // namespace arcfold
