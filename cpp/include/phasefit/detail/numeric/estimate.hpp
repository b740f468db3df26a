// A value that carries its rounding error along, so that a formula knows when it has cancelled.
#pragma once

#include "phasefit/detail/numeric/elementary.hpp"

namespace phasefit::detail {

// Errors count roundings, of 2^-53 each. This many are 3.6e-12, a thirtieth of what is promised.
constexpr double most_roundings = 0x1p15;

// Results under this may have lost digits to underflow.
constexpr double least_trusted = 0x1p-900;

template <class V>
struct Estimate {
  V value;
  V error;  // absolute, in units of 2^-53

  static Estimate zero() noexcept { return {V(0), V(0)}; }

  static Estimate of(const V& value, const V& roundings = V(1)) noexcept {
    return {value, abs(value) * roundings};
  }

  // Allows for all that `exp_of` and products may have flushed to zero.
  Estimate or_underflow() const noexcept { return {value, error + 0x1p-800}; }

  Mask<V> is_accurate() const noexcept {
    return value > least_trusted && error < most_roundings * value;
  }

  friend Estimate operator+(const Estimate& a, const Estimate& b) noexcept {
    return {a.value + b.value, a.error + b.error};
  }

  friend Estimate operator-(const Estimate& a, const Estimate& b) noexcept {
    return {a.value - b.value, a.error + b.error};
  }

  // The factor's own few roundings are part of every allowance that a formula starts with.
  friend Estimate operator*(const Estimate& a, const V& factor) noexcept {
    return {a.value * factor, a.error * abs(factor)};
  }

  friend Estimate either(const Mask<V>& first, const Estimate& a, const Estimate& b) noexcept {
    return {select(first, a.value, b.value), select(first, a.error, b.error)};
  }

  Estimate complement() const noexcept { return {1.0 - value, error + 1.0}; }
};

}  // namespace phasefit::detail
