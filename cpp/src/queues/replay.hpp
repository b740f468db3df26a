// Recorded jobs through k servers, first come first served, in log k steps a job.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

namespace phasefit::runtime {

// Writes each job's wait. The `arrivals` ascend, and the first finds every server idle.
inline void replay(const double* arrivals, const double* sizes, std::size_t count,
                   std::size_t servers, double* waits) {
  constexpr double never = std::numeric_limits<double>::infinity();
  // A heap, from index 1, of the times at which the servers come free. Its last row is filled up.
  std::size_t leaves = 1;
  while (2 * leaves <= servers) leaves *= 2;
  std::vector<double> free_at(2 * leaves, never);
  std::fill_n(free_at.begin() + 1, servers, -never);
  for (std::size_t job = 0; job < count; ++job) {
    const double start = std::max(free_at[1], arrivals[job]);
    waits[job] = start - arrivals[job];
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
