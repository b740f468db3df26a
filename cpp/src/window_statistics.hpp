// The statistics of sliding windows, from sums of powers where those are safe and else by merging.
//
// Windows are taken in runs whose members share at least half of their values. A window is a tail
// of the run's first values, the shared ones, and a head of the last. Powers are summed about the
// shared mean, so moving to a window's own cancels about one bit. No value is ever taken out of a
// sum, so a huge or bad one touches only the windows that hold it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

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

constexpr std::size_t windows_per_run(std::size_t width) noexcept {
  return std::max<std::size_t>(width / 2, 1);
}

// Of deviations from `centre`, in units of it. A negative value makes them NaN.
struct PowerSums {
  double first, second, third;

  void add(double value, double centre, double unit) noexcept {
    const double deviation = value >= 0 ? (value - centre) * unit : std::nan("");
    const double square = deviation * deviation;
    first += deviation, second += square, third += square * deviation;
  }
};

// Fills the first `count` windows of unweighted `values`, whether or not the sums are safe.
inline void fill_from_sums(const double* values, std::size_t width, std::size_t count,
                           StatisticsColumns out) noexcept {
  const SampleMoments shared = summarize({values + count, width - count});
  const double centre = shared.status == Status::ok ? shared.mean : std::nan(""), unit = 1 / centre;
  // Until the last loop, the three columns hold the three sums.
  PowerSums tail{0, shared.weight * shared.scv, shared.weight * shared.third}, head{};
  for (std::size_t i = count; i-- > 0;) {
    tail.add(values[i], centre, unit);
    out.mean[i] = tail.first, out.variance[i] = tail.second, out.skewness[i] = tail.third;
  }
  for (std::size_t i = 1; i < count; ++i) {
    head.add(values[width + i - 1], centre, unit);
    out.mean[i] += head.first, out.variance[i] += head.second, out.skewness[i] += head.third;
  }
  const double share = 1 / static_cast<double>(width);
  for (std::size_t i = 0; i < count; ++i) {
    const double shift = out.mean[i] * share, squares = out.variance[i] * share, mean = 1 + shift;
    const double variance = squares - shift * shift;
    const double third = out.skewness[i] * share - shift * (squares + 2 * variance);
    out.mean[i] = centre + centre * shift;
    out.variance[i] = variance * centre * centre;
    // The bound is that of SampleMoments::statistics.
    out.skewness[i] = std::max(third * mean, variance * (variance - mean * mean)) /
                      (mean * variance * std::sqrt(variance));
  }
  std::fill_n(out.status, count, static_cast<std::uint8_t>(Status::ok));
}

// Merging names the fault in bad data, and is exact for constant data. Overflow leaves a NaN.
inline bool needs_merging(StatisticsColumns out, std::size_t i) noexcept {
  using Limits = std::numeric_limits<double>;
  const double variance = out.variance[i], least = 1e-20 * out.mean[i] * out.mean[i];
  return !(variance > least + Limits::min() &&
           variance + std::abs(out.skewness[i]) <= Limits::max());
}

// Every window of `data`. May throw std::bad_alloc.
inline void window_statistics(Observations data, std::size_t width, StatisticsColumns out) {
  if (data.weights) {
    return for_each_window(data, width,
                           [out](std::size_t i, auto& moments) { out.set(i, moments); });
  }
  const std::size_t windows = data.size - width + 1, run = windows_per_run(width);
  for (std::size_t first = 0; first < windows; first += run) {
    const std::size_t count = std::min(run, windows - first);
    const StatisticsColumns part = out.from(first);
    fill_from_sums(data.values + first, width, count, part);
    std::size_t safe = 0;
    while (safe < count && !needs_merging(part, safe)) ++safe;
    if (safe == count) continue;
    for_each_window(data.slice(first, first + count + width - 1), width,
                    [part](std::size_t i, auto& moments) {
                      if (needs_merging(part, i)) part.set(i, moments);
                    });
  }
}

}  // namespace phasefit::runtime
