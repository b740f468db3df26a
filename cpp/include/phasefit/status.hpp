// The outcome of a fit. The numbers are saved in users' files and never change.
#pragma once

#include <cstdint>

namespace phasefit {

enum class Status : std::uint8_t {
  ok = 0,
  adjusted = 1,         // the moments were moved, on request, to the nearest that fit
  not_finite = 2,       // an input is NaN or infinite
  not_positive = 3,     // a moment is zero or negative
  impossible = 4,       // no nonnegative law has these moments
  degenerate = 5,       // only a law with infinitely many phases has them
  too_many_phases = 6,  // the fit needs more than max_phases
  out_of_range = 7,     // an input or a parameter overflows or underflows the number type
  undefined = 8,        // the method has no solution here
};

constexpr bool holds_distribution(Status status) noexcept { return status <= Status::adjusted; }

}  // namespace phasefit
