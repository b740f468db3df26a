// Moments of an EC or a MinimalAPH, computed in double. The relative error is a few epsilons per
// order, and nothing overflows or underflows unless the result does.
#pragma once

#include "phasefit/detail/laws/stage_moments.hpp"

namespace phasefit {

// E[X^order].
template <class Law>
double moment(const Law& law, unsigned order) noexcept {
  return static_cast<double>(detail::raw_moment(detail::stages_of(law), order));
}

template <class Law>
double mean(const Law& law) noexcept {
  return phasefit::moment(law, 1);
}

template <class Law>
double variance(const Law& law) noexcept {
  return static_cast<double>(detail::variance_of(detail::stages_of(law)));
}

template <class Law>
double standard_deviation(const Law& law) noexcept {
  return static_cast<double>(sqrt(detail::variance_of(detail::stages_of(law))));
}

template <class Law>
double mass_at_zero(const Law& law) noexcept {
  return 1 - detail::stages_of(law).p;
}

}  // namespace phasefit
