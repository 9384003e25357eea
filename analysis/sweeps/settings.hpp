#pragma once

#include "arcfold/sweep_result.hpp"
#include "continuation/problem/problem.hpp"

namespace arcfold::sweeps {

/// What a problem's results depend on, apart from the swept parameters. It does not change with the way the
/// request was spelt, the model file's name or its comments. The rows have the first `outputs` outputs.
[[nodiscard]] std::vector<SweepSetting> settings_of(const Problem& problem,
                                                    const std::vector<std::string>& swept,
                                                    std::size_t outputs);

/// Whether the model's own box follows the parameters, and the stored sweep is from before boxes could. That
/// is not counted as a difference, since the same command has to resume it.
[[nodiscard]] bool begins_to_move_box(const std::vector<SweepSetting>& stored,
                                      const std::vector<SweepSetting>& wanted);

/// The first setting in which a stored sweep differs from the wanted one, in words. Empty if there is none.
///
/// A setting that one of the two lacks has the value under which sweeps ran before it existed. That value is
/// the empty text, unless settings.cpp lists another. So whatever rows come to depend on gets a setting of
/// its own, and the spelling of an existing one never changes.
[[nodiscard]] std::optional<std::string> difference_between(const std::vector<SweepSetting>& stored,
                                                            const std::vector<SweepSetting>& wanted);

}  // namespace arcfold::sweeps
