#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/audits/trial.hpp"
#include "arcfold/verdicts.hpp"

namespace arcfold::audits {

/// What one trial shows. Each part of a claim adds to it, and the worst part gives the verdict.
struct Finding {
  Verdict verdict = Verdict::confirmed;
  std::vector<std::string> phrases{};
  std::vector<ComparedNumber> numbers{};
  std::function<Illustration()> illustrate{};  ///< Called only if a figure is wanted.

  void add(Verdict part, std::string phrase = {}) {
    verdict = std::max(verdict, part);
    if (!phrase.empty()) {
      phrases.push_back(std::move(phrase));
    }
  }
};

[[nodiscard]] constexpr Verdict confirmed_if(bool holds) {
  return holds ? Verdict::confirmed : Verdict::refuted;
}

[[nodiscard]] inline bool is_focus(const Equilibrium& equilibrium) {
  const EquilibriumKind kind = kind_of(equilibrium);
  return kind == EquilibriumKind::stable_focus || kind == EquilibriumKind::unstable_focus;
}

/// One judge for each kind of claim. Each throws `Undecided` where it has nothing to compare.
///@{
[[nodiscard]] Finding judge_equilibria(Trial& trial);
[[nodiscard]] Finding judge_cycles(Trial& trial);
[[nodiscard]] Finding judge_bifurcation(Trial& trial);
[[nodiscard]] Finding judge_trajectory(Trial& trial);
[[nodiscard]] Finding judge_formula(Trial& trial);
///@}

/// The equilibrium that a claim speaks of: the one nearest to its `state`, or else the only positive one.
[[nodiscard]] const Equilibrium& chosen_equilibrium(const Trial& trial, const Result& search);

/// Judges the claim's `state` and `is`, if it has either.
void judge_chosen_equilibrium(const Trial& trial, const Result& search, Finding& finding);

}  // namespace arcfold::audits
