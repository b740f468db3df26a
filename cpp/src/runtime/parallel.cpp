#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace phasefit::runtime {

void parallel_for(std::size_t count, std::size_t chunk, int threads, ChunkWork work) noexcept {
  const std::size_t chunks = (count + chunk - 1) / chunk;
  const std::size_t workers = std::min(chunks, static_cast<std::size_t>(std::max(threads, 1)));
  std::atomic<std::size_t> next{0};
  // A thread takes a long run of chunks while many are left. Threads that wrote side by side would
  // each clear the same new huge page.
  const auto take_chunks = [&] {
    for (std::size_t first = next.load(); first < chunks; first = next.load()) {
      const std::size_t last = first + std::max<std::size_t>((chunks - first) / (2 * workers), 1);
      if (!next.compare_exchange_weak(first, last)) continue;
      for (; first < last; ++first) work(first * chunk, std::min((first + 1) * chunk, count));
    }
  };
  std::vector<std::thread> others;
  try {
    while (others.size() + 1 < workers) others.emplace_back(take_chunks);
  } catch (const std::exception&) {
    // The system has no thread to spare; those that started share the work.
  }
  take_chunks();
  for (std::thread& other : others) other.join();
}

}  // namespace phasefit::runtime
