#include "core/parallel/in_order.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>

#include <omp.h>

// A weak reference is null unless ThreadSanitizer is linked in.
// NOLINTBEGIN(clang-diagnostic-reserved-identifier)
extern "C" __attribute__((weak)) void __tsan_acquire(void* address);
extern "C" __attribute__((weak)) void __tsan_release(void* address);
// NOLINTEND(clang-diagnostic-reserved-identifier)

namespace arcfold {
namespace {

/// What the threads of one run share.
class Queue {
 public:
  Queue(Index count, int threads, const std::function<Job(Index)>& prepare)
      : count_(count), window_(Index{4} * threads), prepare_(prepare) {}

  void work() noexcept {
    std::unique_lock lock(mutex_);
    while (true) {
      has_room_.wait(lock, [this] { return is_over() || begun_ - committed_ < window_; });
      if (is_over()) {
        return;
      }
      const Index turn = begun_++;
      Commit commit = run(turn, lock);
      waiting_[turn] = std::move(commit);
      commit_in_turn();
      has_room_.notify_all();
    }
  }

  void finish() const {
    if (thrown_) {
      std::rethrow_exception(thrown_);
    }
  }

 private:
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

void tell_sanitizer(void (*event)(void*), void* address) {
  if (event != nullptr) {
    event(address);
  }
}

/// ThreadSanitizer cannot see into OpenMP's runtime. So it is told that a team starts after what came before
/// and ends before what follows, and it leaves out this function, which is handed its argument unseen.
__attribute__((no_sanitize("thread"), noinline)) void work_together(Queue* queue, int threads) {
  tell_sanitizer(__tsan_release, queue);
#pragma omp parallel num_threads(threads) firstprivate(queue)
  {
    tell_sanitizer(__tsan_acquire, queue);
    queue->work();
    tell_sanitizer(__tsan_release, queue);
  }
  tell_sanitizer(__tsan_acquire, queue);
}

}  // namespace

int thread_count(int requested) { return requested > 0 ? requested : omp_get_max_threads(); }

void run_in_order(Index count, int threads, const std::function<Job(Index)>& prepare) {
  const auto team = static_cast<int>(std::min<Index>(thread_count(threads), count));
  if (team > 1 && omp_in_parallel() == 0) {
    Queue queue(count, team, prepare);
    work_together(&queue, team);
    queue.finish();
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
