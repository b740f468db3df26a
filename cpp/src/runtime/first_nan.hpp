// Finds the places where a kernel had no answer.
#pragma once

#include <cmath>
#include <cstddef>

namespace phasefit::runtime {

// The first place from `from` on at which a run of this length may hold NaN, or no longer fits.
// Values are rarely NaN, and a sum shows one with fewer branches.
template <std::size_t run>
std::size_t skip_numbers(const double* x, std::size_t from, std::size_t end) noexcept {
  for (; from + run <= end; from += run) {
    double at[8];
    for (std::size_t i = 0; i < 8; ++i) at[i] = x[from + i];
    for (std::size_t next = from + 8; next < from + run; next += 8) {
      for (std::size_t i = 0; i < 8; ++i) at[i] += x[next + i];
    }
    if (std::isunordered((at[0] + at[2]) + (at[4] + at[6]), (at[1] + at[3]) + (at[5] + at[7])))
      break;
  }
  return from;
}

// The first place in [from, end) that holds NaN, or else `end`.
inline std::size_t first_nan(const double* x, std::size_t from, std::size_t end) noexcept {
  if (from == 0) from = skip_numbers<64>(x, from, end);  // after one NaN, the next is often near
  from = skip_numbers<8>(x, from, end);
  while (from < end && !std::isnan(x[from])) ++from;
  return from;
}

}  // namespace phasefit::runtime
