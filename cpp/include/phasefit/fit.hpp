// Fits one moment triple. The arithmetic is done in T, float or double, and allocates nothing.
#pragma once

#include <cstdint>
#include <type_traits>

#include "phasefit/detail/fitting/final_checks.hpp"
#include "phasefit/detail/fitting/nearest.hpp"
#include "phasefit/ec.hpp"
#include "phasefit/minimal_aph.hpp"
#include "phasefit/options.hpp"

namespace phasefit {
namespace detail {

template <class T>
EC<T> to_law(const ECLanes<T>& law) noexcept {
  return {
      static_cast<std::int32_t>(law.n), law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x};
}

template <class T>
MinimalAPH<T> to_law(const APHLanes<T>& law) noexcept {
  return {static_cast<std::int32_t>(law.n), law.p, law.erlang_rate, law.exponential_rate,
          law.erlang_first > 0};
}

template <class T, class Solve, class Nearest>
auto fit_with(T mu1, T mu2, T mu3, const Options& options, const Solve& solve,
              const Nearest& nearest) noexcept {
  static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>,
                "pass the moments as float or double");
  const Rules<T> rules(options);
  const Shape<T> shape = read_shape(mu1, mu2, mu3, rules);
  const Place<T> place = locate(shape, rules.tolerance);
  auto verdict = judge(solve(shape, place, rules), shape.fittable, place.whole, rules,
                       [&](T status) { return diagnose(shape, mu1, mu2, mu3, rules, status); });
  auto status = static_cast<Status>(static_cast<int>(verdict.status));
  if (options.nearest && has_nearest(status) && rules.max_phases >= 1) {
    const auto wide = read_shape<double>(mu1, mu2, mu3, Rules<double>(options));
    const auto narrow = [](double x) { return static_cast<T>(x); };
    verdict = judge(transform(nearest(wide, rules.max_phases), narrow, narrow), true, false, rules,
                    [](T cause) { return cause; });
    status = verdict.law.n > 0 ? Status::adjusted : Status::out_of_range;
  }
  return Fit<decltype(to_law(verdict.law))>{to_law(verdict.law), status};
}

// A minimal fit has no method to choose.
constexpr Options without_method(Options options) noexcept {
  options.method = Method::improved;
  return options;
}

}  // namespace detail

// The Erlang-Coxian fit. With Status::ok, each raw moment is within 64 max(epsilon, options.rtol).
template <class T>
Fit<EC<T>> fit(T mu1, T mu2, T mu3, const Options& options = {}) noexcept {
  const auto solve = [](const auto& shape, const auto& place, const auto& rules) {
    return detail::solve_ec(shape, place, rules.method);
  };
  return detail::fit_with(mu1, mu2, mu3, options, solve, detail::nearest_ec);
}

// The acyclic law of least order that has no mass at zero, to the same accuracy.
template <class T>
Fit<MinimalAPH<T>> fit_aph(T mu1, T mu2, T mu3, const Options& options = {}) noexcept {
  const auto solve = [](const auto& shape, const auto& place, const auto& rules) {
    return detail::solve_aph(shape, place, least_order(shape, place, false, rules.tolerance));
  };
  return detail::fit_with(mu1, mu2, mu3, detail::without_method(options), solve,
                          detail::nearest_aph);
}

}  // namespace phasefit
