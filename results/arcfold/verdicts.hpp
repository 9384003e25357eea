#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold {

/// How a claim fares against the computation, from best to worst.
enum class Verdict {
  confirmed,     ///< The computation agrees, and with each number to its last digit.
  close,         ///< A number misses its printed digits, but by less than 1%.
  inconclusive,  ///< The computation does not decide.
  refuted,       ///< The computation contradicts the claim.
};

/// "confirmed", "close", "inconclusive" or "refuted".
[[nodiscard]] std::string_view label(Verdict verdict);

/// A published number, or the value of a published formula, beside the computed one.
struct ComparedNumber {
  std::string name{};      ///< The quantity, such as a parameter or l1.
  double published = 0.0;  ///< What the paper gives.
  double computed = 0.0;   ///< What arcfold finds.
};

/// A computation that shows why a claim is refuted.
struct Illustration {
  std::string caption{};  ///< What the figure shows.
  Result result{};        ///< What to draw.
};

/// One claim with its verdict.
struct JudgedClaim {
  std::string paper{};       ///< The model, as the claims file names it.
  std::string citation{};    ///< The paper's reference.
  std::string where{};       ///< The place in the paper.
  std::string conditions{};  ///< The parameter values or ranges for which the claim is made.
  std::string published{};   ///< The claim in words.
  std::string note{};        ///< That of the claims file, and then any allowance that the verdict makes.

  Verdict verdict = Verdict::inconclusive;     ///< How the claim fares.
  std::string computed{};                      ///< What was found, or why nothing was.
  std::string command{};                       ///< Repeats the computation. Empty if no command can.
  std::vector<ComparedNumber> numbers{};       ///< Those that the verdict rests on.
  std::optional<Illustration> illustration{};  ///< See `AuditOptions::illustrate`.
  Verdict expected = Verdict::confirmed;       ///< The claim's `expect`.
  bool proved = false;                         ///< Whether the verdict is proved, and not only numerical.

  /// Whether the claim passes as a regression check.
  [[nodiscard]] bool is_as_expected() const { return verdict == expected; }
};

/// What `audit` returns.
struct Audit {
  std::vector<JudgedClaim> claims{};  ///< In the order of their files.
  bool interrupted = false;           ///< The claims that were not finished are then inconclusive.
  bool with_proofs = false;           ///< Whether `AuditOptions::prove` was on.

  /// The number of claims with this verdict.
  [[nodiscard]] std::size_t count(Verdict verdict) const;
  /// The number of claims whose verdict is not the expected one.
  [[nodiscard]] std::size_t unexpected() const;
};

/// The audit as one JSON object and a newline, in the format of docs/auditing.md, without illustrations.
[[nodiscard]] std::string to_json(const Audit& audit);

}  // namespace arcfold
