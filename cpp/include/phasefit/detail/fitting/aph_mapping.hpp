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
    return (p >= V(smallest_normal<V>)) && is_normal(erlang_rate) && is_normal(exponential_rate);
  }
};

// `order_of(shape, place)` gives n. Every row is solved in both shapes, whose stages alternate so
// that one's arithmetic fills the time of the other's divisions.
template <class V, class Each, class Shapes, class Places, class OrderOf>
auto solve_aph(const Each& each, const Shapes& shapes, const Places& places,
               const OrderOf& order_of) noexcept {
  const V one(1);
  const auto edges = each([](auto& place) { return EdgeBelow<V>(place.k); }, places);
  const auto orders = each(order_of, shapes, places);
  const auto quartics =
      each([](auto& edge, auto& place) { return Quartic<V>(edge, place.k, place.height); }, edges,
           places);
  const auto scvs =
      each([](auto& shape, auto& place) { return snapped_scv(shape, place); }, shapes, places);
  const auto quadratics =
      each([](V scv, auto& shape, auto& place,
              V n) { return Quadratic<V>(scv, snapped_height(shape, place), n); },
           scvs, shapes, places, orders);
  const auto refined = [&](const auto& us) {
    return each([](auto& quartic, V u) { return quartic.refined(u); }, quartics, us);
  };
  auto us = refined(each([](auto& quartic) { return quartic.guess; }, quartics));
  auto zs = each([](auto& q) { return erlang_share(q, q.discriminant()); }, quadratics);
  us = refined(us);
  // At order 2 the two shapes are the same.
  const auto exponential_first =
      each([&](auto& place, V n) { return place.above && (place.k >= one) && (n - one > place.k); },
           places, orders);
  if constexpr (sizeof(Lane<V>) > 4) us = refined(us);
  Mask<V> all_valid(true);
  const auto valid = each(
      [&](V z, V scv, V n, auto& is_unused) {
        const auto lanes = is_unused || is_valid_share(z, scv, n);
        all_valid = all_valid && lanes;
        return lanes;
      },
      zs, scvs, orders, exponential_first);
  if (!all(all_valid)) {
    zs = each([](auto& lanes, V z, auto& q, V scv,
                 V n) { return select(lanes, z, nearest_share(q, scv, n)); },
              valid, zs, quadratics, scvs, orders);
  }
  us = refined(us);
  const auto parts = each(
      [&](auto& swapped, V u, V z, V scv, V n, auto& place) {
        const auto either =
            choose(swapped, exponential_first_parts(u, place.k), erlang_first_parts(z, scv, n));
        const auto chosen =
            choose(is_erlang(place), {one, place.k, one, one, place.k, one}, either);
        const V q = chosen.first / chosen.second;
        return std::array{min(chosen.share * q, one), chosen.scale * q,
                          chosen.other_phases / chosen.other_mean};
      },
      exponential_first, us, zs, scvs, orders, places);
  return each(
      [&](auto& found, auto& swapped, auto& shape, V n) {
        const auto [p, skipped, other] = found;
        return APHLanes<V>{n, p, shape.inverse_mean * select(swapped, other, skipped),
                           shape.inverse_mean * select(swapped, skipped, other),
                           select(swapped, V(0), one)};
      },
      parts, exponential_first, shapes, orders);
}

}  // namespace phasefit::detail
