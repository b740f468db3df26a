// Spreads a loop over short-lived threads. A pool or OpenMP would hang a forked child.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <thread>
#include <vector>

namespace phasefit::runtime {

// Calls work(begin, end) on [0, count) in chunks of `chunk` items. The chunks are the same at any
// thread count. `work` must not throw.
template <class Work>
void parallel_for(std::size_t count, std::size_t chunk, int threads, const Work& work) noexcept {
  std::atomic<std::size_t> next{0};
  const auto take_chunks = [&] {
    for (std::size_t begin; (begin = next.fetch_add(chunk)) < count;) {
      work(begin, std::min(begin + chunk, count));
    }
  };
  const std::size_t chunks = (count + chunk - 1) / chunk;
  const std::size_t workers = std::min(chunks, static_cast<std::size_t>(std::max(threads, 1)));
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
