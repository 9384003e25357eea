#include "analysis/sweeps/ranks.hpp"

#include <deque>
#include <future>
#include <stdexcept>
#include <thread>
#include <utility>

#include <fmt/format.h>

#include "analysis/sweeps/scheduler.hpp"
#include "core/parallel/clock.hpp"
#include "results/sweep/summary.hpp"

// A message is a list of texts, each ended by a zero byte, which no text of a sweep holds. Rank 0 sends the
// settings and the swept names, then batches, then an empty message. A reply holds the outcomes.

namespace arcfold::sweeps {
namespace {

/// MPI's own waiting spins, and would take a core from the work.
constexpr std::chrono::microseconds pause{250};

std::string message_of(const std::vector<std::string>& texts) {
  return texts.empty() ? "" : fmt::format("{}{}", fmt::join(texts, std::string_view("\0", 1)), '\0');
}

std::vector<std::string> texts_in(std::string_view message) {
  std::vector<std::string> texts;
  while (!message.empty()) {
    message.remove_prefix(texts.emplace_back(message.substr(0, message.find('\0'))).size() + 1);
  }
  return texts;
}

std::string pack(const Batch& batch) {
  std::vector<std::string> texts;
  for (const ParameterSet& set : batch.sets) {
    texts.push_back(set.fault);
    std::ranges::transform(set.values, std::back_inserter(texts), &Decimal::text);
  }
  return message_of(texts);
}

Batch unpack(const std::vector<std::string>& texts, std::size_t parameters) {
  Batch batch;
  for (std::size_t at = 0; at < texts.size(); at += parameters + 1) {
    ParameterSet& set = batch.sets.emplace_back(ParameterSet{.fault = texts[at]});
    for (std::size_t k = 1; k <= parameters; ++k) {
      set.values.push_back(Decimal::parse(texts.at(at + k)).value_or(undefined));
    }
  }
  return batch;
}

std::vector<std::string> await_order(Communicator& communicator) {
  while (true) {
    if (const auto message = communicator.receive()) {
      return texts_in(message->bytes);
    }
    std::this_thread::sleep_for(pause);
  }
}

int threads_of(const Request& request) {
  return request.model.definition().callback ? 1 : std::max(request.options.threads, 1);
}

/// Rank 0 computes on a second thread, so that this one is always free to answer the others.
class Dispatcher {
 public:
  Dispatcher(Communicator& communicator, Scheduler& scheduler, int threads)
      : communicator_(communicator),
        scheduler_(scheduler),
        threads_(threads),
        sizer_(0.05, threads, communicator.size()),
        busy_(communicator.size()) {}

  void run() {
    try {
      while (scheduler_.has_work() || !out_.empty()) {
        hand_out();
        collect();
        for (; !out_.empty() && out_.front().is_back; out_.pop_front()) {
          scheduler_.take_back(out_.front().batch);
        }
      }
    } catch (...) {
      // A rank that is still sending could never be dismissed.
      scheduler_.stop_signal().apply();
      while (std::ranges::count(busy_, nullptr) < communicator_.size()) {
        collect();
      }
      throw;
    }
  }

 private:
  struct Loan {
    Batch batch;
    double began = seconds_now();
    bool is_back = false;
  };

  void hand_out() {
    // One slow set holds up the writing of all later rows, so their number is bounded.
    const auto window = 8 * busy_.size();
    for (int rank = communicator_.size() - 1; rank >= 0 && scheduler_.has_work() && out_.size() < window;
         --rank) {
      if (busy_[rank] != nullptr) {
        continue;
      }
      Loan& loan = out_.emplace_back(Loan{scheduler_.hand_out(sizer_)});
      if (rank == 0) {
        own_ = std::async(std::launch::async, [this, &loan] {
          examine(loan.batch, scheduler_.analyser(), scheduler_.stop_signal(), threads_);
        });
      } else {
        communicator_.send(rank, pack(loan.batch));
      }
      busy_[rank] = &loan;
    }
  }

  /// Takes in the batches that are done, or else waits a moment.
  void collect() {
    bool has_news = false;
    while (const auto message = communicator_.receive()) {
      release(message->from).outcomes = texts_in(message->bytes);
      has_news = true;
    }
    const auto wait = has_news ? std::chrono::microseconds::zero() : pause;
    if (busy_[0] == nullptr) {
      std::this_thread::sleep_for(wait);
    } else if (own_.wait_for(wait) == std::future_status::ready) {
      release(0);
      own_.get();
    }
  }

  Batch& release(int rank) {
    Loan& loan = *std::exchange(busy_.at(rank), nullptr);
    loan.is_back = true;
    loan.batch.seconds = seconds_now() - loan.began;
    sizer_.learn(loan.batch);
    return loan.batch;
  }

  Communicator& communicator_;
  Scheduler& scheduler_;
  int threads_;
  BatchSizer sizer_;
  std::deque<Loan> out_;     ///< Oldest first.
  std::vector<Loan*> busy_;  ///< What each rank is working on.
  std::future<void> own_;
};

}  // namespace

SweepResult lead_sweep(Communicator& communicator, const Request& request, const SweepOutput& output) {
  Scheduler scheduler(request.model, request.plan, request.options, output);
  const std::string greeting = message_of({settings_json(scheduler.analyser().settings())}) +
                               message_of(scheduler.analyser().parameters());
  for (int rank = 1; rank < communicator.size(); ++rank) {
    communicator.send(rank, greeting);
  }
  Dispatcher(communicator, scheduler, threads_of(request)).run();
  return scheduler.finish();
}

void dismiss(Communicator& communicator) {
  for (int rank = 1; rank < communicator.size(); ++rank) {
    communicator.send(rank, "");
  }
}

void serve_sweep(Communicator& communicator, const std::function<Request()>& read_request) {
  const std::vector<std::string> greeting = await_order(communicator);
  if (greeting.empty()) {
    return;
  }
  const Request request = read_request();
  StopSignal stop_signal(request.options);
  const SetAnalyser analyser(request.model, request.plan, request.options,
                             {greeting.begin() + 1, greeting.end()}, stop_signal);
  if (settings_json(analyser.settings()) != greeting.front()) {
    throw std::invalid_argument(fmt::format(
        "rank {} has another model, other settings or another arcfold than rank 0", communicator.rank()));
  }
  for (auto order = await_order(communicator); !order.empty(); order = await_order(communicator)) {
    Batch batch = unpack(order, analyser.parameters().size());
    examine(batch, analyser, stop_signal, threads_of(request));
    communicator.send(0, message_of(batch.outcomes));
  }
}

}  // namespace arcfold::sweeps
