// The statistics of sliding windows, from sums of powers where those are safe and else by merging.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "phasefit/detail/numeric/lanes.hpp"
#include "phasefit/sample_arrays.hpp"
#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

// Samples in detail::shape_form. The numbers are NaN where the status is not ok.
struct StatisticsColumns {
  double *mean, *scv, *height;
  std::uint8_t* status;

  StatisticsColumns from(std::size_t row) const noexcept {
    return {mean + row, scv + row, height + row, status + row};
  }

  void set(std::size_t row, const SampleMoments& moments) const noexcept {
    const SampleStatistics found = moments.statistics();
    const double c = found.status == Status::ok ? moments.scv : detail::not_a_number<double>;
    mean[row] = found.mean;
    scv[row] = c;
    height[row] = found.status == Status::ok ? detail::sample_height(moments) : c;
    status[row] = static_cast<std::uint8_t>(found.status);
  }
};

// Windows are taken in groups whose members share at least a quarter of their values.
constexpr std::size_t windows_per_group(std::size_t width) noexcept {
  return std::max<std::size_t>(width - (width + 3) / 4, 1);
}

constexpr std::size_t most_groups_at_once = 8;  // the lanes of the widest vector

// Its rows are groups of `count` windows of unweighted values, whose sign it ignores.
struct WindowsJob {
  const double* values;
  std::size_t window_width, count;
  StatisticsColumns out;
  double* scratch;  // three numbers for each window of the groups taken at once

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// The ordinary path of unweighted data. It writes no status, and a height of NaN where it has no
// answer. May throw std::bad_alloc.
void ordinary_window_statistics(Observations data, std::size_t width, StatisticsColumns out);

// Fills in the windows that it left, with their statuses. Merging names the fault in bad data, and
// is exact for constant data. May throw std::bad_alloc.
void merge_left_windows(Observations data, std::size_t width, StatisticsColumns out);

// Every window of `data`. May throw std::bad_alloc.
void window_statistics(Observations data, std::size_t width, StatisticsColumns out);

}  // namespace phasefit::runtime
