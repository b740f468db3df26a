// Spreads a loop over short-lived threads. A pool or OpenMP would hang a forked child.
#pragma once

#include <cstddef>

namespace phasefit::runtime {

// Refers to a function of (begin, end). Unlike std::function, it never allocates.
class ChunkWork {
 public:
  template <class Function>
  ChunkWork(const Function& function) noexcept
      : function_(&function), call_([](const void* called, std::size_t begin, std::size_t end) {
          (*static_cast<const Function*>(called))(begin, end);
        }) {}

  void operator()(std::size_t begin, std::size_t end) const { call_(function_, begin, end); }

 private:
  const void* function_;
  void (*call_)(const void*, std::size_t, std::size_t);
};

// Calls work(begin, end) on [0, count) in chunks of `chunk` items. The chunks are the same at any
// thread count. An exception from `work`, or from `check_interrupt` between chunks, stops the loop
// and reaches the caller.
void parallel_for(std::size_t count, std::size_t chunk, int threads, ChunkWork work);

}  // namespace phasefit::runtime
