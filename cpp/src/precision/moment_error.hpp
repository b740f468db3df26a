// The end of a tape: the largest relative error among the three raw moments of a fit.
#pragma once

#include "phasefit/detail/fitting/families.hpp"
#include "precision/recorded.hpp"

namespace phasefit::precision {

using Triple = std::array<Recorded, 3>;

inline Triple raw_moments(const Triple& given, Form form) {
  const auto [mean, second, third] = given;
  if (form == Form::raw) return given;
  const auto square = mean * mean;
  if (form == Form::normalized) return {mean, second * square, third * second * square * mean};
  return {mean, second + square, third * second * sqrt(second) + (3 * second + square) * mean};
}

inline Triple erlang_moments(Recorded phases, Recorded rate) {
  const auto mean = 1 / rate, first = phases * mean, second = first * (first + mean);
  return {first, second, second * (first + 2 * mean)};
}

// The moments of Y plus, with probability p, an exponential X. They follow from
// E[(Y + X)^k] = E[Y^k] + k E[X] E[(Y + X)^(k - 1)].
inline Triple plus_phase(const Triple& y, Recorded rate, Recorded p) {
  const auto first = 1 / rate, second = 2 * first * (y[0] + first),
             third = 3 * first * (y[1] + second);
  return {y[0] + p * first, y[1] + p * second, y[2] + p * third};
}

inline Triple weighted(Recorded p, const Triple& x) { return {p * x[0], p * x[1], p * x[2]}; }

// A printed probability that has strayed from [0, 1] is put back, as any user would do.
inline Triple moments_of(const detail::ECLanes<Recorded>& law) {
  const auto erlang = erlang_moments(max(law.n - 2, 0), law.lambda_y);
  const auto p = min(max(law.p, 0), 1), p_x = min(max(law.p_x, 0), 1);
  return weighted(p, plus_phase(plus_phase(erlang, law.lambda_x1, 1), law.lambda_x2, p_x));
}

inline Triple moments_of(const detail::APHLanes<Recorded>& law) {
  const auto erlang_first = law.erlang_first == 1;
  const auto erlang =
      weighted(select(erlang_first, law.p, 1), erlang_moments(law.n - 1, law.erlang_rate));
  return plus_phase(erlang, law.exponential_rate, select(erlang_first, 1, law.p));
}

inline Triple moments_of(const detail::ErlangsLanes<Recorded>& law) {
  const auto fast = weighted(1 - law.p, erlang_moments(law.order, law.fast_rate));
  const auto slow = weighted(law.p, erlang_moments(law.order, law.slow_rate));
  return {fast[0] + slow[0], fast[1] + slow[1], fast[2] + slow[2]};
}

inline Condition is_distribution(const detail::ECLanes<Recorded>& law) {
  const auto is_positive = [](Recorded x) { return x > 0 && x < detail::infinity<Recorded>; };
  return is_positive(law.n) && is_positive(law.lambda_y) && is_positive(law.lambda_x1) &&
         is_positive(law.lambda_x2);
}

inline Recorded moment_error(const Triple& found, const Triple& wanted) {
  const auto error = [&](std::size_t k) { return abs(found[k] / wanted[k] - 1); };
  return max(max(error(0), error(1)), error(2));
}

}  // namespace phasefit::precision
