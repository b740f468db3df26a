// The region tests on normalized moments, for scalars and SIMD batches. They locate a point as the
// fits do, so the two never disagree.
#pragma once

#include "phasefit/detail/fitting/least_order.hpp"

namespace phasefit::detail {

template <class V>
struct Located {
  Shape<V> shape;
  Place<V> place;
};

template <class V>
Located<V> locate(V m2, V m3, Lane<V> tolerance) noexcept {
  const Shape<V> shape = shape_from_normalized(V(1), m2, m3, tolerance);
  return {shape, locate(shape, tolerance)};
}

template <class V>
V inverse_scv(V m2, Lane<V> tolerance) noexcept {
  return snap(V(1) / (m2 - V(1)), V(0), V(1), tolerance).value;
}

// The fields of phasefit::Classification, as numbers.
template <class V>
struct ClassLanes {
  V region, index, on_border;
};

template <class V>
ClassLanes<V> classify_lanes(const Located<V>& point) noexcept {
  const auto& [shape, place] = point;
  const V region = select(place.above, V(1), select(place.below, V(3), V(2)));
  return {select(shape.fittable, region, V(0)),
          select(shape.fittable && !place.below, floor(place.k), V(-1)),
          select(shape.fittable && place.whole, V(1), V(0))};
}

// m2 > n/(n - 1) and m3 >= m2 (n + 2)/(n + 1). Only a point near either edge needs locating.
template <class V>
Mask<V> in_sv_lanes(V m2, V m3, V n, Lane<V> tolerance) noexcept {
  const V one(1), clearance = min((m2 - one) * (n - one) - one, (m3 - m2) * (n + one) - m2);
  if (all(abs(clearance) > 2 * tolerance * (n + one) * m3)) return clearance > V(0);
  const auto [shape, place] = locate(m2, m3, tolerance);
  return shape.fittable && (place.k <= n) && (inverse_scv(m2, tolerance) < n - V(1));
}

template <class V>
V min_phases_lanes(const Located<V>& point, bool mass_at_zero, Lane<V> tolerance) noexcept {
  const auto& [shape, place] = point;
  return select(shape.fittable, least_order(shape, place, mass_at_zero, tolerance), V(0));
}

template <class V>
Mask<V> in_coxian_lanes(const Located<V>& point, V n, bool mass_at_zero,
                        Lane<V> tolerance) noexcept {
  const V least = min_phases_lanes(point, mass_at_zero, tolerance);
  return (least > V(0)) && (least <= n);
}

template <class V>
struct BoundLanes {
  V lower, upper;
};

template <class V>
BoundLanes<V> m3_bounds_lanes(V m2, V n, bool mass_at_zero, Lane<V> tolerance) noexcept {
  const V one(1), scv = m2 - one, gamma_line = m2 + scv, k = inverse_scv(m2, tolerance);
  V lower = m2 + m2 / (mass_at_zero ? n + one : n);
  auto exists = (scv > V(tolerance)) && is_finite(m2) && (k <= n);
  if (!mass_at_zero) {
    lower = select(attains_lower_edge(scv, n, tolerance * m2), gamma_line + attained_height(scv, n),
                   lower);
    exists = exists && ((n > one) || (k == one));
  }
  V upper = select(k < n - one, V(infinity<V>), gamma_line + height_of(upper_edge(k, n), k));
  upper = select(n > one, upper, constant<V>(1.5) * m2);
  const V none(not_a_number<V>);
  return {select(exists, min(lower, upper), none), select(exists, upper, none)};
}

}  // namespace phasefit::detail
