// The first-come-first-served queue with k servers, as Kiefer and Wolfowitz's recursion on the
// sorted work w that an arrival finds at the servers: it waits w[0], and then
// w <- sort(max(w + size e_0 - gap, 0)).
#pragma once

#include <algorithm>
#include <cstddef>

namespace phasefit::runtime {

// Sums over arrivals. All but the first two have known relations, which serve as control variates.
struct ArrivalSums {
  double wait = 0;
  double waited = 0;  // arrivals that found no server idle
  double work = 0;
  double idle = 0;
  double work_times_idle = 0;
  double gap = 0;
  double size = 0;
  double size_squared = 0;
};

// Serves `count` arrivals, each followed by its gap. Updates the ascending `workload`, and writes
// the `waits`.
inline ArrivalSums serve(double* workload, std::size_t servers, const double* sizes,
                         const double* gaps, std::size_t count, double* waits) noexcept {
  ArrivalSums sums;
  for (std::size_t arrival = 0; arrival < count; ++arrival) {
    const double wait = workload[0], size = sizes[arrival], gap = gaps[arrival];
    const double joined = wait + size;
    double work = 0;
    std::size_t idle = 0;
    // An insertion by min and max: a branch on the place would be mispredicted half of the time.
    for (std::size_t i = 0; i < servers; ++i) {
      const double found = workload[i];
      work += found;
      idle += found <= 0;
      double sorted = std::max(found, joined);
      if (i + 1 < servers) sorted = std::min(sorted, workload[i + 1]);
      workload[i] = std::max(sorted, gap) - gap;
    }
    waits[arrival] = wait;
    sums.wait += wait;
    sums.waited += idle == 0;
    sums.work += work;
    sums.idle += static_cast<double>(idle);
    sums.work_times_idle += work * static_cast<double>(idle);
    sums.gap += gap;
    sums.size += size;
    sums.size_squared += size * size;
  }
  return sums;
}

}  // namespace phasefit::runtime
