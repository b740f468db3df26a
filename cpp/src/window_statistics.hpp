// The statistics of sliding windows, from sums of powers where those are safe and else by merging.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "instruction_set.hpp"
#include "phasefit/sample_arrays.hpp"

namespace phasefit::runtime {

struct StatisticsColumns {
  double *mean, *variance, *skewness;
  std::uint8_t* status;

  StatisticsColumns from(std::size_t row) const noexcept {
    return {mean + row, variance + row, skewness + row, status + row};
  }

  void set(std::size_t row, const SampleMoments& moments) const noexcept {
    const SampleStatistics found = moments.statistics();
    mean[row] = found.mean;
    variance[row] = found.variance;
    skewness[row] = found.skewness;
    status[row] = static_cast<std::uint8_t>(found.status);
  }
};

// Windows are taken in groups whose members share at least half of their values.
constexpr std::size_t windows_per_group(std::size_t width) noexcept {
  return std::max<std::size_t>(width / 2, 1);
}

constexpr std::size_t most_groups_at_once = 8;  // the lanes of the widest vector

// Its rows are groups of `count` windows of unweighted values. It writes no status, and a skewness
// of NaN where it has no answer.
struct WindowsJob {
  const double* values;
  std::size_t window_width, count;
  StatisticsColumns out;
  double* scratch;  // three numbers for each window of the groups taken at once

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// Every window of `data`. May throw std::bad_alloc.
void window_statistics(Observations data, std::size_t width, StatisticsColumns out);

}  // namespace phasefit::runtime
