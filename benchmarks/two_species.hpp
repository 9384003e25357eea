#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace arcfold::benchmarks {

enum class Constant {
  growth,
  crowding,
  attack,
  fear,
  allee,
  death,
  harvest,
  conversion,
  mortality,
  handling,
  defence,
  interference,
  cooperation,
  competition
};

[[nodiscard]] std::string_view name_of(Constant constant);

using Pair = std::array<double, 2>;

/// A family of models of two species, which holds those of Rosenzweig and MacArthur, Bazykin, and Beddington
/// and DeAngelis, with fear, an Allee effect, harvesting, group defence and hunting cooperation. With a
/// negative conversion and mortality the species compete.
class TwoSpecies {
 public:
  double& operator[](Constant constant) { return values_.at(static_cast<std::size_t>(constant)); }
  double operator[](Constant constant) const { return values_.at(static_cast<std::size_t>(constant)); }

  /// Those that are not zero.
  [[nodiscard]] std::vector<Constant> constants_in_use() const;
  /// The model as an .ode file, with its box.
  [[nodiscard]] std::string text() const;
  /// The growth rates per head. They are written apart from the text, so a simulation owes arcfold nothing.
  [[nodiscard]] Pair growth_rates(double x, double y) const;

 private:
  std::array<double, 14> values_{};
};

/// The numbers of attractors.
struct Attractors {
  std::array<int, 4> equilibria{};  ///< With no species, with x alone, with y alone, and with both.
  int cycles = 0;

  bool operator==(const Attractors&) const = default;
};

struct Simulated {
  Attractors reached;       ///< Those that lie in the box.
  bool has_settled = true;  ///< Whether every orbit was followed until its end was plain.
};

/// Follows orbits by Dormand and Prince's method, from a grid of starts and from beside each equilibrium.
[[nodiscard]] Simulated simulate_from_many_starts(const TwoSpecies& model);

}  // namespace arcfold::benchmarks
