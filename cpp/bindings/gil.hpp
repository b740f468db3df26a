// Letting go of Python's lock for a long call, and noticing Ctrl-C meanwhile.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <utility>

#include "runtime/interrupt.hpp"

namespace phasefit::bindings {

using runtime::check_interrupt;

// This thread's state while it is without the GIL.
inline thread_local PyThreadState* suspended_thread = nullptr;

inline void release_gil() noexcept { suspended_thread = PyEval_SaveThread(); }

// Once Python is exiting, it ends a daemon thread that asks for the GIL by unwinding its stack,
// which aborts the process inside a destructor. Such a thread sleeps instead, as in Python 3.14.
inline void retake_gil() {
  try {
    PyEval_RestoreThread(std::exchange(suspended_thread, nullptr));
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

// Releases the GIL for a scope.
class WithoutGil {
 public:
  WithoutGil() noexcept { release_gil(); }
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() { retake_gil(); }
};

// Holds the GIL for a scope, in the thread that Python called, whether or not it was released.
class WithGil {
 public:
  WithGil() {
    if (was_released_) retake_gil();
  }
  WithGil(const WithGil&) = delete;
  ~WithGil() {
    if (was_released_) release_gil();
  }

 private:
  const bool was_released_ = suspended_thread != nullptr;
};

// Throws if Ctrl-C is pending. This is the runtime's `interrupt_hook`. Most calls only read the
// clock, since a busy Python thread can keep us waiting for the GIL for milliseconds.
inline void raise_pending_signal() {
  using Clock = std::chrono::steady_clock;
  static thread_local Clock::time_point next_check;
  if (Clock::now() < next_check) return;
  const WithGil locked;
  next_check = Clock::now() + std::chrono::milliseconds(100);
  if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
}

}  // namespace phasefit::bindings
