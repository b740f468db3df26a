// The two models in which every law is evaluated and sampled. V is a double, a vector or a Wide.
#pragma once

#include "phasefit/detail/numeric/elementary.hpp"
#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

// Zero with probability 1 - p. Otherwise the sum of up to three stages: an Erlang, with probability
// p_erlang; a first exponential, always; and a second one, with probability p_second. At most one
// stage is optional: p_erlang < 1 implies p_second = 0. An absent stage has first_rate.
template <class V>
struct Stages {
  V p;
  V erlang_order;
  V erlang_rate;
  V p_erlang;
  V first_rate;
  V second_rate;
  V p_second;
};

// An Erlang of slow_rate with probability p, else of fast_rate. One that is never taken has the
// rate of the other.
template <class V>
struct TwoErlangs {
  V order;
  V p;
  V fast_rate;
  V slow_rate;
};

template <class V>
V positive_mass(const Stages<V>& law) noexcept {
  return law.p;
}

template <class V>
V positive_mass(const TwoErlangs<V>&) noexcept {
  return V(1);
}

template <class V>
V slowest_rate(const Stages<V>& law) noexcept {
  return min(law.erlang_rate, min(law.first_rate, law.second_rate));
}

template <class V>
V slowest_rate(const TwoErlangs<V>& law) noexcept {
  return law.slow_rate;
}

template <class V>
V fastest_rate(const Stages<V>& law) noexcept {
  return max(law.erlang_rate, max(law.first_rate, law.second_rate));
}

template <class V>
V fastest_rate(const TwoErlangs<V>& law) noexcept {
  return law.fast_rate;
}

// The same law in wider numbers, or in every lane of a vector.
template <class V>
Stages<V> converted(const Stages<double>& law) noexcept {
  return {law.p,          law.erlang_order, law.erlang_rate, law.p_erlang,
          law.first_rate, law.second_rate,  law.p_second};
}

template <class V>
TwoErlangs<V> converted(const TwoErlangs<double>& law) noexcept {
  return {law.order, law.p, law.fast_rate, law.slow_rate};
}

inline Stages<double> erlang_stages(double order, double rate) noexcept {
  return {1, order - 1, rate, 1, rate, rate, 0};
}

}  // namespace phasefit::detail
