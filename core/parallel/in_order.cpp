#include "core/parallel/in_order.hpp"

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include <mpfr.h>
#include <sched.h>

namespace arcfold {
namespace {

/// How many more threads may work now. All the runs that lie within one another share this count, so a long
/// job can hand its own jobs to the threads that the outer run no longer needs.
class Vacancies {
 public:
  explicit Vacancies(int count) : count_(count) {}

  /// Takes up to `wanted`, and returns how many.
  int take(Index wanted) {
    const std::scoped_lock lock(mutex_);
    const auto taken = static_cast<int>(std::max<Index>(std::min<Index>(count_, wanted), 0));
    count_ -= taken;
    return taken;
  }

  void add(int count) {
    const std::scoped_lock lock(mutex_);
    count_ += count;
  }

 private:
  std::mutex mutex_;
  int count_;
};

/// Those of the run that this thread works for.
thread_local Vacancies* present_vacancies = nullptr;

/// Makes the vacancies those of this thread for as long as it lives.
class Membership {
 public:
  explicit Membership(Vacancies& vacancies) : before_(std::exchange(present_vacancies, &vacancies)) {}
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;
  ~Membership() { present_vacancies = before_; }

 private:
  Vacancies* before_;
};

/// What the threads of one run share.
class Queue {
 public:
  Queue(Index first, Index count, int threads, const std::function<Job(Index)>& prepare)
      : count_(count), window_(Index{4} * threads), prepare_(prepare), begun_(first), committed_(first) {}

  /// The threads end with the run. A pool that outlived it would be missing from a process that is forked
  /// later.
  void work_together(int helpers, Vacancies& vacancies) {
    std::vector<std::jthread> others(helpers);
    for (std::jthread& other : others) {
      other = std::jthread([&] {
        const Membership membership(vacancies);
        work();
        vacancies.add(1);
        // MPFR keeps constants for each thread, and does not free them when the thread ends.
        mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
      });
    }
    work();
    vacancies.add(1);
    others.clear();  // This waits for them.
    vacancies.add(-1);
    if (thrown_) {
      std::rethrow_exception(thrown_);
    }
  }

 private:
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
  Index begun_;
  Index committed_;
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
  const int most = thread_count(threads);
  // A run on one thread leaves it to those within it to say how many they want.
  std::optional<Vacancies> own;
  std::optional<Membership> membership;
  if (present_vacancies == nullptr && most > 1) {
    membership.emplace(own.emplace(most - 1));
  }
  for (Index turn = 0; turn < count; ++turn) {
    if (const int helpers = most > 1 ? present_vacancies->take(std::min<Index>(most, count - turn) - 1) : 0;
        helpers > 0) {
      Queue(turn, count, helpers + 1, prepare).work_together(helpers, *present_vacancies);
      return;
    }
    const Job job = prepare(turn);
    if (const Commit commit = job ? job() : Commit()) {
      commit();
    }
  }
}

}  // namespace arcfold
