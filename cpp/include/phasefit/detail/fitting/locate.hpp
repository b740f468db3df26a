// Where a shape lies among the regions U, M and L (Osogami and Harchol-Balter 2003, Definition 7).
#pragma once

#include "phasefit/detail/fitting/moment_shape.hpp"

namespace phasefit::detail {

template <class V>
struct Snapped {
  V value;
  Mask<V> whole;
};

// The tolerance of k. It is that of m2 when k = 1/c and `lead` is 0, and that of m3 when
// k = (2 m2 - m3)/(m3 - m2) and `lead` is 2.
template <class V>
V border_slack(V k, V lead, V grain, Lane<V> tolerance) noexcept {
  return tolerance * (k + lead) * (k * grain + V(1));
}

// k, or the whole number that it is within rounding.
template <class V>
Snapped<V> snap(V k, V lead, V grain, Lane<V> tolerance) noexcept {
  const V nearest = max(rint(k), V(1));
  const auto whole = abs(k - nearest) <= border_slack(k, lead, grain, tolerance);
  return {select(whole, nearest, k), whole};
}

// A law in L is zero with some probability and otherwise a law W in M (eq. 14). Elsewhere W is the
// law itself.
template <class V, class Whole = Mask<V>>
struct Place {
  Mask<V> above;  // U
  Mask<V> below;  // L
  Whole whole;    // k is a whole number: a border
  V k;            // 1/SCV of W
  V height;       // d of W
  V stretch;      // the mean of W over that of the law: 1 - d in L
};

template <class V>
Place<V> locate(const Shape<V>& shape, Lane<V> tolerance) noexcept {
  const V slack = shape.height_slack();
  const auto above = shape.height > slack, below = shape.height < -slack;
  const V stretch = select(below, V(1) - shape.height, V(1));
  const V k = stretch / select(below, shape.gap, shape.scv);
  const Snapped<V> snapped = snap(k, select(below, V(2), V(0)), shape.grain, tolerance);
  return {above, below, snapped.whole, snapped.value, select(above, shape.height, V(0)), stretch};
}

// The bits of `locate` where `is_ordinary`. What a formula does on a border compiles to nothing.
template <class V>
Place<V, Never> locate_ordinary(const Shape<V>& shape) noexcept {
  const V zero(0), height = shape.height, stretch = max(V(1) - height, V(1));
  return {height > zero,     height < zero, {}, stretch / min(shape.gap, shape.scv),
          max(height, zero), stretch};
}

// A row is ordinary if it is off the gamma line and off every border. That makes it fittable: the
// slack of the borders covers every k from where the gap or c is half lost in rounding.
template <class V>
Mask<V> is_off_gamma_line(const Shape<V>& shape) noexcept {
  return (abs(shape.height) > shape.height_slack()) && (shape.least_input >= V(smallest_normal<V>));
}

template <class V>
Mask<V> is_off_borders(V k, V grain, Lane<V> tolerance) noexcept {
  return min(abs(k - rint(k)), k) > border_slack(k, V(2), grain, tolerance);
}

// For a rare case that the ordinary path may ignore, because its result there fails the last
// checks.
template <class V, class Whole>
Whole if_careful(const Place<V, Whole>&, const Mask<V>& lanes) noexcept {
  if constexpr (std::is_same_v<Whole, Never>)
    return {};
  else
    return lanes;
}

// The c that is fitted: on a border in U or M, that of the border.
template <class V, class Whole>
V snapped_scv(const Shape<V>& shape, const Place<V, Whole>& place) noexcept {
  const auto snapped = place.whole && !place.below;
  return any(snapped) ? select(snapped, V(1) / place.k, shape.scv) : shape.scv;
}

// The d that is fitted: 0 in M.
template <class V, class Whole>
V snapped_height(const Shape<V>& shape, const Place<V, Whole>& place) noexcept {
  if constexpr (std::is_same_v<Whole, Never>) return shape.height;
  return select(place.above || place.below, shape.height, V(0));
}

template <class V, class Whole>
auto is_erlang(const Place<V, Whole>& place) noexcept {
  return place.whole && !(place.above || place.below);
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
