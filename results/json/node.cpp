#include "results/json/node.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "results/text/number.hpp"
#include "results/text/printable.hpp"
#include "support/constants.hpp"

namespace arcfold::json {
namespace {

/// A result nests less than ten deep. The limit bounds the recursion in `Node`'s destructor.
constexpr std::size_t max_depth = 64;

/// Receives the events of nlohmann's SAX parser.
class TreeBuilder {
 public:
  explicit TreeBuilder(std::string_view text) : text_(text) {}

  bool null() { return add({Node::Number{undefined, {}}}); }
  bool boolean(bool value) { return add({value}); }
  bool string(std::string& value) { return add({std::move(value)}); }
  static bool binary(const nlohmann::json::binary_t& /*never in JSON text*/) { return false; }

  bool number_integer(std::int64_t value) {
    return number_float(static_cast<double>(value), std::to_string(value));
  }
  bool number_unsigned(std::uint64_t value) {
    return number_float(static_cast<double>(value), std::to_string(value));
  }
  bool number_float(double value, std::string written) {
    shortest_.clear();
    append_shortest(shortest_, value);
    std::ranges::replace(written, ',', '.');  // The parser hands over the locale's decimal point.
    return add({Node::Number{value, written == shortest_ ? std::string() : std::move(written)}});
  }

  bool start_object(std::size_t /*size*/) { return open({Node::Object{}}); }
  bool start_array(std::size_t /*size*/) { return open({Node::Array{}}); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(std::string& name) {
    std::get<Node::Object>(open_.back().content).push_back({std::move(name), {}});
    return true;
  }

  [[noreturn]] bool parse_error(std::size_t position, const std::string& token,
                                const std::exception& /*error*/) const {
    if (position > text_.size() && !open_.empty()) {
      throw std::invalid_argument(fmt::format("the JSON is truncated after {} bytes", text_.size()));
    }
    if (text_.find_first_not_of(" \t\r\n") == std::string_view::npos) {
      throw std::invalid_argument("it is empty");
    }
    constexpr std::size_t quoted = 20;
    const auto line = 1 + std::ranges::count(text_.substr(0, position - 1), '\n');
    const std::string near = printable(token.substr(token.size() - std::min(token.size(), quoted)));
    throw std::invalid_argument(fmt::format("it is not valid JSON, on line {} near '{}'", line, near));
  }

  [[nodiscard]] Node root() && { return std::move(root_); }

 private:
  bool add(Node node) {
    if (open_.empty()) {
      root_ = std::move(node);
    } else if (auto* const array = std::get_if<Node::Array>(&open_.back().content)) {
      array->push_back(std::move(node));
    } else {
      std::get<Node::Object>(open_.back().content).back().value = std::move(node);
    }
    return true;
  }

  bool open(Node container) {
    if (open_.size() == max_depth) {
      throw std::invalid_argument(fmt::format("it nests more than {} deep, which no result does", max_depth));
    }
    open_.push_back(std::move(container));
    return true;
  }

  bool close() {
    Node container = std::move(open_.back());
    open_.pop_back();
    return add(std::move(container));
  }

  std::string_view text_;
  std::vector<Node> open_;
  Node root_{};
  std::string shortest_;
};

}  // namespace

Node parse(std::string_view text) {
  TreeBuilder builder(text);
  nlohmann::json::sax_parse(text, &builder);
  return std::move(builder).root();
}

}  // namespace arcfold::json
