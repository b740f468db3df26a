// The one form in which EC and minimal APH laws are evaluated and sampled.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "phasefit/ec.hpp"
#include "phasefit/minimal_aph.hpp"

namespace phasefit::detail {

// Zero with probability 1 - p. Otherwise the sum of up to three stages: an Erlang, with probability
// p_erlang; a first exponential, always; and a second one, with probability p_second. At most one
// stage is optional: p_erlang < 1 implies p_second = 0. An absent stage has first_rate.
struct Stages {
  double p;
  std::int32_t erlang_order;
  double erlang_rate;
  double p_erlang;
  double first_rate;
  double second_rate;
  double p_second;
};

template <class T>
constexpr Stages stages_of(const EC<T>& law) noexcept {
  const std::int32_t order = law.n > 2 ? law.n - 2 : 0;
  const bool has_second = law.n > 1 && law.p_x > 0;
  return {law.p,
          order,
          order > 0 ? law.lambda_y : law.lambda_x1,
          1,
          law.lambda_x1,
          has_second ? law.lambda_x2 : law.lambda_x1,
          has_second ? law.p_x : 0};
}

template <class T>
constexpr Stages stages_of(const MinimalAPH<T>& law) noexcept {
  const T erlang = law.erlang_rate, exponential = law.exponential_rate;
  if (law.n == 1 || (law.erlang_first && law.p == 0)) {
    return stages_of(EC<T>{1, 1, exponential, exponential, exponential, 0});
  }
  if (!law.erlang_first) return stages_of(EC<T>{law.n, 1, erlang, erlang, exponential, law.p});
  return {1, law.n - 1, erlang, law.p, exponential, exponential, 0};
}

constexpr Stages stages_of(const Stages& law) noexcept { return law; }

constexpr double slowest_rate(const Stages& law) noexcept {
  return std::min({law.erlang_rate, law.first_rate, law.second_rate});
}

constexpr bool is_rate(double x) noexcept {
  return x > 0 && x <= std::numeric_limits<double>::max();
}

constexpr bool is_probability(double x) noexcept { return x >= 0 && x <= 1; }

template <class T>
constexpr bool is_valid(const EC<T>& law) noexcept {
  return law.n >= 1 && is_probability(law.p) && is_rate(law.lambda_y) && is_rate(law.lambda_x1) &&
         is_rate(law.lambda_x2) && is_probability(law.p_x);
}

template <class T>
constexpr bool is_valid(const MinimalAPH<T>& law) noexcept {
  return law.n >= 1 && is_probability(law.p) && is_rate(law.erlang_rate) &&
         is_rate(law.exponential_rate);
}

}  // namespace phasefit::detail
