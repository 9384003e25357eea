#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace arcfold::json {

/// Appends `value` as a JSON string.
void append_text(std::string& out, std::string_view value);

/// Writes JSON straight into a string. A document tree would cost several times as much, and could not hold
/// numbers longer than a double.
class Writer {
 public:
  void number(double value);
  /// Writes `digits` if they are a number, and otherwise `value`.
  void number(double value, std::string_view digits);
  void boolean(bool value);
  void text(std::string_view value);

  /// Starts a member of the open object. Its value is written next.
  Writer& key(std::string_view name);

  /// `write_members` calls `key` and a value for each member.
  template <class Function>
  void object(const Function& write_members) {
    open('{');
    write_members();
    close('}');
  }

  template <class Items, class Function>
  void array(const Items& items, const Function& write_item) {
    open('[');
    for (const auto& item : items) {
      write_item(item);
    }
    close(']');
  }

  [[nodiscard]] std::string finish() && { return std::move(out_ += '\n'); }

 private:
  void separate();
  void open(char bracket);
  void close(char bracket);

  std::string out_;
  int depth_ = 0;
  bool after_value_ = false;
};

}  // namespace arcfold::json
