// exp and log of a double or a vector of them, within two epsilons. They use only operations that
// IEEE 754 rounds in one way, so every instruction set gives the same bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "phasefit/detail/numeric/lanes.hpp"

namespace phasefit::detail {

// A batch brings its own.
template <class To, class From, std::enable_if_t<std::is_arithmetic_v<From>, int> = 0>
To bitwise_cast(From from) noexcept {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// c0 + c1 x + ..., in pairs (Estrin's scheme), which wait on each other less than Horner's steps.
template <class V>
inline V cubic(const V& x, double c0, double c1, double c2, double c3) noexcept {
  return (c0 + c1 * x) + (x * x) * (c2 + c3 * x);
}

// log 2 in two parts. The first times any exponent is exact.
constexpr double log_two_head = 0x1.62e42feep-1, log_two_tail = 0x1.a39ef35793c76p-33;

// For x < 700. Zero where the result would be under 2^-865.
template <class V>
inline V exp_of(const V& x) noexcept {
  // Adding this rounds to a whole number k, and leaves the exponent field of 2^k in the low bits.
  constexpr double rounder = 0x1.8p52 + 1023;
  const V shifted = x * 1.4426950408889634 + rounder, k = shifted - rounder;
  const V power = bitwise_cast<double>(bitwise_cast<std::uint64_t>(shifted) << 52);
  const V r = (x - k * log_two_head) - k * log_two_tail, r2 = r * r, r4 = r2 * r2;
  const V rest = cubic(r, 1. / 2, 1. / 6, 1. / 24, 1. / 120) +
                 r4 * cubic(r, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880) +
                 r4 * r4 * cubic(r, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800);
  return select(x < -600.0, V(0), (1.0 + (r + r2 * rest)) * power);
}

// For a positive normal x, written as 2^k (1 + f) with 1 + f between the roots of 1/2 and 2. Then
// log(1 + f) = 2 atanh(s) for s = f / (2 + f).
template <class V>
inline V log_of(const V& x) noexcept {
  using Word = std::uint64_t;
  constexpr Word one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
  constexpr Word two_to_52 = 0x4330000000000000;
  const auto bits = bitwise_cast<Word>(x);
  const auto field = (bits + (one - root_half)) >> 52;
  const V k = bitwise_cast<double>(field + two_to_52) - (0x1p52 + 1023);
  const V f = bitwise_cast<double>(bits + one - (field << 52)) - 1.0;
  const V s = f / (2.0 + f), y = s * s, y2 = y * y, y4 = y2 * y2;
  const V rest = cubic(y, 2. / 3, 2. / 5, 2. / 7, 2. / 9) +
                 y4 * cubic(y, 2. / 11, 2. / 13, 2. / 15, 2. / 17) +
                 y4 * y4 * (2. / 19 + 2. / 21 * y);
  return k * log_two_head + (f - (s * (f - y * rest) - k * log_two_tail));
}

// log(1 + x), for x > -1.
template <class V>
inline V log1p_of(const V& x) noexcept {
  const V sum = 1.0 + x;
  return log_of(sum) + (x - (sum - 1.0)) / sum;
}

// Unlike min and max, these treat NaN alike on every processor: it gives the bound.
template <class V>
V at_least(const V& x, const V& bound) noexcept {
  return select(x > bound, x, bound);
}

template <class V>
V at_most(const V& x, const V& bound) noexcept {
  return select(x < bound, x, bound);
}

template <class V>
Mask<V> is_between(const V& x, double low, double high) noexcept {
  return x >= low && x <= high;
}

// NaN is how an ordinary path says that it has no answer.
template <class V>
V only_if(const Mask<V>& holds, const V& x) noexcept {
  return select(holds, x, V(not_a_number<V>));
}

}  // namespace phasefit::detail
