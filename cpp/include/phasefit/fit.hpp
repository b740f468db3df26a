// Fits one moment triple with an Erlang-Coxian law.
#pragma once

#include <cstdint>
#include <type_traits>

#include "phasefit/detail/ec_nearest.hpp"
#include "phasefit/ec.hpp"
#include "phasefit/options.hpp"

namespace phasefit {
namespace detail {

template <class T>
ECLanes<T> solve_ec(const Shape<T>& shape, const Place<T>& place, Method method) noexcept {
  const ECPlan<T> plan = plan_ec(shape, place, method);
  return solve_ec(plan, coxian_roots(plan), shape.inverse_mean);
}

template <class T>
EC<T> to_law(const ECLanes<T>& law) noexcept {
  return {
      static_cast<std::int32_t>(law.n), law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x};
}

// Worked in double for both types: float cannot tell 1 + 1/n from its neighbours at large n.
template <class T>
Fit<EC<T>> nearest_ec(T mean, T second, T third, Options options) noexcept {
  options.method = Method::compact;
  const Rules<T> rules(options);
  const Shape<double> shape = nearest_ec_shape(
      read_shape<double>(mean, second, third, Rules<double>(options)), rules.max_phases);
  const auto wide = solve_ec(shape, locate(shape, tightest_tolerance), rules.method);
  const ECLanes<T> law{T(wide.n),         T(wide.p),         T(wide.lambda_y),
                       T(wide.lambda_x1), T(wide.lambda_x2), T(wide.p_x)};
  const auto verdict = judge_ec(law, true, false, rules, [](T status) { return status; });
  return {to_law(verdict.law), verdict.law.n > 0 ? Status::adjusted : Status::out_of_range};
}

}  // namespace detail

// The arithmetic is done in T, float or double. A fit with Status::ok matches each raw moment
// within 64 max(epsilon of T, options.rtol). Allocates nothing.
template <class T>
Fit<EC<T>> fit(T mu1, T mu2, T mu3, const Options& options = {}) noexcept {
  static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>,
                "pass the moments as float or double");
  const detail::Rules<T> rules(options);
  const auto shape = detail::read_shape(mu1, mu2, mu3, rules);
  const auto place = detail::locate(shape, rules.tolerance);
  const auto verdict = detail::judge_ec(
      detail::solve_ec(shape, place, rules.method), shape.fittable, place.whole, rules,
      [&](T status) { return detail::diagnose(mu1, mu2, mu3, rules, status); });
  const auto status = static_cast<Status>(static_cast<int>(verdict.status));
  if (options.nearest && detail::has_nearest(status)) {
    return detail::nearest_ec(mu1, mu2, mu3, options);
  }
  return {detail::to_law(verdict.law), status};
}

}  // namespace phasefit
