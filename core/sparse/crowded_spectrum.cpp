#include "core/sparse/crowded_spectrum.hpp"

#include <algorithm>

#include "core/sparse/nearest_eigenvalues.hpp"
#include "core/sparse/winding.hpp"

namespace arcfold {
namespace {

class CrowdedSpectrum {
 public:
  CrowdedSpectrum(const SparseJacobian& a, double norm, double reach)
      : a_(a), norm_(norm), reach_(reach), noise_(100 * epsilon * norm + 1e-10 * reach) {}

  RightmostEigenvalues run(bool thorough) && {
    HalfPlane unstable{3 * noise_, radius_at_zero()};
    std::optional<Winding> winding = count(unstable);
    if (!winding) {
      unstable.line *= 7;  // An eigenvalue may happen to lie on the line.
      winding = count(unstable);
    }
    RightmostEigenvalues found{.reach = reach_, .noise = noise_};
    if (!winding) {
      return found;
    }
    for (const Complex& place : winding->nearest) {
      if (place.imag() > 2 * unstable.radius || known_.empty()) {
        approach(place, thorough ? 1e-12 : 1e-3);
      }
    }
    if (thorough && !find_rightmost(winding->eigenvalues > 0 ? Winding{0, {reach_}} : *winding,
                                    winding->eigenvalues > 0 ? reach_ : 0.0)) {
      return found;
    }
    found.unlisted = winding->eigenvalues;
    for (const auto& [value, copies] : known_) {
      // A leading eigenvalue of a mean field can be as multiple as there are patches.
      constexpr Index most_copies = 12;
      const bool is_counted = value.real() > unstable.line && std::abs(value) > unstable.radius;
      const bool is_short = is_counted || value.real() < -unstable.line;
      const std::size_t before = found.values.size();
      for (Index copy = 0; copy < (is_short ? std::min(copies, most_copies) : copies); ++copy) {
        found.values.push_back(value);
        found.values.resize(found.values.size() + (value.imag() > 0 ? 1 : 0), std::conj(value));
      }
      found.unlisted -= is_counted ? static_cast<Index>(found.values.size() - before) : 0;
    }
    found.is_certain = found.unlisted >= 0 && !found.values.empty();
    return found;
  }

 private:
  struct Known {
    Complex value;  ///< The upper one of a pair.
    Index copies;
  };

  std::optional<Winding> count(const HalfPlane& part) { return count_in(part, a_, norm_, reach_, lu_); }

  /// Beside a fold or a branch point one eigenvalue is far nearer to 0 than the others. The walk then goes
  /// round it at this radius, and otherwise that is 0.
  double radius_at_zero() {
    const std::vector<RitzValue> near = nearest_eigenvalues(a_, {0.0, 100 * noise_}, lu_);
    keep(near, 0.0);
    if (known_.empty() || near.front().error > noise_) {
      return 0.0;
    }
    const double next = near.size() > 1 ? std::min(std::abs(near[1].value), reach_) : reach_;
    return std::abs(near.front().value) < 0.03 * next && next > 100 * noise_ ? 0.3 * next : 0.0;
  }

  /// Keeps the first few values that have converged to the noise, or to this share of their real part.
  /// Returns whether the first has.
  bool keep(const std::vector<RitzValue>& near, double accuracy) {
    constexpr std::size_t most = 5;
    for (std::size_t k = 0; k < std::min(near.size(), most); ++k) {
      const auto& [value, error] = near[k];
      if (!(error <= noise_ + (k == 0 ? accuracy * std::abs(value.real()) : 0.0))) {
        return k > 0;
      }
      const Complex upper(value.real(),
                          std::abs(value.imag()) > 3 * (error + noise_) ? std::abs(value.imag()) : 0.0);
      const double blur = 3 * (error + noise_);
      if (std::ranges::none_of(known_,
                               [&](const Known& known) { return std::abs(known.value - upper) < blur; })) {
        double gap = upper.imag() > 0 ? 2 * upper.imag() : reach_;
        for (const RitzValue& other : near) {
          gap = &other == &near[k] ? gap : std::min(gap, std::abs(other.value - near[k].value));
        }
        known_.push_back({upper, error <= noise_ ? multiplicity(a_, near[k], gap, lu_) : 1});
      }
    }
    return !near.empty();
  }

  /// Finds the eigenvalue that is nearest to a place. At the edge of a cluster it converges only from a shift
  /// about as near as its neighbours are, so the shift closes in.
  void approach(Complex shift, double accuracy) {
    for (int round = 0; round < 10; ++round) {
      const std::vector<RitzValue> near = nearest_eigenvalues(a_, shift, lu_);
      if (near.empty() || keep(near, accuracy)) {
        return;
      }
      shift = near.front().value + 0.05 * (shift - near.front().value);
    }
  }

  /// Moves a line that has no eigenvalue to its right, and along which this `winding` was found, up to the
  /// rightmost.
  bool find_rightmost(Winding winding, double line) {
    for (int round = 0; round < 12; ++round) {
      for (const Complex& place : winding.nearest) {
        approach(place, 1e-12);
      }
      if (known_.empty()) {
        return false;
      }
      const double best =
          std::ranges::max(known_, {}, [](const Known& each) { return each.value.real(); }).value.real();
      const double beside = best + 1e-6 * std::abs(best) + 100 * noise_;
      if (beside >= line) {
        return true;
      }
      std::optional<Winding> next = count({beside});
      if (next && next->eigenvalues == 0) {
        return true;
      }
      double trial = beside;
      for (int halving = 0; halving < 8 && (!next || next->eigenvalues > 0); ++halving) {
        trial = (trial + line) / 2;
        next = count({trial});
      }
      if (!next || next->eigenvalues > 0) {
        return false;
      }
      line = trial;
      winding = std::move(*next);
    }
    return false;
  }

  const SparseJacobian& a_;
  double norm_;
  double reach_;
  double noise_;
  SparseLu lu_;
  std::vector<Known> known_;
};

}  // namespace

RightmostEigenvalues count_eigenvalues(const SparseJacobian& a, double norm, double reach, bool thorough) {
  return CrowdedSpectrum(a, norm, reach).run(thorough);
}

}  // namespace arcfold
