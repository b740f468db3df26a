// Histograms of simulated times. A bin is a run of doubles that share their leading bits, so each
// doubling of the time has the same number of bins and no logarithm is taken.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "phasefit/detail/numeric/elementary.hpp"

namespace phasefit::runtime {

struct Tally {
  std::int64_t first;  // the leading bits of bin 0, which also takes all smaller times
  int dropped_bits;
  std::size_t bins;  // the last also takes all larger times
  // Four rows: of the jobs that start at once, their waits (zero) and responses; then of the rest.
  std::int64_t* counts;
  // Two rows: the least and the greatest size in each bin, by which an atom keeps its place.
  double* extremes;

  std::size_t bin(double time) const noexcept {
    const auto bits = detail::bitwise_cast<std::int64_t>(time);
    const std::int64_t leading = std::max<std::int64_t>(bits, 0) >> dropped_bits;
    return std::min(static_cast<std::size_t>(std::max(leading, first) - first), bins - 1);
  }

  void add(const double* waits, const double* sizes, std::size_t count) const noexcept {
    for (std::size_t job = 0; job < count; ++job) {
      const double wait = waits[job], size = sizes[job];
      std::int64_t* const rows = counts + 2 * bins * (wait > 0);
      ++rows[bin(wait)];
      ++rows[bins + bin(wait + size)];
      double* const least = extremes + bin(size);
      least[0] = std::min(least[0], size);
      least[bins] = std::max(least[bins], size);
    }
  }
};

}  // namespace phasefit::runtime
