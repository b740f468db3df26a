// The kinds of three-moment fit, in the one form that single fits, kernels and bindings all use.
//
// A family has:
//   Law<T>, Fields<T>           its public struct, and the types of that struct's fields
//   Work<V, Whole>, steps<V>    which go from the work's `shape` and `place` to its `law`: lanes
//   that
//                               have fields(), phases() and in_range()
//   nearest(shape, max_phases)  the lanes of the closest fit, in double
//   has_methods                 whether Options::method applies
#pragma once

#include <cstdint>
#include <tuple>

#include "phasefit/detail/fitting/nearest.hpp"
#include "phasefit/ec.hpp"
#include "phasefit/erlang_mixture.hpp"
#include "phasefit/minimal_aph.hpp"

namespace phasefit::detail {

struct ECFamily {
  template <class T>
  using Law = EC<T>;
  template <class T>
  using Fields = std::tuple<std::int32_t, T, T, T, T, T>;
  static constexpr bool has_methods = true;

  template <class V, class Whole>
  using Work = ECWork<V, Whole>;

  template <class V>
  auto steps(const Rules<Lane<V>>& rules) const noexcept {
    return ec_steps(rules.method);
  }

  auto nearest(const Shape<double>& shape, double n) const noexcept { return nearest_ec(shape, n); }
};

struct APHFamily {
  template <class T>
  using Law = MinimalAPH<T>;
  template <class T>
  using Fields = std::tuple<std::int32_t, T, T, T, bool>;
  static constexpr bool has_methods = false;

  template <class V, class Whole>
  using Work = APHWork<V, Whole>;

  template <class V>
  auto steps(const Rules<Lane<V>>& rules) const noexcept {
    return aph_steps<V>([tolerance = rules.tolerance](auto& shape, auto& place) {
      return least_order(shape, place, false, tolerance);
    });
  }

  auto nearest(const Shape<double>& shape, double n) const noexcept {
    return nearest_aph(shape, n);
  }
};

struct ErlangsFamily {
  template <class T>
  using Law = ErlangMixture<T>;
  template <class T>
  using Fields = std::tuple<std::int32_t, T, T, T>;
  static constexpr bool has_methods = false;

  std::int32_t order;  // 0 for the one with a margin

  template <class V, class Whole>
  using Work = ErlangsWork<V, Whole>;

  template <class V>
  auto steps(const Rules<Lane<V>>&) const noexcept {
    return erlangs_steps([given = order](auto& shape, auto& place) {
      return given ? checked_order(constant<V>(given), place) : order_with_margin(shape, place);
    });
  }

  auto nearest(const Shape<double>& shape, double n) const noexcept {
    return nearest_erlangs(shape, n, order);
  }
};

template <class Family>
constexpr std::size_t field_count = std::tuple_size_v<typename Family::template Fields<float>>;

template <class Family, class T, std::size_t i>
using Field = std::tuple_element_t<i, typename Family::template Fields<T>>;

template <class Use, std::size_t... i>
auto with_indices(const Use& use, std::index_sequence<i...>) {
  return use(std::integral_constant<std::size_t, i>()...);
}

// use(0, 1, ...) with a compile-time index for each field.
template <class Family, class Use>
auto with_field_indices(const Use& use) {
  return with_indices(use, std::make_index_sequence<field_count<Family>>());
}

}  // namespace phasefit::detail
