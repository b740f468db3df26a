// Positive values in cells, on each of which a sum of any quartic takes only five numbers.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "phasefit/detail/numeric/elementary.hpp"

namespace phasefit::shape {

// A cell is an eighth of an octave: the floats that share an exponent and three mantissa bits. It
// is `degree` steps wide, and a polynomial of that degree stands for a smooth function on it.
constexpr int cell_bits = 3;
constexpr std::size_t degree = 4;
using PowerSums = std::array<double, degree + 1>;  // of weight * position^k, in steps

inline std::uint64_t leading_bits(double value, int mantissa_bits) noexcept {
  return detail::bitwise_cast<std::uint64_t>(value) >> (52 - mantissa_bits);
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

  void add_powers(PowerSums& sums, double weight) const noexcept {
    const double at = position;
    for (double& sum : sums) {
      sum += weight;
      weight *= at;
    }
  }

  static double start_of(std::size_t cell) noexcept {
    return detail::bitwise_cast<double>(std::uint64_t{cell} << (52 - cell_bits));
  }

  static constexpr double smallest = std::numeric_limits<double>::min();
};

inline void add_to_cell(std::vector<PowerSums>& sums, double value, double weight) noexcept {
  const Place place(value);
  place.add_powers(sums[place.cell], weight);
}

// The sums of the Lagrange polynomials on 0, ..., 4, from the sums of powers.
inline PowerSums node_weights(const PowerSums& sums) noexcept {
  constexpr double times_24[][degree + 1] = {{24, -50, 35, -10, 1},
                                             {0, 96, -104, 36, -4},
                                             {0, -72, 114, -48, 6},
                                             {0, 32, -56, 28, -4},
                                             {0, -6, 11, -6, 1}};
  PowerSums weights{};
  for (std::size_t node = 0; node <= degree; ++node) {
    for (std::size_t k = 0; k <= degree; ++k) weights[node] += times_24[node][k] * sums[k];
    weights[node] /= 24;
  }
  return weights;
}

}  // namespace phasefit::shape
