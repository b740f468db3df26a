// The unit of time that a fit works in, and the rates that the observations can justify.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "shape/summary.hpp"

namespace phasefit::shape {

struct RateLimits {
  double slowest, fastest;
};

struct Scales {
  double unit;        // about the mean of the most likely exponential law
  RateLimits limits;  // in that unit
  double ended = 0;   // the share that is not censored

  // The summary must hold a positive duration that is not censored.
  Scales(const Summary& summary, std::size_t phases) {
    std::vector<std::pair<double, double>> ends;  // of the durations that ended, with their shares
    double total_time = 0, latest = 0;
    const auto take = [&](double lower, double upper, double weight, bool has_ended) {
      if (weight == 0) return;
      const double share = weight / summary.positive_weight;
      total_time += share * (lower + (upper - lower) / 2);
      latest = std::max(latest, upper);
      if (!has_ended) return;
      ended += share;
      ends.emplace_back(upper, share);
    };
    for (std::size_t cell = 0; cell < Summary::cells; ++cell) {
      const double lower = Place::start_of(cell), upper = Place::start_of(cell + 1);
      take(lower, upper, summary.exact[cell][0], true);
      take(lower, upper, summary.censored[cell][0], false);
    }
    for (const auto& [key, each] : summary.intervals)
      take(each.lower, each.upper, each.weight, true);
    unit = total_time / ended;
    if (!(unit > 1e-280 && latest < 1e300 && unit < 1e300 && latest / unit < 1e100)) {
      throw std::range_error("the durations are too long or too short for float64; rescale them");
    }
    limits.slowest = 0.05 / std::max(latest / unit, 1.0);

    // k observations below t justify the rate 4 k / t, where k counts no further than the phases,
    // since an Erlang of mean t needs no more. One or two justify nothing, nor does a tiny share.
    const double size = std::min(summary.sample_size(), 1e4);
    const double most = static_cast<double>(phases);
    std::sort(ends.begin(), ends.end());
    limits.fastest = 4 * most;
    double below = 0;
    for (const auto& [time, share] : ends) {
      below += share;
      const bool is_bulk = below > ended / 2;
      if (!is_bulk && below * size < 2.5) continue;
      const double count = is_bulk ? most : std::min(below * size, most);
      limits.fastest = std::max(limits.fastest, 4 * count * (unit / time));
    }
    limits.fastest = std::min(limits.fastest, 0x1p70);
  }
};

}  // namespace phasefit::shape
