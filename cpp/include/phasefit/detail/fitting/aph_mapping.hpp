// Three moments to a minimal acyclic law without mass at zero (Bobbio, Horvath and Telek 2005).
#pragma once

#include <array>
#include <tuple>

#include "phasefit/detail/fitting/aph_shapes.hpp"

namespace phasefit::detail {

template <class V>
struct APHLanes {
  V n, p, erlang_rate, exponential_rate, erlang_first;

  std::array<V, 5> fields() const noexcept {
    return {n, p, erlang_rate, exponential_rate, erlang_first};
  }
  V phases() const noexcept { return n; }

  template <class Whole>
  Mask<V> in_range(const Whole&) const noexcept {
    return (p >= V(smallest_normal<V>)) && (p <= V(1)) && is_normal(erlang_rate) &&
           is_normal(exponential_rate);
  }
};

template <class V>
APHLanes<V> divided(const APHParts<V>& parts, const Mask<V>& exponential_first, V n,
                    V inverse_mean) noexcept {
  const V q = parts.first / parts.second, skipped = inverse_mean * (parts.scale * q);
  const V other = inverse_mean * (parts.other_phases / parts.other_mean);
  return {n, parts.share * q, select(exponential_first, other, skipped),
          select(exponential_first, skipped, other), select(exponential_first, V(0), V(1))};
}

// Every row is solved in both shapes.
template <class V, class Whole>
struct APHWork {
  Shape<V> shape;
  Place<V, Whole> place;
  V n;
  V z;  // the root of the quadratic
  Quartic<V> quartic;
  V x;  // its root
  APHLanes<V> law;

  Quadratic<V> quadratic() const noexcept {
    return {snapped_scv(shape, place), snapped_height(shape, place), n};
  }

  void refine() noexcept { x = quartic.refined(x); }

  void finish() noexcept {
    const V one(1), k = place.k, scv = snapped_scv(shape, place);
    // At order 2 the two shapes are the same.
    const auto swapped = place.above && (k >= one) && (n - one > k);
    const auto parts_with = [&](V share) {
      const auto either = choose(swapped, exponential_first_parts(x * quartic.lag, k),
                                 erlang_first_parts(share, scv, n));
      return choose(is_erlang(place), {one, k, one, one, k, one}, either);
    };
    law = divided(parts_with(z), swapped, n, shape.inverse_mean);
    if (const auto past = if_careful(place, !law.in_range(place.whole)); any(past)) {
      auto parts = parts_with(select(past, nearest_share(quadratic(), scv, n), z));
      parts.second = select(past, max(parts.second, parts.share * parts.first), parts.second);
      law = divided(parts, swapped, n, shape.inverse_mean);
      law.p = min(law.p, one);
    }
  }
};

// `order_of(shape, place)` gives n.
template <class V, class OrderOf>
auto aph_steps(OrderOf order_of) noexcept {
  return std::tuple{[](auto& work) { work.quartic = Quartic<V>(work.place.k, work.shape.height); },
                    [order_of](auto& work) {
                      work.x = work.quartic.guess();
                      work.n = order_of(work.shape, work.place);
                    },
                    [](auto& work) {
                      work.refine();
                      const auto q = work.quadratic();
                      work.z = erlang_share(q, q.discriminant());
                    },
                    [](auto& work) { work.refine(); },
                    [](auto& work) {
                      if constexpr (sizeof(Lane<V>) > 4) work.refine();
                    },
                    [](auto& work) { work.finish(); }};
}

}  // namespace phasefit::detail
