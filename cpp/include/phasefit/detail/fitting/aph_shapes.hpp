// The two shapes of a minimal acyclic law: an Erlang and an exponential, either of which may come
// first and be skipped.
//
// The paper's formulas cancel. Here one unknown is solved for and the rest follow so as to match
// the first two moments exactly, which leaves the third with the residual of that one equation.
#pragma once

#include "phasefit/detail/fitting/least_order.hpp"

namespace phasefit::detail {

// Either shape with mean 1, short of its two divisions, which both shapes then share. The part that
// may be skipped has p = share q and the rate scale q, where q = first/second.
template <class V>
struct APHParts {
  V share, scale, first, second;
  V other_phases, other_mean;  // of the part that is always visited
};

template <class M, class V>
APHParts<V> choose(const M& lanes, const APHParts<V>& a, const APHParts<V>& b) noexcept {
  return {select(lanes, a.share, b.share),
          select(lanes, a.scale, b.scale),
          select(lanes, a.first, b.first),
          select(lanes, a.second, b.second),
          select(lanes, a.other_phases, b.other_phases),
          select(lanes, a.other_mean, b.other_mean)};
}

// With the Erlang first, the exponential has mean 1 - z, for this root z of the Quadratic.
template <class V>
V erlang_share(const Quadratic<V>& q, V discriminant) noexcept {
  const V sum = abs(q.g) + sqrt(discriminant);
  const auto rises = q.g > V(0);
  return select(rises, q.r + q.r, sum) / select(rises, sum, q.a + q.a);
}

// Where rounding has put a point just past an edge of the order, the share on that edge: at a
// double root, or at one of the two z that have p = 1.
template <class V>
V nearest_share(Quadratic<V> q, V scv, V n) noexcept {
  const V zero(0), phases = n - V(1), edge = q.least_g();
  const auto concave = q.a < zero;
  q.g = select(concave, max(q.g, edge), q.g);
  const V z = erlang_share(q, select(concave, (q.g - edge) * (q.g + edge), q.discriminant()));
  const V reach = phases + sqrt(phases * max(n * scv - V(1), zero));
  return min(max(z, phases * (V(1) - scv) / reach), min(reach / n, V(1 - epsilon<V>)));
}

// Without the exponential, the rest has mean z and second moment 2z - (1 - c).
template <class V>
APHParts<V> erlang_first_parts(V z, V scv, V n) noexcept {
  return {z, n - V(1), n * z, (z + z - (V(1) - scv)) * (n - V(1)), V(1), V(1) - z};
}

// The exponential comes first in U, above the upper edge of order j + 1, where j = floor(k). It
// adds x lag to the mean, for the root x <= 1 of (j + 2) x^4 - 6 x^2 - 4 w x + 3 j, where
// w = rise/(room lag). On the edge w = j - 1, and x = 1 is a double root.
template <class V>
struct Quartic {
  V j, w, lag;

  Quartic() = default;
  Quartic(V k, V height) noexcept : j(floor(k)) {
    const UpperEdge<V> edge(k, j + V(1));
    lag = edge.lag();
    // The floor keeps the two roots near the edge further apart than rounding can carry a step.
    w = max(edge.rise(height) / (edge.room * lag), (j - V(1)) + 24 * epsilon<V> * j);
  }

  // It falls as a root from the edge and as 1/w far from it, like x. The constants are fitted so
  // that two steps leave 5e-9 of the third moment, and three 4e-18.
  V guess() const noexcept {
    const V past = w - (j - V(1)), scale = constant<V>(1.75) * j + constant<V>(0.32);
    const V sum = scale + past;
    return scale / (sum + sqrt(past * (sum - constant<V>(0.77))));
  }

  // A step of Newton's method.
  V refined(V x) const noexcept {
    const V square = x * x, lead = (j + V(2)) * square;
    return constant<V>(0.75) * (square * (lead - V(2)) - j) / (x * (lead - V(3)) - w);
  }
};

template <class V>
APHParts<V> exponential_first_parts(V u, V k) noexcept {
  // The exponential's part has mean u, and this is N times its second moment.
  const V phases = floor(k) + V(1), second = k * (phases - k) + u * (k + k + (phases - V(1)) * u);
  return {u, k, (u + u) * phases, second, phases * k, k - u};
}

}  // namespace phasefit::detail
