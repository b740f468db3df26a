// The closest fit of at most n phases: the same mean, m2 raised as little as possible, and then m3
// moved as little as possible. Always in double: float cannot tell 1 + 1/n from 1 at large n.
#pragma once

#include <algorithm>

#include "phasefit/detail/fitting/aph_mapping.hpp"
#include "phasefit/detail/fitting/ec_mapping.hpp"
#include "phasefit/detail/fitting/erlangs_mapping.hpp"
#include "phasefit/detail/numeric/steps.hpp"

namespace phasefit::detail {

constexpr double tightest_tolerance = roundings_of_slack * epsilon<double>;

// These fail by their place in the plane, and so have a nearest neighbour that does not.
constexpr bool has_nearest(Status status) noexcept {
  return status == Status::impossible || status == Status::degenerate ||
         status == Status::too_many_phases || status == Status::undefined;
}

inline Shape<double> moved(const Shape<double>& shape, double scv, double height) noexcept {
  return shape_from_height(shape.inverse_mean, scv, height, tightest_tolerance);
}

template <template <class, class> class Work, class Steps>
auto solved(const Shape<double>& shape, const Steps& steps) noexcept {
  Work<double, bool> work{};
  work.shape = shape;
  work.place = locate(shape, tightest_tolerance);
  take_steps(steps, work);
  return work.law;
}

// Onto the line m3 = m2 (1 + ratio).
inline Shape<double> moved_to_ratio(const Shape<double>& shape, double ratio) noexcept {
  Shape<double> on_line = moved(shape, shape.scv, ratio * shape.m2() - shape.scv);
  on_line.gap = ratio * shape.m2();  // d + c cancels here
  return on_line;
}

// Down to the upper edge of order n if it lies above, given that edge's excess as a function of k.
template <class Edge>
Shape<double> capped(const Shape<double>& shape, double n, const Edge& edge) noexcept {
  const double k = locate(moved(shape, shape.scv, 0), tightest_tolerance).k;
  const double most = k < n - 1 ? infinity<double> : height_of(edge(k), k);
  return moved(shape, shape.scv, std::min(shape.height, most));
}

// Within the set of Method::compact, which holds the sets of the other three methods.
inline ECLanes<double> nearest_ec(Shape<double> shape, double n) noexcept {
  if (shape.scv <= 1 / n) {
    shape = moved(shape, 1 / n, 0);
  } else if (n == 1 || shape.height <= least_height(shape.scv, n)) {
    shape = moved_to_ratio(shape, 1 / (n + 1));
  } else {
    shape = capped(shape, n, [n](double k) { return most_excess(k - (n - 2)); });
  }
  return solved<ECWork>(shape, ec_steps(Method::compact));
}

// Where order n only approaches its lower edge, this stops two tolerances above it.
inline APHLanes<double> nearest_aph(Shape<double> shape, double n) noexcept {
  const double c = shape.scv, ratio = (1 + 2 * tightest_tolerance * (n + 1)) / n;
  const bool attained = attains_lower_edge(c, n, 0.0);
  if (n == 1 || c <= 1 / n) {
    shape = moved(shape, 1 / n, 0);
  } else if (attained && shape.height < attained_height(c, n)) {
    shape = moved(shape, c, std::min(attained_height(c, n), 0.0));
  } else if (!attained && shape.gap < ratio * shape.m2()) {
    shape = moved_to_ratio(shape, ratio);
  } else {
    shape = capped(shape, n, [n](double k) { return upper_edge(k, n); });
  }
  const auto order_of = [n](auto&... located) {
    return std::min(least_order(located..., false, tightest_tolerance), n);
  };
  return solved<APHWork>(shape, aph_steps<double>(order_of));
}

// Two Erlangs have up to n/2 phases each, or the caller's `order`, and only approach their lower
// edge. A smaller SCV takes one Erlang. Where the margin alone is too wide, no moment moves.
inline ErlangsLanes<double> nearest_erlangs(Shape<double> shape, double n, double order) noexcept {
  const double longest = order ? order : n, most = order ? order : floor(n / 2);
  const double k =
      shape.scv <= 1 / longest ? longest : locate(moved(shape, shape.scv, 0), tightest_tolerance).k;
  const double ratio = (1 + 2 * tightest_tolerance * (most + 2)) / (most + 1);
  if (k >= most) {
    const double phases = std::max(floor(k), 1.0), rate = phases * shape.inverse_mean;
    return {phases, 0, rate, rate};
  }
  if (shape.gap < ratio * shape.m2()) shape = moved_to_ratio(shape, ratio);
  const auto order_of = [&](auto&... located) {
    return order ? order : std::min(order_with_margin(located...), most);
  };
  return solved<ErlangsWork>(shape, erlangs_steps(order_of));
}

}  // namespace phasefit::detail
