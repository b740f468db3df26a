// The bounds of an order, and the least order of an acyclic phase-type law with given moments
// (Osogami and Harchol-Balter 2003; without mass at zero, Bobbio, Horvath and Telek 2005).
#pragma once

#include "phasefit/detail/fitting/locate.hpp"

namespace phasefit::detail {

// For n - 1 <= k <= n, order n has its largest third moment in n - 1 equal phases and a slower
// one. In the units of excess_of, that one lasts `lag` longer, and the edge is where
// rise(d) = room (n - 2) lag.
template <class V>
struct UpperEdge {
  V n, room;
  V slope, offset;  // of rise

  UpperEdge(V k, V order) noexcept
      : n(order),
        room(k * (n - k)),
        slope((k * n) * (k * n) * (constant<V>(0.5) * (k + V(1)))),
        offset(room * (k + k - n)) {}

  V rise(V height) const noexcept { return height * slope - offset; }
  V lag() const noexcept { return sqrt(room / (n - V(1))); }
};

// The excess there.
template <class V>
V upper_edge(V k, V n) noexcept {
  const UpperEdge<V> edge(k, n);
  return V(2) * (edge.offset + edge.room * (n - V(2)) * edge.lag()) / (n * n);
}

// With mass at zero, the least d of order n is that of m3 = m2 (n + 2)/(n + 1). Without, order
// n + 1 comes arbitrarily close to the same line.
template <class V>
V least_height(V scv, V n) noexcept {
  return (V(1) - n * scv) / (n + V(1));
}

// An exponential of mean 1 - z, after an Erlang of n - 1 phases that may be skipped, has mean 1 and
// the given c and d where a z^2 + g z = r. With b = 1 - c:
template <class V>
struct Quadratic {
  V a;  // 2 (n - 2) - 3 n b
  V g;  // n (m2 d + 2 b^2) + 4 b
  V r;  // (n + 1) b^2

  Quadratic() = default;
  Quadratic(V scv, V height, V n) noexcept {
    const V b = V(1) - scv;
    a = V(2) * (n - V(2)) - n * (V(3) * b);
    g = n * ((V(1) + scv) * height + V(2) * (b * b)) + V(4) * b;
    r = (n + V(1)) * (b * b);
  }

  V discriminant() const noexcept { return g * g + V(4) * a * r; }

  // For a < 0, the g of a double root, below which there is none.
  V least_g() const noexcept { return V(2) * sqrt(abs(a) * r); }
};

// Without mass at zero, order n reaches its least third moment only where m2 < (n + 4)/(n + 1).
template <class V>
Mask<V> attains_lower_edge(V scv, V n, V scv_slack) noexcept {
  return (n > V(1)) && ((scv + scv_slack) * (n + V(1)) < V(3));
}

// The least d there: that of the double root.
template <class V>
V attained_height(V scv, V n) noexcept {
  const Quadratic<V> on_gamma_line(scv, V(0), n);
  return (on_gamma_line.least_g() - on_gamma_line.g) / (n * (V(1) + scv));
}

// In U an order above k suffices up to its upper edge, and the next order always does. The test is
// squared so as to need no root and no division.
template <class V>
Mask<V> is_within_upper_edge(const Shape<V>& shape, V k, V n) noexcept {
  const UpperEdge<V> edge(k, n);
  const V rise = max(edge.rise(shape.height - shape.height_slack()), V(0));
  const V most = edge.room * (n - V(2));
  return (k >= V(1)) && (rise * rise * (n - V(1)) <= most * most * edge.room);
}

// In L, likewise down to the lower edge without mass at zero.
template <class V>
Mask<V> is_within_lower_edge(const Shape<V>& shape, V n, Lane<V> tolerance) noexcept {
  const Quadratic<V> q(shape.scv, shape.height + shape.height_slack(), n);
  return attains_lower_edge(shape.scv, n, tolerance * shape.grain * shape.m2()) &&
         (q.g * abs(q.g) >= V(4) * abs(q.a) * q.r);
}

template <class V, class Whole>
V least_order(const Shape<V>& shape, const Place<V, Whole>& place, bool mass_at_zero,
              Lane<V> tolerance) noexcept {
  const V k = place.k, n = floor(k) + V(1), next = n + V(1);
  V order = select(place.whole, k, max(n, V(2)));
  if (!mass_at_zero && is_worth_computing(place.below)) {
    order = select(place.below, select(is_within_lower_edge(shape, n, tolerance), n, next), order);
  }
  if (is_worth_computing(place.above)) {
    order = select(place.above, select(is_within_upper_edge(shape, k, n), n, next), order);
  }
  return order;
}

}  // namespace phasefit::detail
