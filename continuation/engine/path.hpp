#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// Samples in their order along a curve. They share large chunks, which never move, so that a step seldom
/// allocates.
class Path {
 public:
  using View = Eigen::Map<const Vector>;

  Path() { starts_.reserve(256); }
  Path(const Path&) = delete;
  Path(Path&&) = default;
  Path& operator=(const Path&) = delete;
  Path& operator=(Path&&) = default;
  ~Path() = default;

  [[nodiscard]] Index size() const { return std::ssize(starts_); }

  void push(const Sample& sample) {
    std::size_t needed = 0;
    for (const auto part : parts) {
      needed += (sample.*part).size();
    }
    if (chunks_.empty() || chunks_.back().size() + needed > chunks_.back().capacity()) {
      chunks_.emplace_back().reserve(std::max(needed, chunk_size));
    }
    std::vector<double>& chunk = chunks_.back();
    Starts starts{chunk.data() + chunk.size()};
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Vector& part = sample.*parts[k];
      chunk.insert(chunk.end(), part.data(), part.data() + part.size());
      starts[k + 1] = chunk.data() + chunk.size();
    }
    starts_.push_back(starts);
  }

  void reverse() { std::ranges::reverse(starts_); }

  /// One part of sample i, such as `&Sample::tests`.
  [[nodiscard]] View view(Index i, Vector Sample::*part) const {
    const auto k = std::ranges::find(parts, part) - parts.begin();
    return {starts_[i][k], starts_[i][k + 1] - starts_[i][k]};
  }

  [[nodiscard]] Sample operator[](Index i) const {
    Sample sample;
    for (const auto part : parts) {
      sample.*part = view(i, part);
    }
    return sample;
  }

 private:
  static constexpr std::array parts{&Sample::row, &Sample::tests,   &Sample::noise, &Sample::margins,
                                    &Sample::u,   &Sample::tangent, &Sample::frame, &Sample::spectrum};
  static constexpr std::size_t chunk_size = 12'000;
  using Starts = std::array<const double*, parts.size() + 1>;

  std::vector<std::vector<double>> chunks_;
  std::vector<Starts> starts_;
};

}  // namespace arcfold
