// The closest moments that an EC law of at most n phases has: the same mean, m2 raised as little
// as possible, and then m3 moved as little as possible.
#pragma once

#include <algorithm>

#include "phasefit/detail/ec_verdict.hpp"

namespace phasefit::detail {

constexpr double tightest_tolerance = roundings_of_slack * epsilon<double>;

// These fail by their place in the plane, and so have a nearest neighbour that does not.
constexpr bool has_nearest(Status status) noexcept {
  return status == Status::impossible || status == Status::degenerate ||
         status == Status::too_many_phases || status == Status::undefined;
}

// The least d of order n with mass at zero, where m3 = m2 (n + 2)/(n + 1).
template <class V>
V least_height(V scv, V n) noexcept {
  return (V(1) - n * scv) / (n + V(1));
}

// The set is that of Method::compact, which holds the sets of the other three methods.
inline Shape<double> nearest_ec_shape(const Shape<double>& shape, double n) noexcept {
  const auto at = [&](double scv, double height) {
    return shape_from_height(shape.inverse_mean, scv, height, tightest_tolerance);
  };
  const double c = shape.scv;
  if (c <= 1 / n) return at(1 / n, 0);
  if (n == 1 || shape.height <= least_height(c, n)) {
    Shape<double> lowest = at(c, least_height(c, n));
    lowest.gap = shape.m2() / (n + 1);  // d + c cancels here
    return lowest;
  }
  const Place<double> place = locate(at(c, 0), tightest_tolerance);
  if (place.k < n - 1) return at(c, shape.height);
  const double most = most_excess(place.k - (n - 2)) / excess_of(1.0, place.k);
  return at(c, std::min(shape.height, most));
}

}  // namespace phasefit::detail
