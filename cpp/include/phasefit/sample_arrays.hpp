// The moments of a whole array of observations, and of each of its sliding windows.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "phasefit/sample_moments.hpp"

namespace phasefit {

// A view of values and their weights. Null weights are all 1, and null values count as NaN.
struct Observations {
  const double* values;
  std::size_t size;
  const double* weights = nullptr;

  SampleMoments operator[](std::size_t i) const noexcept {
    const double value = values ? values[i] : std::numeric_limits<double>::quiet_NaN();
    return SampleMoments::of(value, weights ? weights[i] : 1);
  }
  Observations slice(std::size_t begin, std::size_t end) const noexcept {
    return {values ? values + begin : nullptr, end - begin, weights ? weights + begin : nullptr};
  }
};

namespace detail {

inline SampleMoments summarize_one_by_one(Observations data) noexcept {
  SampleMoments total;
  for (std::size_t i = 0; i < data.size; ++i) total.merge(data[i]);
  return total;
}

inline constexpr std::size_t sum_lanes = 4;

// Calls step(lane, value) on every value. Sums kept by lane are ones the compiler may vectorize.
template <class Step>
void for_each_in_lanes(Observations data, const Step& step) noexcept {
  std::size_t i = 0;
  for (; i + sum_lanes <= data.size; i += sum_lanes) {
    for (std::size_t lane = 0; lane < sum_lanes; ++lane) step(lane, data.values[i + lane]);
  }
  for (; i < data.size; ++i) step(0, data.values[i]);
}

inline double lane_total(const double (&lanes)[sum_lanes]) noexcept {
  return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

// Unweighted data in two passes, with no division per value.
inline SampleMoments summarize_in_two_passes(Observations data) noexcept {
  double sum[sum_lanes] = {}, below_zero[sum_lanes] = {};
  for_each_in_lanes(data, [&](std::size_t lane, double value) {
    sum[lane] += value;
    below_zero[lane] += std::abs(value) - value;
  });
  const auto count = static_cast<double>(data.size);
  const double mean = lane_total(sum) / count;
  const double unit = 1 / mean;
  double squares[sum_lanes] = {}, cubes[sum_lanes] = {};
  for_each_in_lanes(data, [&](std::size_t lane, double value) {
    const double deviation = (value - mean) * unit;
    squares[lane] += deviation * deviation;
    cubes[lane] += deviation * deviation * deviation;
  });
  const double scv = lane_total(squares) / count;
  // Merging names the fault in bad data, and finds constant data exactly, where the rounding of
  // this mean would pass for a spread.
  const bool ordinary = lane_total(below_zero) == 0 && std::isnormal(mean) && scv > 1e-20;
  return ordinary ? SampleMoments{count, mean, scv, lane_total(cubes) / count}
                  : summarize_one_by_one(data);
}

}  // namespace detail

// Halves are merged pairwise, so that rounding errors grow with the logarithm of the size.
inline SampleMoments summarize(Observations data) noexcept {
  if (data.size <= 256) {
    return data.weights || !data.values ? detail::summarize_one_by_one(data)
                                        : detail::summarize_in_two_passes(data);
  }
  SampleMoments total = summarize(data.slice(0, data.size / 2));
  total.merge(summarize(data.slice(data.size / 2, data.size)));
  return total;
}

// Calls take(i, moments) for each window [i, i + width), in order, at three merges a window.
// A window is the tail of one block of `width` values merged with the head of the next. Nothing is
// subtracted, so a huge or bad value touches only the windows that hold it.
template <class Take>
void for_each_window(Observations data, std::size_t width, const Take& take) {
  if (width == 0 || width > data.size) return;
  const std::size_t windows = data.size - width + 1;
  std::vector<SampleMoments> tails(std::min(width, windows));
  for (std::size_t block = 0; block < windows; block += width) {
    const std::size_t starts = std::min(width, windows - block);
    SampleMoments tail = summarize(data.slice(block + starts, block + width));
    for (std::size_t i = starts; i-- > 0;) {
      tail.merge(data[block + i]);
      tails[i] = tail;
    }
    SampleMoments head;
    for (std::size_t i = 0; i < starts; ++i) {
      if (i > 0) head.merge(data[block + width + i - 1]);
      tails[i].merge(head);
      take(block + i, tails[i]);
    }
  }
}

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
