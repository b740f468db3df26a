// The Laplace-Stieltjes transform E[exp(-s X)] of a sum of stages.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

#include "phasefit/detail/laws/stages.hpp"
#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

// log(1 + s / rate), precise near s = 0, where a high order multiplies its error, and near -rate.
inline double log_stage(double rate, double s) noexcept {
  return std::abs(s) < rate / 2 ? std::log1p(s / rate) : log((Wide(rate) + s) / rate);
}

inline std::complex<double> log_stage(double rate, std::complex<double> s) noexcept {
  if (std::abs(s) >= rate / 2) return std::log((rate + s) / rate);
  const double x = s.real() / rate, y = s.imag() / rate;
  return {std::log1p(x * (2 + x) + y * y) / 2, std::atan2(y, 1 + x)};
}

// `erlang` is the transform of the Erlang stage.
template <class Number>
Number transform_given(const Stages& law, Number s, Number erlang) noexcept {
  const auto stage = [s](Number rate) { return rate / (rate + s); };
  const auto optional = [](Number visited, double p) { return visited * p + (1 - p); };
  return optional(optional(erlang, law.p_erlang) * stage(law.first_rate) *
                      optional(stage(law.second_rate), law.p_second),
                  law.p);
}

// Infinite where the expectation diverges.
inline double transform(const Stages& law, double s) noexcept {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (std::isnan(s)) return s;
  if (s == infinity || law.p == 0) return 1 - law.p;
  if (s <= -slowest_rate(law)) return infinity;
  const Wide erlang = Wide::exp(-law.erlang_order * log_stage(law.erlang_rate, s));
  return static_cast<double>(transform_given<Wide>(law, s, erlang));
}

// The rational function, also where the expectation diverges.
inline std::complex<double> transform(const Stages& law, std::complex<double> s) noexcept {
  const double order = law.erlang_order;
  return transform_given(law, s, std::exp(-order * log_stage(law.erlang_rate, s)));
}

}  // namespace phasefit::detail
