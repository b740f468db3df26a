// Three moments to a minimal acyclic law without mass at zero (Bobbio, Horvath and Telek 2005).
//
// The paper's formulas cancel. Here one unknown is solved for and the rest follow so as to match
// the first two moments exactly, which leaves the third with the residual of that one equation.
#pragma once

#include "phasefit/detail/fitting/least_order.hpp"

namespace phasefit::detail {

// Phase means, for a law of mean 1.
template <class V>
struct APHPhases {
  V p;
  V erlang_mean;
  V exponential_mean;
};

template <class V>
struct APHLanes {
  V n, p, erlang_rate, exponential_rate, erlang_first;
};

// Without the exponential, of mean 1 - z, the rest has mean z and second moment 2z - (1 - c).
template <class V>
APHPhases<V> erlang_first_phases(V scv, V height, V n) noexcept {
  const V zero(0), one(1), b = one - scv, phases = n - one;
  const Quadratic<V> q(scv, height, n);
  // Rounding can put a point just outside the order's edges: hence the bounds on g and z.
  const V edge = q.least_g();
  const auto concave = q.a < zero;
  const V g = select(concave, max(q.g, edge), q.g);
  const V sum = abs(g) + sqrt(select(concave, (g - edge) * (g + edge), g * g + edge * edge));
  V z = select(g > zero, q.r + q.r, sum) / select(g > zero, sum, q.a + q.a);
  const V reach = phases + sqrt(phases * max(n * scv - one, zero));  // p = 1 at both bounds
  z = min(max(z, phases * b / reach), min(reach / n, V(1 - epsilon<V>)));

  const V least_mean = z / phases, erlang_mean = max((z + z - b) / (n * z), least_mean);
  return {least_mean / erlang_mean, erlang_mean, one - z};
}

// The root in (0, 1] of (1 - t)^2 (t^2 + 2t + rho) = lambda t, for 1 <= rho < 3. It is a double
// root at lambda = 0, so Newton's method runs on the square root of both sides, in s = sqrt(t).
template <class V>
V quartic_root(V rho, V lambda) noexcept {
  const V one(1), slope = sqrt(lambda);
  // Start from the root with the second factor frozen at t = 0.
  V s = V(2) * sqrt(rho) / (slope + sqrt(lambda + V(4) * rho));
  for (int step = 0; step < (sizeof(Lane<V>) > 4 ? 5 : 4); ++step) {
    const V t = s * s, factor = t * (t + V(2)) + rho, root = sqrt(factor);
    const V descent = slope * root + (s + s) * (factor - (one - t * t));
    s = s + ((one - t) * factor - slope * s * root) / descent;
  }
  return s * s;
}

// In U, above the upper edge of order N = n - 1. In the units of excess_of, the exponential adds u
// to the mean; at that edge u is the edge's lag, and u/lag solves the quartic.
template <class V>
APHPhases<V> exponential_first_phases(V k, V excess, V n) noexcept {
  const V one(1), phases = n - one;
  const UpperEdge<V> edge = upper_edge(k, phases);
  const V lambda = V(2) * max(excess - edge.excess, V(0)) * phases * phases /
                   ((phases - one) * n * edge.lag * edge.lag * edge.lag);
  const V u = edge.lag * quartic_root(V(3) * (phases - one) / n, lambda);
  const V variance = (k * (phases - k) + u * (k + k - u)) / phases;  // of the exponential's part
  const V mean = constant<V>(0.5) * (variance / u + u);
  return {min(u / mean, one), (k - u) / (phases * k), mean / k};
}

template <class V>
APHLanes<V> solve_aph(const Shape<V>& shape, const Place<V>& place, V n) noexcept {
  const V k = place.k, one(1);
  const auto on_line = !(place.above || place.below), erlang = on_line && place.whole;
  const V scv = select(place.whole && !place.below, one / k, shape.scv);
  APHPhases<V> phases = erlang_first_phases(scv, select(on_line, V(0), shape.height), n);
  const auto take = [&phases](const Mask<V>& lanes, const APHPhases<V>& other) {
    phases = {select(lanes, other.p, phases.p),
              select(lanes, other.erlang_mean, phases.erlang_mean),
              select(lanes, other.exponential_mean, phases.exponential_mean)};
  };
  take(erlang, {one, scv, scv});
  // At order 2 the two shapes are the same.
  const auto exponential_first = place.above && (k >= one) && (n - one > k);
  if (any(exponential_first)) {
    take(exponential_first, exponential_first_phases(k, excess_of(shape.height, k), n));
  }
  return {n, phases.p, shape.inverse_mean / phases.erlang_mean,
          shape.inverse_mean / phases.exponential_mean, select(exponential_first, V(0), one)};
}

}  // namespace phasefit::detail
