// Where a shape lies among the regions U, M and L (Osogami and Harchol-Balter 2003, Definition 7).
#pragma once

#include "phasefit/detail/shape.hpp"

namespace phasefit::detail {

// A law in L is zero with probability 1 - p and otherwise a law W in M (eq. 14). Elsewhere W is
// the law itself.
template <class V>
struct Place {
  Mask<V> above;  // U
  Mask<V> below;  // L
  Mask<V> whole;  // k is a whole number within rounding, and has been set to it
  V k;            // 1/SCV of W
  V inverse_p;
};

template <class V>
Place<V> locate(const Shape<V>& shape, Lane<V> tolerance) noexcept {
  const V slack = shape.height_slack();
  const auto below = shape.height < -slack;
  const V inverse_p = select(below, V(1) - shape.height, V(1));
  const V k = inverse_p / select(below, shape.gap, shape.scv);
  const V nearest = rint(k);
  const auto whole = abs(k - nearest) <= tolerance * k * (k * shape.grain + V(1));
  return {shape.height > slack, below, whole, select(whole, nearest, k), inverse_p};
}

}  // namespace phasefit::detail
