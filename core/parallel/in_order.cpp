#include "core/parallel/in_order.hpp"

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <limits>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include <mpfr.h>
#include <sched.h>

namespace arcfold {
namespace {

/// Whether this thread is one of several that share a run.
thread_local bool is_in_team = false;

/// What the threads of one run share.
class Queue {
 public:
  Queue(Index count, int threads, const std::function<Job(Index)>& prepare)
      : count_(count), window_(Index{4} * threads), prepare_(prepare) {}

  /// The threads end with the run. A pool that outlived it would be missing from a process that is forked
  /// later.
  void work_together(int threads) {
    std::vector<std::jthread> others(threads - 1);
    for (std::jthread& other : others) {
      other = std::jthread([this] {
        work();
        // MPFR keeps constants for each thread, and does not free them when the thread ends.
        mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
      });
    }
    work();
    others.clear();  // This waits for them.
    if (thrown_) {
      std::rethrow_exception(thrown_);
    }
  }

 private:
  void work() noexcept {
    is_in_team = true;
    std::unique_lock lock(mutex_);
    while (true) {
      has_room_.wait(lock, [this] { return is_over() || begun_ - committed_ < window_; });
      if (is_over()) {
        is_in_team = false;
        return;
      }
      const Index turn = begun_++;
      Commit commit = run(turn, lock);
      waiting_[turn] = std::move(commit);
      commit_in_turn();
      has_room_.notify_all();
    }
  }

  [[nodiscard]] bool is_over() const { return begun_ == count_ || thrown_; }

  Commit run(Index turn, std::unique_lock<std::mutex>& lock) {
    Commit commit;
    try {
      if (const Job job = prepare_(turn)) {
        lock.unlock();
        commit = job();
      }
    } catch (...) {
      commit = [error = std::current_exception()] { std::rethrow_exception(error); };
    }
    if (!lock.owns_lock()) {
      lock.lock();
    }
    return commit;
  }

  void commit_in_turn() {
    for (; !thrown_ && waiting_.contains(committed_); ++committed_) {
      try {
        if (const Commit commit = std::move(waiting_.extract(committed_).mapped())) {
          commit();
        }
      } catch (...) {
        thrown_ = std::current_exception();
      }
    }
  }

  Index count_;
  Index window_;
  const std::function<Job(Index)>& prepare_;
  std::mutex mutex_;
  std::condition_variable has_room_;
  std::map<Index, Commit> waiting_;
  Index begun_ = 0;
  Index committed_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace

int thread_count(int requested) {
  if (requested > 0) {
    return requested;
  }
  // Batch systems set this variable for every threaded program.
  const char* const variable = std::getenv("OMP_NUM_THREADS");
  if (const long given = variable == nullptr ? 0 : std::strtol(variable, nullptr, 10); given > 0) {
    return static_cast<int>(std::min<long>(given, std::numeric_limits<short>::max()));
  }
  // A cpu_set_t is too small for a machine with over 1024 cores.
  cpu_set_t cores{};
  return sched_getaffinity(0, sizeof cores, &cores) == 0
             ? CPU_COUNT(&cores)
             : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void run_in_order(Index count, int threads, const std::function<Job(Index)>& prepare) {
  const auto team = static_cast<int>(std::min<Index>(thread_count(threads), count));
  if (team > 1 && !is_in_team) {
    Queue(count, team, prepare).work_together(team);
    return;
  }
  for (Index turn = 0; turn < count; ++turn) {
    const Job job = prepare(turn);
    if (const Commit commit = job ? job() : Commit()) {
      commit();
    }
  }
}

}  // namespace arcfold
