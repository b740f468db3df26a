// All that the likelihood needs to know of the observations, gathered in one pass and fixed space.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <map>
#include <utility>
#include <vector>

namespace phasefit::shape {

// A cell is an eighth of an octave: the floats that share an exponent and three mantissa bits. It
// is `degree` steps wide, and a polynomial of that degree stands for a smooth function on it.
constexpr int cell_bits = 3;
constexpr std::size_t degree = 4;
using PowerSums = std::array<double, degree + 1>;  // of weight * position^k, in steps

inline std::uint64_t leading_bits(double value, int mantissa_bits) noexcept {
  std::uint64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits >> (52 - mantissa_bits);
}

// Where a positive value lies.
struct Place {
  std::size_t cell;
  double position;

  explicit Place(double value) noexcept {
    constexpr int rest = 52 - cell_bits;
    constexpr std::uint64_t width = std::uint64_t{1} << rest;
    const std::uint64_t bits = leading_bits(std::max(value, smallest), 52);
    cell = static_cast<std::size_t>(bits >> rest);
    position = static_cast<double>(static_cast<std::int64_t>(bits % width)) * degree / width;
  }

  PowerSums powers(double weight) const noexcept {
    PowerSums terms{weight};
    for (std::size_t k = 1; k <= degree; ++k) terms[k] = terms[k - 1] * position;
    return terms;
  }

  static double start_of(std::size_t cell) noexcept {
    const std::uint64_t bits = std::uint64_t{cell} << (52 - cell_bits);
    double value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

  static constexpr double smallest = std::numeric_limits<double>::min();
};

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
      if (lower > 0) add_to(censored, lower, weight);
    } else if (upper - lower <= narrow * lower) {
      add_to(exact, lower + (upper - lower) / 2, weight);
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

  static void add_to(std::vector<PowerSums>& sums, double value, double weight) noexcept {
    const Place place(value);
    const PowerSums terms = place.powers(weight);
    for (std::size_t k = 0; k <= degree; ++k) sums[place.cell][k] += terms[k];
  }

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
