// Lets one formula serve a scalar and a SIMD batch. V is either; a batch brings its own select,
// sqrt and so on, which argument-dependent lookup finds beside the scalar ones here.
#pragma once

#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include "phasefit/detail/portability.hpp"

#if defined(PHASEFIT_FAST_MATH)
#error "phasefit needs NaN and infinity: drop -ffast-math or /fp:fast here, or use phasefit.h"
#endif

namespace phasefit::detail {

template <class V, class = void>
struct LaneOf {
  using type = V;
};

template <class V>
struct LaneOf<V, std::void_t<typename V::value_type>> {
  using type = typename V::value_type;
};

// The number type of one lane.
template <class V>
using Lane = typename LaneOf<V>::type;

// What comparing two V gives.
template <class V>
using Mask = decltype(std::declval<V>() < std::declval<V>());

template <class T>
using IfScalar = std::enable_if_t<std::is_floating_point_v<T>, T>;

using std::abs;
using std::ceil;
using std::floor;
using std::rint;
using std::sqrt;

template <class T>
constexpr IfScalar<T> select(bool condition, T if_true, T if_false) noexcept {
  return condition ? if_true : if_false;
}

// With a NaN, min and max differ between processors. No result may depend on that case.
template <class T>
constexpr IfScalar<T> min(T a, T b) noexcept {
  return b < a ? b : a;
}

template <class T>
constexpr IfScalar<T> max(T a, T b) noexcept {
  return a < b ? b : a;
}

constexpr bool any(bool mask) noexcept { return mask; }
constexpr bool all(bool mask) noexcept { return mask; }

// A mask that is known at compile time to be clear in every lane. It goes first in a conjunction.
struct Never {
  template <class M>
  constexpr Never operator&&(const M&) const noexcept {
    return {};
  }
};

template <class V>
constexpr V select(Never, const V&, const V& if_false) noexcept {
  return if_false;
}

constexpr bool any(Never) noexcept { return false; }

// Whether to compute what only these lanes need, where that is about half of all rows. For a
// vector, mispredicting would cost more than skipping saves.
template <class M>
constexpr bool is_worth_computing(const M& lanes) noexcept {
  if constexpr (std::is_same_v<M, bool>) return lanes;
  return true;
}

// A literal in every lane, rounded once to the lane's type.
template <class V>
V constant(double value) noexcept {
  return V(static_cast<Lane<V>>(value));
}

template <class V>
constexpr Lane<V> epsilon = std::numeric_limits<Lane<V>>::epsilon();

template <class V>
constexpr Lane<V> smallest_normal = std::numeric_limits<Lane<V>>::min();

template <class V>
constexpr Lane<V> largest = std::numeric_limits<Lane<V>>::max();

template <class V>
constexpr Lane<V> infinity = std::numeric_limits<Lane<V>>::infinity();

template <class V>
constexpr Lane<V> not_a_number = std::numeric_limits<Lane<V>>::quiet_NaN();

template <class V>
Mask<V> is_normal(const V& x) noexcept {  // and positive
  return (x >= V(smallest_normal<V>)) && (x <= V(largest<V>));
}

template <class V>
Mask<V> is_finite(const V& x) noexcept {
  return abs(x) <= V(largest<V>);
}

}  // namespace phasefit::detail
