#pragma once

#include "arcfold/sweep_result.hpp"
#include "problem/problem.hpp"

namespace arcfold::sweeping {

/// What a problem's results depend on, apart from the swept parameters. It does not change with the way the
/// request was spelt, the model file's name or its comments.
[[nodiscard]] std::vector<SweepSetting> settings_of(const Problem& problem,
                                                    const std::vector<std::string>& swept);

}  // namespace arcfold::sweeping
