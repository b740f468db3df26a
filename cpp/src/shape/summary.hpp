// All that the likelihood needs to know of the observations, gathered in one pass and fixed space.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "shape/cells.hpp"

namespace phasefit::shape {

struct Interval {
  double lower = 0, upper = 0, weight = 0;
};

class Summary {
 public:
  static constexpr std::size_t cells = std::size_t{2047} << cell_bits;

  // A duration in (lower, upper]: exact if they are equal, censored if `upper` is infinite.
  // Needs 0 <= lower <= upper, and `lower` and `weight` finite. Exact zeros are left out.
  void add(double lower, double upper, double weight) {
    if (weight == 0 || upper == 0) return;
    positive_weight += weight;
    ++entries;
    if (std::isinf(upper)) {
      if (lower > 0) add_to_cell(censored, lower, weight);
    } else if (upper - lower <= narrow * lower) {
      add_to_cell(exact, lower + (upper - lower) / 2, weight);
    } else {
      merge({std::abs(lower), upper, weight});  // -0 would have a key of its own
      while (intervals.size() > most_intervals) coarsen();
    }
  }

  // Weights count observations, unless they add up to fewer than there are entries.
  double sample_size() const noexcept {
    return std::max(positive_weight, static_cast<double>(entries));
  }

  std::vector<PowerSums> exact{cells}, censored{cells};
  std::map<std::pair<std::uint64_t, std::uint64_t>, Interval> intervals;
  double positive_weight = 0;
  std::size_t entries = 0;

 private:
  // The midpoint rule errs by (width * slope of log f)^2 / 24: about 1e-5 at this relative width.
  static constexpr double narrow = 1.0 / 128;
  static constexpr std::size_t most_intervals = 2048;

  // Intervals whose ends share their leading bits become their centroid. The logarithm of the mean
  // density is smooth in both ends, so the error is of second order.
  void merge(const Interval& more) {
    Interval& into =
        intervals[{leading_bits(more.lower, key_bits_), leading_bits(more.upper, key_bits_)}];
    into.weight += more.weight;
    into.lower += (more.lower - into.lower) * (more.weight / into.weight);
    into.upper += (more.upper - into.upper) * (more.weight / into.weight);
  }

  void coarsen() {
    --key_bits_;
    for (const auto& finer : std::exchange(intervals, {})) merge(finer.second);
  }

  int key_bits_ = 10;
};

}  // namespace phasefit::shape
