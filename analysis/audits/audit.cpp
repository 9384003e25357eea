#include "arcfold/audit.hpp"

#include <exception>

#include <fmt/core.h>

#include "analysis/audits/judge.hpp"
#include "analysis/audits/wording.hpp"
#include "core/parallel/clock.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace audits {
namespace {

Finding judge(Trial& trial) {
  switch (trial.claim().kind) {
    case Kind::equilibria: return judge_equilibria(trial);
    case Kind::cycles: return judge_cycles(trial);
    case Kind::bifurcation: return judge_bifurcation(trial);
    case Kind::trajectory: return judge_trajectory(trial);
    case Kind::formula: break;
  }
  return judge_formula(trial);
}

/// One trial of a claim, whether or not it could be computed.
struct Attempt {
  Finding finding{};
  Values drawn{};
  std::string command{};
};

class Auditor {
 public:
  explicit Auditor(const AuditOptions& options) : illustrate_(options.illustrate) {
    shared_.observer = [this, &options,
                        deadline = seconds_now() + options.seconds](const Progress& progress) {
      stopped_ = stopped_ || seconds_now() > deadline || (options.observer && !options.observer(progress));
      return !stopped_;
    };
  }
  Auditor(const Auditor&) = delete;
  Auditor& operator=(const Auditor&) = delete;

  [[nodiscard]] bool stopped() const { return stopped_; }

  /// A claim with samples takes the verdict, and the words, of the first of its worst trials.
  JudgedClaim examine(const Paper& paper, const Claim& claim) {
    const std::size_t trials = claim.sample.empty() ? 1 : claim.samples;
    Attempt worst = attempt(paper, claim, 0);
    std::size_t alike = 1;
    for (std::size_t sample = 1; sample < trials; ++sample) {
      if (stopped_ && worst.finding.verdict >= Verdict::inconclusive) {
        break;
      }
      Attempt next = attempt(paper, claim, sample);
      if (next.finding.verdict > worst.finding.verdict) {
        worst = std::move(next);
        alike = 1;
      } else if (next.finding.verdict == worst.finding.verdict) {
        ++alike;
      }
    }
    const Finding& finding = worst.finding;
    JudgedClaim judged{.paper = paper.model_name,
                       .citation = paper.citation,
                       .where = claim.where,
                       .conditions = conditions(claim),
                       .published = statement(claim),
                       .note = claim.note,
                       .verdict = finding.verdict,
                       .computed = joined(finding.phrases, "; "),
                       .command = worst.command,
                       .numbers = finding.numbers};
    if (!worst.drawn.empty()) {
      judged.computed = fmt::format("{} at {} of {} samples. At {}: {}", label(finding.verdict), alike,
                                    trials, describe(worst.drawn), judged.computed);
    }
    if (illustrate_ && finding.verdict == Verdict::refuted && finding.illustrate) {
      try {
        judged.illustration = finding.illustrate();
      } catch (const std::exception& error) {
        judged.computed += fmt::format("; there is no figure, since {}", error.what());
      }
    }
    return judged;
  }

 private:
  Attempt attempt(const Paper& paper, const Claim& claim, std::size_t sample) {
    Attempt outcome;
    std::optional<Trial> trial;
    try {
      // An analysis may be too short to call the observer.
      if (!shared_.observer({.stage = "audit"})) {
        throw Undecided("the audit was interrupted");
      }
      outcome.finding = judge(trial.emplace(paper, claim, sample, shared_));
    } catch (const std::exception& error) {
      outcome.finding.add(Verdict::inconclusive, error.what());
    }
    if (trial) {
      outcome.drawn = trial->drawn();
      outcome.command = trial->command();
      if (outcome.finding.verdict != Verdict::confirmed) {
        outcome.finding.add(Verdict::confirmed, trial->left_out());
      }
    }
    return outcome;
  }

  bool illustrate_;
  bool stopped_ = false;
  Options shared_;
};

}  // namespace
}  // namespace audits

Audit audit(const std::vector<ClaimsFile>& files, const AuditOptions& options) {
  if (!(options.seconds > 0)) {
    throw std::invalid_argument("the time limit must be above 0");
  }
  audits::Auditor auditor(options);
  const auto papers = list_of(files, audits::read_paper);
  Audit result;
  for (const audits::Paper& paper : papers) {
    for (const audits::Claim& claim : paper.claims) {
      result.claims.push_back(auditor.examine(paper, claim));
    }
  }
  result.interrupted = auditor.stopped();
  return result;
}

}  // namespace arcfold
