// Recorded jobs through k servers, first come first served, in log k steps a job.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <vector>

namespace phasefit::runtime {

// Writes each job's wait. The `arrivals` ascend, and the first finds every server idle. Integer
// arrivals with whole sizes give exact waits. `poll` is called now and then, and may throw.
template <class Time>
void replay(
    const Time* arrivals, const double* sizes, std::size_t count, std::size_t servers,
    double* waits, void (*poll)() = [] {}) {
  constexpr double never = std::numeric_limits<double>::infinity();
  // A heap, from index 1, of the times at which the servers come free. Its last row is filled up.
  std::size_t leaves = 1;
  while (2 * leaves <= servers) leaves *= 2;
  std::vector<double> free_at(2 * leaves, never);
  std::fill_n(free_at.begin() + 1, servers, -never);
  Time origin = 0;
  for (std::size_t job = 0; job < count; ++job) {
    if (job % 4096 == 0) poll();
    double now = static_cast<double>(arrivals[job] - origin);
    if (std::is_integral_v<Time> && (job == 0 || now > 0x1p46)) {  // stay where doubles are exact
      for (double& time : free_at) time -= now;
      origin = arrivals[job];
      now = 0;
    }
    const double start = std::max(free_at[1], now);
    waits[job] = start - now;
    // Sinking all the way by min and max beats a branch that stops early and is mispredicted.
    double sinking = start + sizes[job];
    std::size_t place = 1;
    while (place < leaves) {
      const double left = free_at[2 * place], right = free_at[2 * place + 1];
      const double child = std::min(left, right);
      free_at[place] = std::min(sinking, child);
      sinking = std::max(sinking, child);
      place = 2 * place + (right < left);
    }
    free_at[place] = sinking;
  }
}

}  // namespace phasefit::runtime
