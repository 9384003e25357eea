#pragma once

#include <memory>
#include <string>
#include <vector>

#include "arcfold/sweep.hpp"

namespace arcfold::sweeps {

/// A cell of a file of sets that is copied to its row.
struct Label {
  std::string cell;      ///< As the file spells it.
  std::string number{};  ///< If the cell is copied as a number, its plain spelling.
};

struct ParameterSet {
  std::vector<Decimal> values;  ///< NaN for one that could not be read.
  std::vector<Label> labels;    ///< The other cells of its row in a file.
  std::string fault;            ///< Why it cannot be run, if it cannot.
};

/// The sets of a sweep, one at a time.
class Sets {
 public:
  Sets() = default;
  Sets(const Sets&) = delete;
  Sets& operator=(const Sets&) = delete;
  virtual ~Sets() = default;

  /// May be called `count` times.
  [[nodiscard]] virtual ParameterSet next() = 0;

  std::vector<std::string> parameters;  ///< As the model spells them.
  std::vector<SweepColumn> labels;
  long count = 0;
  std::string identity;  ///< Differs if the sets do.
  std::vector<std::string> notes;
};

/// Each throws `std::invalid_argument`.
///@{
[[nodiscard]] std::unique_ptr<Sets> grid_sets(const Definition& model, const std::vector<SweepAxis>& axes);
[[nodiscard]] std::unique_ptr<Sets> hypercube_sets(const Definition& model, const Hypercube& hypercube);
[[nodiscard]] std::unique_ptr<Sets> file_sets(const Definition& model, const SetFile& file);
///@}

}  // namespace arcfold::sweeps
