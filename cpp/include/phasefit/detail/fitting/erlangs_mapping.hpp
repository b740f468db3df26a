// Three moments to a mixture of two Erlangs of one order (Johnson and Taaffe 1989).
//
// The law is an Erlang-n of mean 1 times a scale that takes two values. Dividing out the Erlang's
// moments leaves those of the scale, and one quadratic gives its values.
#pragma once

#include <array>
#include <tuple>

#include "phasefit/detail/fitting/locate.hpp"

namespace phasefit::detail {

template <class V>
struct ErlangsLanes {
  V order, p, fast_rate, slow_rate;

  std::array<V, 4> fields() const noexcept { return {order, p, fast_rate, slow_rate}; }
  V phases() const noexcept { return select(p == V(0), order, order + order); }

  // Only a plain Erlang has p = 0.
  template <class Whole>
  Mask<V> in_range(const Whole& on_border) const noexcept {
    const V tiny(smallest_normal<V>),
        taken = select(on_border && (fast_rate == slow_rate), V(1), p);
    return (taken >= tiny) && (slow_rate >= tiny) && (fast_rate >= slow_rate) &&
           (fast_rate <= V(largest<V>));
  }
};

// The first whole number above `bound`, which is at least k. An Erlang keeps its own order.
template <class V, class Whole>
V order_above(V bound, const Place<V, Whole>& place) noexcept {
  return select(is_erlang(place), place.k, floor(bound) + V(1));
}

// Close to the least order, the slow Erlang holds the third moment and is hardly ever taken. This
// order is k (3 - 8/(x + 4)), from k to 3k, where x = |d| m2/c^2, twice the skewness's relative
// distance from a gamma law's.
template <class V, class Whole>
V order_with_margin(const Shape<V>& shape, const Place<V, Whole>& place) noexcept {
  // m2/c is (u + eps)/u to rounding, and u c cannot overflow as c^2 can.
  const V eps(epsilon<V>), u = min(shape.scv * eps, V(1)), square = u * shape.scv;
  const V distance = abs(snapped_height(shape, place)) * ((u + eps) * constant<V>(0.25));
  return order_above(place.k * ((square + V(3) * distance) / (square + distance)), place);
}

// An order that is too low becomes infinite, which no limit on the phases allows.
template <class V, class Whole>
V checked_order(V order, const Place<V, Whole>& place) noexcept {
  return select(order >= order_above(place.k, place), order, V(infinity<V>));
}

// The scale has mean 1 and the values 1 + above and 1 - below.
template <class V>
struct ScaleQuadratic {
  V variance;  // above * below
  V product;   // of the two values
  V lean;      // above - below
};

template <class V, class Whole>
ScaleQuadratic<V> scale_quadratic(const Shape<V>& shape, const Place<V, Whole>& place,
                                  V n) noexcept {
  const V one(1), a = n * shape.scv - one, b = a + (n + one) * snapped_height(shape, place);
  const V variance = a / (n + one), product = n * n * shape.m2() / ((n + one) * (n + V(2)) * a) * b;
  return {variance, product, product + (variance - one)};
}

// above + below, or infinite where the lean's square overflows.
template <class V>
V scale_range(const ScaleQuadratic<V>& scale) noexcept {
  return sqrt(scale.lean * scale.lean + V(4) * scale.variance);
}

template <class V, class Whole>
ErlangsLanes<V> two_erlangs(const ScaleQuadratic<V>& scale, V range, V n, V inverse_mean,
                            const Place<V, Whole>& place) noexcept {
  // The variance is less than lean + 1, so it is lost beside a huge lean.
  const auto huge = if_careful(place, range > V(largest<V>));
  // The smaller of the two distances is variance/far, which does not cancel. The higher value is
  // kept as top/bottom, so that no division waits for another.
  const V one(1), rate = n * inverse_mean;
  const V far = select(huge, scale.lean, constant<V>(0.5) * (abs(scale.lean) + range));
  const auto leans_up = scale.lean > V(0);
  const V top = far + select(leans_up, one, scale.variance), bottom = select(leans_up, one, far);
  V p = select(leans_up, scale.variance, far) / (range * select(leans_up, far, one));
  if (any(huge)) p = select(huge, scale.variance / far / far, p);
  // Each rate is rounded once from a ratio: rate * bottom can be subnormal when the result is not.
  const auto plain = is_erlang(place) && (n == place.k);
  return {n, select(plain, V(0), p), select(plain, rate, rate * (top / (bottom * scale.product))),
          select(plain, rate, rate * (bottom / top))};
}

template <class V, class Whole>
struct ErlangsWork {
  Shape<V> shape;
  Place<V, Whole> place;
  V n;
  ScaleQuadratic<V> scale;
  V range;
  ErlangsLanes<V> law;
};

// `order_of(shape, place)` must exceed k, or equal it for an Erlang.
template <class OrderOf>
auto erlangs_steps(OrderOf order_of) noexcept {
  return std::tuple{
      [order_of](auto& work) { work.n = order_of(work.shape, work.place); },
      [](auto& work) { work.scale = scale_quadratic(work.shape, work.place, work.n); },
      [](auto& work) { work.range = scale_range(work.scale); },
      [](auto& work) {
        work.law = two_erlangs(work.scale, work.range, work.n, work.shape.inverse_mean, work.place);
      }};
}

}  // namespace phasefit::detail
