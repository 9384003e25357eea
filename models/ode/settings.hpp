#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/ode/context.hpp"
#include "models/ode/line.hpp"
#include "models/ode/options.hpp"

namespace arcfold::ode {

/// What a file says beside its equations: comments that describe it, `@` options and named sets. Most of
/// that refers to names, so it is kept until all are declared.
class Settings {
 public:
  explicit Settings(Context context) : context_(context), options_(context) {}

  /// `is_heading` says that no statement came before it.
  void read_comment(Cursor comment, bool is_heading);
  /// What follows the word "set".
  void read_set(Cursor text);

  [[nodiscard]] XppautOptions& options() { return options_; }

  /// Call once, after the last statement.
  void apply();

 private:
  bool read_note(Cursor text);
  void apply_note(Cursor text);
  void apply_set();
  /// "NAME=LOW:HIGH": the box of a state, or the range of a parameter.
  void add_range(const Item& item, reading::Role role);

  Context context_;
  XppautOptions options_;
  std::vector<Line> notes_;
  std::vector<std::string> set_names_;
  std::optional<Line> chosen_set_;
};

}  // namespace arcfold::ode
