// Three moments to a minimal acyclic law without mass at zero (Bobbio, Horvath and Telek 2005).
#pragma once

#include <array>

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

// `order_of(shape, place)` gives n. Every row is solved in both shapes, whose stages alternate so
// that one's arithmetic fills the time of the other's divisions.
template <class V, class Each, class Shapes, class Places, class OrderOf>
auto solve_aph(const Each& each, const Shapes& shapes, const Places& places,
               const OrderOf& order_of) noexcept {
  const V one(1);
  const auto quadratic_of = [](auto& shape, auto& place, V n) {
    return Quadratic<V>(snapped_scv(shape, place), snapped_height(shape, place), n);
  };
  const auto quartics = each(
      [](auto& shape, auto& place) { return Quartic<V>(place.k, shape.height); }, shapes, places);
  const auto refined = [&](const auto& xs) {
    return each([](auto& quartic, V x) { return quartic.refined(x); }, quartics, xs);
  };
  const auto orders = each(order_of, shapes, places);
  auto xs = each([](auto& quartic) { return quartic.guess(); }, quartics);
  const auto zs = each(
      [&](auto&... row) {
        const auto quadratic = quadratic_of(row...);
        return erlang_share(quadratic, quadratic.discriminant());
      },
      shapes, places, orders);
  xs = refined(refined(xs));
  if constexpr (sizeof(Lane<V>) > 4) xs = refined(xs);
  return each(
      [&](auto& shape, auto& place, V n, V z, V x, auto& quartic) {
        const V k = place.k, scv = snapped_scv(shape, place);
        // At order 2 the two shapes are the same.
        const auto swapped = place.above && (k >= one) && (n - one > k);
        const auto parts_with = [&](V share) {
          const auto either = choose(swapped, exponential_first_parts(x * quartic.lag, k),
                                     erlang_first_parts(share, scv, n));
          return choose(is_erlang(place), {one, k, one, one, k, one}, either);
        };
        auto law = divided(parts_with(z), swapped, n, shape.inverse_mean);
        if (const auto past = if_careful(place, !law.in_range(place.whole)); any(past)) {
          auto parts =
              parts_with(select(past, nearest_share(quadratic_of(shape, place, n), scv, n), z));
          parts.second = select(past, max(parts.second, parts.share * parts.first), parts.second);
          law = divided(parts, swapped, n, shape.inverse_mean);
          law.p = min(law.p, one);
        }
        return law;
      },
      shapes, places, orders, zs, xs, quartics);
}

}  // namespace phasefit::detail
