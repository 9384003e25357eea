#include <atomic>
#include <cstdlib>
#include <latch>
#include <thread>

#include <doctest/doctest.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/parallel/in_order.hpp"

namespace arcfold::test {
namespace {

/// Each job waits for the other, so this returns only if two threads run them.
void run_two_at_once(const std::function<void()>& work) {
  std::latch both(2);
  run_in_order(2, 2, [&](Index) -> Job {
    return [&] {
      both.arrive_and_wait();
      work();
      return Commit();
    };
  });
}

/// Whether the condition holds in a child process. An alarm ends a child that hangs.
bool holds_after_fork(const std::function<bool()>& condition) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(condition() ? 0 : 1);
  }
  int status = -1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

TEST_CASE("a child that is forked after a threaded run can run threads of its own") {
  const auto runs_both = [] {
    std::atomic<int> done = 0;
    run_two_at_once([&] { ++done; });
    return done == 2;
  };
  CHECK(runs_both());
  CHECK(holds_after_fork(runs_both));
}

TEST_CASE("runs within one another never use more threads than the outer one may") {
  std::atomic<int> working = 0;
  std::atomic<int> excesses = 0;
  std::atomic<int> in_order = 0;
  run_two_at_once([&] {
    Index committed = 0;
    run_in_order(50, 4, [&](Index turn) -> Job {
      return [&, turn]() -> Commit {
        excesses += ++working > 2 ? 1 : 0;
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        --working;
        return [&, turn] { in_order += turn == committed++ ? 1 : 0; };
      };
    });
  });
  CHECK(excesses == 0);
  CHECK(in_order == 100);
}

TEST_CASE("a run within a job gets the thread that the outer run no longer needs") {
  std::atomic<bool> is_first = true;
  std::atomic<bool> was_helped = false;
  run_two_at_once([&] {
    run_in_order(is_first.exchange(false) ? 100'000 : 0, 2,
                 [&, owner = std::this_thread::get_id()](Index) -> Job {
                   return was_helped ? Job() : [&, owner] {
                     if (std::this_thread::get_id() != owner) {
                       was_helped = true;
                     }
                     std::this_thread::sleep_for(std::chrono::microseconds(100));
                     return Commit();
                   };
                 });
  });
  CHECK(was_helped);
}

TEST_CASE("the number of threads is as asked, or as OMP_NUM_THREADS says, or one for each allowed core") {
  const auto on_one_core = [](const char* variable, int requested, int expected) {
    return holds_after_fork([=] {
      cpu_set_t cores{};
      CPU_SET(sched_getcpu(), &cores);
      return sched_setaffinity(0, sizeof cores, &cores) == 0 && setenv("OMP_NUM_THREADS", variable, 1) == 0 &&
             thread_count(requested) == expected;
    });
  };
  CHECK(on_one_core("7", 3, 3));
  CHECK(on_one_core("7", 0, 7));
  CHECK(on_one_core("5,2", 0, 5));
  CHECK(on_one_core("", 0, 1));
  CHECK(on_one_core("-4", 0, 1));
}

}  // namespace
}  // namespace arcfold::test
