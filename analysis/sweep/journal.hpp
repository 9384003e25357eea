#pragma once

#include <filesystem>
#include <fstream>
#include <string>

#include "arcfold/sweep_result.hpp"
#include "sweep/records.hpp"

namespace arcfold::sweeping {

/// The rows in a folder. They are only ever appended, in order, so the file itself is the checkpoint: what
/// a kill can leave is whole rows and then part of one.
class Journal {
 public:
  /// Locks the folder. Throws `std::invalid_argument`, and changes nothing, if it is in use or holds
  /// another sweep.
  Journal(const std::filesystem::path& folder, const std::vector<SweepSetting>& settings);

  /// The version of arcfold that began the sweep.
  [[nodiscard]] const std::string& first_version() const { return first_version_; }

  /// The next whole line that an earlier run wrote. After the last, a torn one is cut off.
  bool read_line(std::string& line);

  /// Throws `std::invalid_argument` for the line that was read last.
  [[noreturn]] void refuse_line(std::string_view cause) const;

  /// These throw `std::runtime_error`, as on a full disk.
  ///@{
  void append(std::string_view lines);
  void synchronise();
  ///@}

 private:
  void claim(const std::filesystem::path& path, const std::vector<SweepSetting>& settings);

  std::filesystem::path path_;
  std::string first_version_{version()};
  File file_;
  std::ifstream earlier_;
  long lines_ = 0;
  long bytes_ = 0;  ///< Of whole lines.
  double next_synchronisation_ = 0.0;
};

}  // namespace arcfold::sweeping
