// Once Python is exiting, it ends a daemon thread that asks for the GIL by pthread_exit. Unwinding
// our frames would then abort the process, so such a thread sleeps instead, as in Python 3.14.
//
// This file is compiled without exceptions, which makes the clean-up below a plain jump. A catch
// would not do: the C library's unwinder crashes in the frames of a build with libc++.
#include <Python.h>

#ifndef _WIN32
#include <pthread.h>
#include <unistd.h>
#endif

namespace phasefit::bindings {

void restore_thread(PyThreadState* state) {
#ifdef _WIN32
  PyEval_RestoreThread(state);  // Windows ends a thread without unwinding it
#else
  void (*const sleep_forever)(void*) = [](void*) {
    for (;;) pause();
  };
  pthread_cleanup_push(sleep_forever, nullptr);
  PyEval_RestoreThread(state);
  pthread_cleanup_pop(0);
#endif
}

}  // namespace phasefit::bindings
