// All that sets the public laws apart: which parameters are valid, and which model they make. V is
// a double for one law, and a vector for rows of a batch.
#pragma once

#include <cstdint>
#include <limits>

#include "phasefit/detail/laws/models.hpp"
#include "phasefit/ec.hpp"
#include "phasefit/erlang_mixture.hpp"
#include "phasefit/minimal_aph.hpp"

namespace phasefit::detail {

template <class V>
Mask<V> is_order(const V& x) noexcept {
  return is_between(x, 1, INT32_MAX);
}

template <class V>
Mask<V> is_rate(const V& x) noexcept {
  return x > 0.0 && x <= largest<V>;
}

template <class V>
Mask<V> is_probability(const V& x) noexcept {
  return is_between(x, 0, 1);
}

template <class V>
struct EcParameters {
  V n, p, lambda_y, lambda_x1, lambda_x2, p_x;

  Mask<V> is_valid() const noexcept {
    return is_order(n) && is_probability(p) && is_rate(lambda_y) && is_rate(lambda_x1) &&
           is_rate(lambda_x2) && is_probability(p_x);
  }

  Stages<V> model() const noexcept {
    const Mask<V> has_erlang = n > 2.0, has_second = n > 1.0 && p_x > 0.0;
    return {p,
            select(has_erlang, n - 2.0, V(0)),
            select(has_erlang, lambda_y, lambda_x1),
            V(1),
            lambda_x1,
            select(has_second, lambda_x2, lambda_x1),
            select(has_second, p_x, V(0))};
  }
};

template <class V>
struct AphParameters {
  V n, p, erlang_rate, exponential_rate, erlang_first;

  Mask<V> is_valid() const noexcept {
    return is_order(n) && is_probability(p) && is_rate(erlang_rate) && is_rate(exponential_rate);
  }

  // Where the exponential is the optional part, the Erlang's last phase is the first exponential.
  Stages<V> model() const noexcept {
    const Mask<V> optional_erlang = n > 1.0 && erlang_first != 0.0 && p > 0.0;
    const Mask<V> sure_erlang = n > 1.0 && erlang_first == 0.0, has_second = sure_erlang && p > 0.0;
    const V first = select(sure_erlang, erlang_rate, exponential_rate);
    return {V(1),
            select(optional_erlang, n - 1.0, select(sure_erlang, n - 2.0, V(0))),
            select(optional_erlang, erlang_rate, first),
            select(optional_erlang, p, V(1)),
            first,
            select(has_second, exponential_rate, first),
            select(has_second, p, V(0))};
  }
};

template <class V>
struct MixtureParameters {
  V order, p, fast_rate, slow_rate;

  Mask<V> is_valid() const noexcept {
    return is_order(order) && is_probability(p) && is_rate(fast_rate) && is_rate(slow_rate) &&
           fast_rate >= slow_rate;
  }

  TwoErlangs<V> model() const noexcept {
    return {order, p, select(p < 1.0, fast_rate, slow_rate), select(p > 0.0, slow_rate, fast_rate)};
  }
};

template <class T>
EcParameters<double> parameters_of(const EC<T>& law) noexcept {
  return {static_cast<double>(law.n), law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x};
}

template <class T>
AphParameters<double> parameters_of(const MinimalAPH<T>& law) noexcept {
  return {static_cast<double>(law.n), law.p, law.erlang_rate, law.exponential_rate,
          law.erlang_first ? 1.0 : 0.0};
}

template <class T>
MixtureParameters<double> parameters_of(const ErlangMixture<T>& law) noexcept {
  return {static_cast<double>(law.order), law.p, law.fast_rate, law.slow_rate};
}

template <class Law>
bool is_valid(const Law& law) noexcept {
  return parameters_of(law).is_valid();
}

template <class Law>
auto model_of(const Law& law) noexcept {
  return parameters_of(law).model();
}

// compute(model), or NaN for an invalid law.
template <class Law, class Compute>
double if_valid(const Law& law, const Compute& compute) noexcept {
  return is_valid(law) ? compute(model_of(law)) : not_a_number<double>;
}

}  // namespace phasefit::detail
