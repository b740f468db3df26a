// How many phases the normalized moments m2 = mu2/mu1^2 and m3 = mu3/(mu1 mu2) need (Osogami and
// Harchol-Balter 2003). T is float or double, and rtol is as in Options. Integers and arguments of
// mixed types are taken as double.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <cstdint>

#include "phasefit/detail/fitting/region_predicates.hpp"
#include "phasefit/detail/numeric/mixed_arguments.hpp"

namespace phasefit {

// Above, on and below the line m3 = 2 m2 - 1 of the gamma laws.
enum class Region : std::uint8_t { infeasible = 0, u = 1, m = 2, l = 3 };

struct Classification {
  Region region;
  std::int64_t index;  // floor(1/(m2 - 1)) in U and M, else -1
  bool on_border;      // where Method::simple is undefined
};

template <class T>
struct M3Bounds {
  T lower;
  T upper;
};

template <class T>
detail::IfFloating<Classification, T> classify(T m2, T m3, double rtol = 0) noexcept {
  const auto found = detail::classify_lanes(detail::locate(m2, m3, detail::tolerance_for<T>(rtol)));
  return {static_cast<Region>(static_cast<int>(found.region)),
          static_cast<std::int64_t>(found.index), found.on_border > 0};
}

// Whether any phase-type law has these moments: m3 > m2 > 1 beyond rounding.
template <class T>
detail::IfFloating<bool, T> feasible(T m2, T m3, double rtol = 0) noexcept {
  return classify(m2, m3, rtol).region != Region::infeasible;
}

// S_V(n), which lies inside S(n): m2 > n/(n - 1) and m3 >= m2 (n + 2)/(n + 1).
template <class T>
detail::IfFloating<bool, T> in_sv(T m2, T m3, std::int64_t n, double rtol = 0) noexcept {
  return detail::in_sv_lanes(m2, m3, static_cast<T>(n), detail::tolerance_for<T>(rtol));
}

// The least order of an acyclic phase-type law with these moments, or 0 if there is none.
template <class T>
detail::IfFloating<std::int64_t, T> min_phases(T m2, T m3, bool mass_at_zero = true,
                                               double rtol = 0) noexcept {
  const T tolerance = detail::tolerance_for<T>(rtol);
  return static_cast<std::int64_t>(
      detail::min_phases_lanes(detail::locate(m2, m3, tolerance), mass_at_zero, tolerance));
}

// S(n): whether a Coxian of n phases has these moments.
template <class T>
detail::IfFloating<bool, T> in_coxian(T m2, T m3, std::int64_t n, bool mass_at_zero = true,
                                      double rtol = 0) noexcept {
  const T tolerance = detail::tolerance_for<T>(rtol);
  return detail::in_coxian_lanes(detail::locate(m2, m3, tolerance), static_cast<T>(n), mass_at_zero,
                                 tolerance);
}

// The range of m3 in S(n), or NaN where n phases cannot reach m2. Without mass at zero the lower
// bound is itself excluded for m2 >= (n + 4)/(n + 1).
template <class T>
detail::IfFloating<M3Bounds<T>, T> m3_bounds(T m2, std::int64_t n, bool mass_at_zero = true,
                                             double rtol = 0) noexcept {
  const auto bounds =
      detail::m3_bounds_lanes(m2, static_cast<T>(n), mass_at_zero, detail::tolerance_for<T>(rtol));
  return {bounds.lower, bounds.upper};
}

// The same for integers and arguments of mixed types.
template <int&..., class A, class B>
detail::IfMixed<Classification, A, B> classify(A m2, B m3, double rtol = 0) noexcept {
  return classify<double>(m2, m3, detail::rtol_for<A, B>(rtol));
}

template <int&..., class A, class B>
detail::IfMixed<bool, A, B> feasible(A m2, B m3, double rtol = 0) noexcept {
  return feasible<double>(m2, m3, detail::rtol_for<A, B>(rtol));
}

template <int&..., class A, class B>
detail::IfMixed<bool, A, B> in_sv(A m2, B m3, std::int64_t n, double rtol = 0) noexcept {
  return in_sv<double>(m2, m3, n, detail::rtol_for<A, B>(rtol));
}

template <int&..., class A, class B>
detail::IfMixed<std::int64_t, A, B> min_phases(A m2, B m3, bool mass_at_zero = true,
                                               double rtol = 0) noexcept {
  return min_phases<double>(m2, m3, mass_at_zero, detail::rtol_for<A, B>(rtol));
}

template <int&..., class A, class B>
detail::IfMixed<bool, A, B> in_coxian(A m2, B m3, std::int64_t n, bool mass_at_zero = true,
                                      double rtol = 0) noexcept {
  return in_coxian<double>(m2, m3, n, mass_at_zero, detail::rtol_for<A, B>(rtol));
}

template <int&..., class A>
detail::IfMixed<M3Bounds<double>, A> m3_bounds(A m2, std::int64_t n, bool mass_at_zero = true,
                                               double rtol = 0) noexcept {
  return m3_bounds<double>(m2, n, mass_at_zero, rtol);
}

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
