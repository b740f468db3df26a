// Letting go of Python's lock for a long call, and noticing Ctrl-C meanwhile.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <utility>

#include "runtime/interrupt.hpp"

namespace phasefit::bindings {

using runtime::check_interrupt;

// This thread's state while it is without the GIL.
inline thread_local PyThreadState* suspended_thread = nullptr;

inline void release_gil() noexcept { suspended_thread = PyEval_SaveThread(); }

// PyEval_RestoreThread, which is also safe in a daemon thread while Python exits.
void restore_thread(PyThreadState* state);

inline void retake_gil() { restore_thread(std::exchange(suspended_thread, nullptr)); }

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
