#pragma once

#include <filesystem>
#include <fstream>
#include <string>

#include "arcfold/sweep_result.hpp"
#include "results/sweep/summary.hpp"
#include "support/files.hpp"

namespace arcfold::sweeps {

/// The rows in a folder. They are only ever appended, in order, so the file itself is the checkpoint: what
/// a kill can leave is whole rows and then part of one.
class RowFile {
 public:
  static constexpr const char* rows_name = "sweep.csv";
  static constexpr const char* settings_name = "sweep.json";

  /// Locks the folder. Throws `std::invalid_argument`, and changes nothing, if it is in use or holds
  /// another sweep. Files that have the names above and belong to no sweep are replaced only with `force`.
  RowFile(const std::filesystem::path& folder, const std::vector<SweepSetting>& settings, bool force);

  /// The version of arcfold that began the sweep, and the settings that it recorded. Empty for a new sweep.
  [[nodiscard]] const StoredSettings& stored() const { return stored_; }

  /// The next whole line that an earlier run wrote. After the last, a torn one is cut off, provided that it
  /// starts as a line with this first field would.
  bool read_line(std::string& line, const std::string& first_field);

  /// These throw `std::invalid_argument` for the line that was read last.
  ///@{
  [[noreturn]] void refuse_header(std::string_view cause) const;
  [[noreturn]] void refuse_line(std::string_view cause) const;
  ///@}

  /// These throw `std::runtime_error`, as on a full disk.
  ///@{
  void append(std::string_view lines);
  void synchronise();
  ///@}

 private:
  void claim(const std::filesystem::path& path, const std::vector<SweepSetting>& settings);

  std::filesystem::path path_;
  StoredSettings stored_;
  File file_;
  std::ifstream earlier_;
  long lines_ = 0;
  long bytes_ = 0;  ///< Of whole lines.
  double next_synchronisation_ = 0.0;
};

}  // namespace arcfold::sweeps
