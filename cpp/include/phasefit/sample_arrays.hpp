// The moments of a whole array of observations, and of each of its sliding windows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "phasefit/sample_moments.hpp"

namespace phasefit {

// A view of values and their weights. Null weights are all 1.
struct Observations {
  const double* values;
  std::size_t size;
  const double* weights = nullptr;

  SampleMoments operator[](std::size_t i) const noexcept {
    return SampleMoments::of(values[i], weights ? weights[i] : 1);
  }
  Observations slice(std::size_t begin, std::size_t end) const noexcept {
    return {values + begin, end - begin, weights ? weights + begin : nullptr};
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
    return data.weights ? detail::summarize_one_by_one(data)
                        : detail::summarize_in_two_passes(data);
  }
  SampleMoments total = summarize(data.slice(0, data.size / 2));
  total.merge(summarize(data.slice(data.size / 2, data.size)));
  return total;
}

namespace detail {

// Windows are worked out in runs, whose members share at least half of their values.
constexpr std::size_t windows_per_run(std::size_t width) noexcept {
  return std::max<std::size_t>(width / 2, 1);
}

// The windows that start in [0, starts) of `data`, at three merges each: a tail of the first
// values, the values that all share, and a head of the last ones.
inline void windows_by_merging(Observations data, std::size_t width, std::size_t starts,
                               SampleMoments shared, SampleMoments* windows) noexcept {
  for (std::size_t i = starts; i-- > 0;) {
    shared.merge(data[i]);
    windows[i] = shared;
  }
  SampleMoments head;
  for (std::size_t i = 1; i < starts; ++i) {
    head.merge(data[width + i - 1]);
    windows[i].merge(head);
  }
}

// The same for unweighted data, from sums of powers about the mean of the shared values. Those are
// at least half of each window, so moving to its own mean cancels about one bit. Returns false if a
// value is unusable or a sum leaves the range, and then merging must tell which windows it touches.
inline bool windows_by_sums(Observations data, std::size_t width, std::size_t starts,
                            const SampleMoments& shared, SampleMoments* windows) noexcept {
  if (data.weights || shared.status != Status::ok || !(shared.mean > 1e-290)) return false;
  const double centre = shared.mean, unit = 1 / centre, count = static_cast<double>(width);
  const double share = 1 / count;
  double first = 0, second = shared.weight * shared.scv, third = shared.weight * shared.third;
  double least = 0;
  const auto add = [&](double value) {
    const double deviation = (value - centre) * unit, square = deviation * deviation;
    first += deviation, second += square, third += square * deviation;
    least = std::min(least, value);
  };
  // Until the last loop, the fields of a window hold its three sums.
  for (std::size_t i = starts; i-- > 0;) {
    add(data.values[i]);
    windows[i].mean = first, windows[i].scv = second, windows[i].third = third;
  }
  const double tails = second;
  first = second = third = 0;
  for (std::size_t i = 0; i < starts; ++i) {
    if (i > 0) add(data.values[width + i - 1]);
    const double shift = (windows[i].mean + first) * share;
    const double squares = (windows[i].scv + second) * share,
                 cubes = (windows[i].third + third) * share;
    const double variance = squares - shift * shift, scale = 1 / (1 + shift);
    windows[i] = {count, centre + centre * shift, variance * scale * scale,
                  (cubes - shift * (squares + 2 * variance)) * scale * scale * scale};
  }
  return least == 0 && tails + second < 1e150;
}

}  // namespace detail

// Calls take(i, moments) for each window [i, i + width), in order, at a cost that does not grow
// with the width. No value is ever taken out of a sum, so a huge or bad one touches only the
// windows that hold it.
template <class Take>
void for_each_window(Observations data, std::size_t width, const Take& take) {
  if (width == 0 || width > data.size) return;
  const std::size_t count = data.size - width + 1, run = detail::windows_per_run(width);
  std::vector<SampleMoments> windows(std::min(run, count));
  for (std::size_t first = 0; first < count; first += run) {
    const std::size_t starts = std::min(run, count - first);
    const Observations part = data.slice(first, first + starts + width - 1);
    const SampleMoments shared = summarize(part.slice(starts, width));
    if (!detail::windows_by_sums(part, width, starts, shared, windows.data())) {
      detail::windows_by_merging(part, width, starts, shared, windows.data());
    }
    for (std::size_t i = 0; i < starts; ++i) take(first + i, windows[i]);
  }
}

}  // namespace phasefit
