// Where a shape lies among the regions U, M and L (Osogami and Harchol-Balter 2003, Definition 7).
#pragma once

#include "phasefit/detail/fitting/moment_shape.hpp"

namespace phasefit::detail {

template <class V>
struct Snapped {
  V value;
  Mask<V> whole;
};

// k, or the whole number that it is within rounding. The tolerance is that of m2 when k = 1/c and
// `lead` is 0, and that of m3 when k = (2 m2 - m3)/(m3 - m2) and `lead` is 2.
template <class V>
Snapped<V> snap(V k, V lead, V grain, Lane<V> tolerance) noexcept {
  const V nearest = max(rint(k), V(1));
  const auto whole = abs(k - nearest) <= tolerance * (k + lead) * (k * grain + V(1));
  return {select(whole, nearest, k), whole};
}

// A law in L is zero with some probability and otherwise a law W in M (eq. 14). Elsewhere W is the
// law itself.
template <class V>
struct Place {
  Mask<V> above;  // U
  Mask<V> below;  // L
  Mask<V> whole;  // k is a whole number: a border
  V k;            // 1/SCV of W
};

template <class V>
Place<V> locate(const Shape<V>& shape, Lane<V> tolerance) noexcept {
  const V slack = shape.height_slack();
  const auto below = shape.height < -slack;
  const V k = select(below, V(1) - shape.height, V(1)) / select(below, shape.gap, shape.scv);
  const Snapped<V> snapped = snap(k, select(below, V(2), V(0)), shape.grain, tolerance);
  return {shape.height > slack, below, snapped.whole, snapped.value};
}

// The third cumulant's excess over the 2k of a gamma law, in the unit of time that makes mean and
// variance both k: E = (1 + c) d k^3, multiplied in an order that overflows last.
template <class V>
V excess_of(V height, V k) noexcept {
  return (k + V(1)) * (height * k) * k;
}

template <class V>
V height_of(V excess, V k) noexcept {
  return excess / excess_of(V(1), k);
}

}  // namespace phasefit::detail
