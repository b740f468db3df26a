// Arguments that are not all of one floating-point type are taken as double, as <cmath> takes them.
//
// An overload for such arguments starts its template parameters with `int&...`. No explicit type
// matches that, so a call such as fit<float>(1, 3.0, 20) always means the overload in float.
#pragma once

#include <algorithm>
#include <limits>
#include <type_traits>

namespace phasefit::detail {

template <class Result, class T>
using IfFloating = std::enable_if_t<std::is_floating_point_v<T>, Result>;

template <class T>
constexpr bool widens_to_double =
    std::is_integral_v<T> || std::is_same_v<T, float> || std::is_same_v<T, double>;

template <class Result, class First, class... Rest>
using IfMixed =
    std::enable_if_t<(widens_to_double<First> && ... && widens_to_double<Rest>) &&
                         !(std::is_floating_point_v<First> && ... && std::is_same_v<First, Rest>),
                     Result>;

// A float stays as rounded as it was, so its epsilon is a floor for rtol, as in Python.
template <class... Arguments>
constexpr double rtol_for(double rtol) noexcept {
  constexpr bool has_float = (std::is_same_v<Arguments, float> || ...);
  return has_float ? std::max<double>(std::numeric_limits<float>::epsilon(), rtol) : rtol;
}

}  // namespace phasefit::detail
