#pragma once

#include <string>
#include <vector>

#include "report/figure/typeset.hpp"

namespace arcfold::report {

struct Axis {
  std::string name{};
  double lower = 0.0;
  double upper = 1.0;
  bool log = false;

  /// 0 at the lower limit and 1 at the upper. NaN for a value that the axis cannot show.
  [[nodiscard]] double fraction(double value) const;
};

struct Tick {
  double value = 0.0;
  Text label{};  ///< Empty on a minor tick.
};

/// Ticks at round values, at most `most` of them with a label, unless that would leave fewer than two.
[[nodiscard]] std::vector<Tick> ticks(const Axis& axis, int most);

}  // namespace arcfold::report
