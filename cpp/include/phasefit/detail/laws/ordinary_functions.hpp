// The distribution functions on the ordinary path, for a double or a vector. A result is NaN unless
// it is known to be accurate, and depends on its own lane alone.
#pragma once

#include "phasefit/detail/laws/distribution_functions.hpp"
#include "phasefit/detail/laws/ordinary_quantile.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::detail {

PHASEFIT_ALWAYS_INLINE constexpr bool is_quantile(Function function) noexcept {
  return function == Function::ppf || function == Function::isf;
}

template <class V>
V if_accurate(const Estimate<V>& estimate) noexcept {
  return only_if(estimate.is_accurate(), estimate.value);
}

// The logarithm of a tail, from the other one where that is the smaller.
template <class V>
V log_tail(const Estimate<V>& wanted, const Estimate<V>& other) noexcept {
  const Mask<V> from_other = other.value < 0.5;
  return only_if(either(from_other, other, wanted).is_accurate(),
                 select(from_other, log1p_of(-other.value), log_of(wanted.value)));
}

// Any function but a quantile, of a law that is positive with probability p.
template <class V>
V function_at(Function function, const OrdinaryPoint<V>& point, const V& p, const V& t) noexcept {
  const Estimate<V> below = point.below * p + Estimate<V>::of(1.0 - p), above = point.above * p;
  switch (function) {
    case Function::cdf:
      return if_accurate(either(point.above.value < 0.5, above.complement(), below));
    case Function::sf:
      return only_if(above.is_accurate(), at_most(above.value, p));
    case Function::logcdf:
      return log_tail(below, above);
    case Function::logsf:
      return log_tail(above, below);
    case Function::hazard:
      return if_accurate(point.density) / if_accurate(point.above) / t;
    default:
      const Estimate<V> density = point.density * (p / t);
      return only_if(point.density.is_accurate() && density.is_accurate(),
                     function == Function::pdf ? density.value : log_of(density.value));
  }
}

template <class Evaluator, class V>
Mask<V> covers(const Evaluator& evaluator, const V& t) noexcept {
  return evaluator.is_usable && is_between(t, 1 / moderate, moderate);
}

template <class Evaluator, class V>
V ordinary_value(const Evaluator& evaluator, Function function, const V& t,
                 const OrdinaryPoint<V>& point) noexcept {
  return only_if(covers(evaluator, t),
                 function_at(function, point, positive_mass(evaluator.law), t));
}

template <class Evaluator, class V>
QuantileSearch<V> start_search(const Evaluator& evaluator, Function function, const V& q) noexcept {
  const V p = positive_mass(evaluator.law), valid = only_if(is_between(q, 0, 1), q);
  const bool is_ppf = function == Function::ppf;
  return QuantileSearch<V>::start(evaluator, is_ppf ? valid - (1.0 - p) : p - valid,
                                  is_ppf ? 1.0 - valid : valid);
}

// At one point. The kernel takes the same steps over several vectors.
template <class Evaluator>
double ordinary_function(const Evaluator& evaluator, Function function, double x) noexcept {
  if (!(is_quantile(function) ? evaluator.is_usable : covers(evaluator, x))) {
    return not_a_number<double>;
  }
  const PoissonSeries series(evaluator.count());
  if (!is_quantile(function)) {
    return ordinary_value(evaluator, function, x, point_at(evaluator, series, x));
  }
  QuantileSearch<double> search = start_search(evaluator, function, x);
  for (int steps = 0; steps < search.most_steps && search.is_open; ++steps) {
    search.step(point_at(evaluator, series, search.t));
  }
  return search.answer;
}

}  // namespace phasefit::detail
