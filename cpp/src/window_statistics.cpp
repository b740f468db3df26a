#include "window_statistics.hpp"

#include <memory>

#include "dispatch.hpp"
#include "first_nan.hpp"

namespace phasefit::runtime {

void window_statistics(Observations data, std::size_t width, StatisticsColumns out) {
  if (data.weights) {
    return for_each_window(data, width,
                           [out](std::size_t i, auto& moments) { out.set(i, moments); });
  }
  const std::size_t windows = data.size - width + 1, count = windows_per_group(width);
  const std::size_t rest = windows % count, grouped = windows - rest;
  const std::unique_ptr<double[]> scratch(
      new double[3 * std::min(windows, most_groups_at_once * count)]);
  run_chunk(WindowsJob{data.values, width, count, out, scratch.get()}, 0, windows / count);
  run_chunk(WindowsJob{data.values + grouped, width, rest, out.from(grouped), scratch.get()}, 0,
            rest > 0);
  std::fill_n(out.status, windows, static_cast<std::uint8_t>(Status::ok));

  // Merging names the fault in bad data, and is exact for constant data.
  for (std::size_t end = 0, left; (left = first_nan(out.skewness, end, windows)) < windows;) {
    const std::size_t first = left - left % count;
    const StatisticsColumns group = out.from(first);
    end = std::min(first + count, windows);
    for_each_window(data.slice(first, end + width - 1), width,
                    [group](std::size_t i, auto& moments) {
                      if (std::isnan(group.skewness[i])) group.set(i, moments);
                    });
  }
}

}  // namespace phasefit::runtime
