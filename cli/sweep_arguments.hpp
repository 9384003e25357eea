#pragma once

#include "arcfold/sweep.hpp"
#include "cli/arguments.hpp"

namespace arcfold::cli {

/// The options that only `sweep` has, as they were typed.
struct SweepArguments {
  std::vector<std::string> words;  ///< After the model: an analysis, a file of sets, or both.
  std::vector<std::string> analyses;
  std::vector<std::string> grid;
  std::vector<std::string> ranges;
  std::string hypercube;  ///< The number of samples.
  std::string seed;
  std::string file;
  std::string decimal;
  std::vector<std::string> keep;
  int listed = SweepPlan{}.listed;
  bool resume = false;
  bool no_mpi = false;
};

/// Throws `std::invalid_argument` naming the option.
[[nodiscard]] SweepPlan to_plan(SweepArguments arguments, const Arguments& common);

}  // namespace arcfold::cli
