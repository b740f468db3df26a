#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <vector>

#include "runtime/interrupt.hpp"

namespace phasefit::runtime {

void parallel_for(std::size_t count, std::size_t chunk, int threads, ChunkWork work) {
  const std::size_t chunks = (count + chunk - 1) / chunk;
  const std::size_t workers = std::min(chunks, static_cast<std::size_t>(std::max(threads, 1)));
  std::atomic<std::size_t> next{0};
  std::atomic<bool> is_cancelled{false};
  // A thread takes a long run of chunks while many are left. Threads that wrote side by side would
  // each clear the same new huge page.
  const auto take_chunks = [&] {
    for (std::size_t first = next.load(); first < chunks; first = next.load()) {
      const std::size_t last = first + std::max<std::size_t>((chunks - first) / (2 * workers), 1);
      if (!next.compare_exchange_weak(first, last)) continue;
      for (; first < last && !is_cancelled; ++first) {
        if (first > 0) check_interrupt();
        work(first * chunk, std::min((first + 1) * chunk, count));
      }
    }
  };
  std::exception_ptr failure;  // the first
  const auto guarded = [&](const auto& part) {
    try {
      part();
    } catch (...) {
      if (!is_cancelled.exchange(true)) failure = std::current_exception();
    }
  };
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < workers) {
      others.push_back(std::async(std::launch::async, [&] {
        loop_is_cancelled = &is_cancelled;
        guarded(take_chunks);
        loop_is_cancelled = nullptr;  // MSVC uses the thread again
      }));
    }
  } catch (const std::exception&) {
    // The system has no thread to spare; those that started share the work.
  }
  guarded(take_chunks);
  // Only this thread hears of Ctrl-C, so it goes on asking while the others finish.
  for (const auto& other : others) {
    while (other.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      guarded(check_interrupt);
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace phasefit::runtime
