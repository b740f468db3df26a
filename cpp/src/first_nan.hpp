// Finds the places where a kernel had no answer.
#pragma once

#include <cmath>
#include <cstddef>

namespace phasefit::runtime {

// The first place in [from, end) that holds NaN, or else `end`.
inline std::size_t first_nan(const double* x, std::size_t from, std::size_t end) noexcept {
  // Values are rarely NaN, and a sum shows one with fewer branches.
  for (; from + 8 <= end; from += 8) {
    const double* at = x + from;
    if (std::isunordered((at[0] + at[2]) + (at[4] + at[6]), (at[1] + at[3]) + (at[5] + at[7])))
      break;
  }
  while (from < end && !std::isnan(x[from])) ++from;
  return from;
}

}  // namespace phasefit::runtime
