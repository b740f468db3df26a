// Lets long work be stopped, by Ctrl-C or by a failure on another thread of its loop.
#pragma once

#include <atomic>
#include <cstddef>

namespace phasefit::runtime {

// Throws if the program that called us wants to stop. The Python extension sets it.
inline void (*interrupt_hook)() = nullptr;

// In a thread that parallel_for has started, whether the rest of the loop has been called off.
inline thread_local const std::atomic<bool>* loop_is_cancelled = nullptr;

struct Cancelled {};

// Throws if the work is to stop. It takes some tens of nanoseconds.
inline void check_interrupt() {
  if (loop_is_cancelled != nullptr) {
    if (*loop_is_cancelled) throw Cancelled();
  } else if (interrupt_hook != nullptr) {
    interrupt_hook();
  }
}

// For loops whose steps are too short to check each time.
class InterruptCounter {
 public:
  // A unit is a few arithmetic operations.
  void count(std::size_t units) {
    if ((units_ += units) < units_per_check) return;
    units_ = 0;
    check_interrupt();
  }

 private:
  static constexpr std::size_t units_per_check = 1 << 14;
  std::size_t units_ = 0;
};

}  // namespace phasefit::runtime
