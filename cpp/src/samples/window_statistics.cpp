#include "samples/window_statistics.hpp"

#include <memory>

#include "phasefit/detail/numeric/elementary.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/first_nan.hpp"

namespace phasefit::runtime {

namespace {

// No early exit, so that the loop is vectorised.
bool has_sign_bit(Observations data) noexcept {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < data.size; ++i)
    bits |= detail::bitwise_cast<std::uint64_t>(data.values[i]);
  return bits >> 63;
}

void blank_negative_windows(Observations data, std::size_t width, double* heights) noexcept {
  for (std::size_t last = 0, first_clean = 0; last < data.size; ++last) {
    if (data.values[last] < 0) first_clean = last + 1;
    if (last + 1 >= width && last + 1 - width < first_clean) {
      heights[last + 1 - width] = detail::not_a_number<double>;
    }
  }
}

}  // namespace

void ordinary_window_statistics(Observations data, std::size_t width, StatisticsColumns out) {
  const std::size_t windows = data.size - width + 1, count = windows_per_group(width);
  const std::size_t rest = windows % count, grouped = windows - rest;
  const std::unique_ptr<double[]> scratch(
      new double[3 * std::min(windows, most_groups_at_once * count)]);
  run_chunk(WindowsJob{data.values, width, count, out, scratch.get()}, 0, windows / count);
  run_chunk(WindowsJob{data.values + grouped, width, rest, out.from(grouped), scratch.get()}, 0,
            rest > 0);
  if (has_sign_bit(data)) blank_negative_windows(data, width, out.height);
}

void window_statistics(Observations data, std::size_t width, StatisticsColumns out) {
  if (data.weights) {
    return for_each_window(data, width,
                           [out](std::size_t i, auto& moments) { out.set(i, moments); });
  }
  ordinary_window_statistics(data, width, out);
  std::fill_n(out.status, data.size - width + 1, static_cast<std::uint8_t>(Status::ok));
  merge_left_windows(data, width, out);
}

void merge_left_windows(Observations data, std::size_t width, StatisticsColumns out) {
  const std::size_t windows = data.size - width + 1, count = windows_per_group(width);
  for (std::size_t end = 0, left; (left = first_nan(out.height, end, windows)) < windows;) {
    const std::size_t first = left - left % count;
    const StatisticsColumns group = out.from(first);
    end = std::min(first + count, windows);
    for_each_window(data.slice(first, end + width - 1), width,
                    [group](std::size_t i, auto& moments) {
                      if (std::isnan(group.height[i])) group.set(i, moments);
                    });
  }
}

}  // namespace phasefit::runtime
