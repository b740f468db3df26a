// The distribution functions of an EC or a MinimalAPH, computed in double.
//
// Nothing is allocated and no matrix is built. The relative error is under 1e-10 in both tails for
// up to 2^20 phases, however close or far apart the rates are. The time per point grows as the
// square root of the order. A law with invalid parameters, as a failed fit leaves, gives NaN.
#pragma once

#include <limits>

#include "phasefit/detail/laws/stage_evaluator.hpp"
#include "phasefit/detail/laws/stage_laplace.hpp"
#include "phasefit/law_moments.hpp"

namespace phasefit {
namespace detail {

inline double evaluate(const Stages& law, Function function, double x) noexcept {
  const StageEvaluator evaluator(law);
  return Functions(evaluator)(function, x);
}

template <class Law>
double evaluate(const Law& law, Function function, double x) noexcept {
  if (!is_valid(law)) return std::numeric_limits<double>::quiet_NaN();
  return evaluate(stages_of(law), function, x);
}

}  // namespace detail

// The density of the positive part, which integrates to 1 - mass_at_zero(law).
template <class Law>
double pdf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::pdf, x);
}

template <class Law>
double logpdf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::logpdf, x);
}

// P(X <= x).
template <class Law>
double cdf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::cdf, x);
}

template <class Law>
double logcdf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::logcdf, x);
}

// P(X > x).
template <class Law>
double sf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::sf, x);
}

template <class Law>
double logsf(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::logsf, x);
}

// pdf / sf, also where both underflow.
template <class Law>
double hazard(const Law& law, double x) noexcept {
  return detail::evaluate(law, detail::Function::hazard, x);
}

// The least x >= 0 with cdf(x) >= q.
template <class Law>
double ppf(const Law& law, double q) noexcept {
  return detail::evaluate(law, detail::Function::ppf, q);
}

// The least x >= 0 with sf(x) <= q.
template <class Law>
double isf(const Law& law, double q) noexcept {
  return detail::evaluate(law, detail::Function::isf, q);
}

// E[exp(-s X)], which is infinite where the expectation diverges.
template <class Law>
double laplace(const Law& law, double s) noexcept {
  if (!detail::is_valid(law)) return std::numeric_limits<double>::quiet_NaN();
  return detail::transform(detail::stages_of(law), s);
}

}  // namespace phasefit
