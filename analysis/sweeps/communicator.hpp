#pragma once

#include <optional>
#include <string>

namespace arcfold::sweeps {

/// The processes that share one sweep. Rank 0 leads. Only the thread that made it may use it.
class Communicator {
 public:
  struct Message {
    int from = 0;
    std::string bytes;
  };

  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  /// May wait until the message is received.
  virtual void send(int to, const std::string& bytes) = 0;

  /// The oldest message from some rank, without waiting for one.
  [[nodiscard]] virtual std::optional<Message> receive() = 0;

  /// Ends every rank, with this exit status.
  virtual void abort(int status) = 0;
};

}  // namespace arcfold::sweeps
