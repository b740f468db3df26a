// Fits sliding windows a span at a time, so that their statistics never leave the cache.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>

#include "jobs/fit_batch.hpp"
#include "runtime/dispatch.hpp"
#include "samples/window_statistics.hpp"

namespace phasefit::runtime {

// The bits of `window_statistics` and then `fit_batch`. It gives up, and returns false, at a window
// without a fit: explaining that takes the statistics. `options` must have detail::shape_form.
template <class Family>
bool fit_windows(const Family& family, Observations data, std::size_t width,
                 const FitColumns<Family, double>& out, const Options& options, int threads) {
  const std::size_t step = most_groups_at_once * windows_per_group(width);
  // An even number of steps is a whole number of the fit's AVX2 blocks.
  const std::size_t span = std::max<std::size_t>(2 * (2500 / step), 1) * step;
  const std::size_t chunk = (rows_per_chunk / span + 1) * span;
  std::atomic<bool> all_fit{true};
  parallel_for(data.size - width + 1, chunk, threads, [&](std::size_t first, std::size_t end) {
    const std::size_t most = std::min(span, end - first);
    const std::unique_ptr<double[]> room(new double[3 * most]);
    for (; first < end && all_fit; first += span) {
      const std::size_t rows = std::min(span, end - first);
      const auto fits = out.from(first);
      const StatisticsColumns found{&room[0], &room[most], &room[2 * most], fits.status};
      const Triples<double> in{found.mean, found.scv, found.height};
      const Observations values = data.slice(first, first + rows + width - 1);
      ordinary_window_statistics(values, width, found);
      if (fit_batch(family, in, fits, rows, options, 1) == rows) continue;
      merge_left_windows(values, width, found);
      if (fit_batch(family, in, fits, rows, options, 1) < rows) all_fit = false;
    }
  });
  return all_fit;
}

}  // namespace phasefit::runtime
