// The Laplace-Stieltjes transform E[exp(-s X)] of a model.
#pragma once

#include <cmath>
#include <complex>

#include "phasefit/detail/laws/models.hpp"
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

inline Wide erlang_transform(double order, double rate, double s) noexcept {
  return Wide::exp(-order * log_stage(rate, s));
}

inline std::complex<double> erlang_transform(double order, double rate,
                                             std::complex<double> s) noexcept {
  return std::exp(-order * log_stage(rate, s));
}

// The rational function, also where the expectation diverges. `s` is real or complex.
template <class Scalar>
auto rational_transform(const Stages<double>& law, Scalar s) noexcept {
  auto erlang = erlang_transform(law.erlang_order, law.erlang_rate, s);
  using Number = decltype(erlang);
  const auto stage = [s](Number rate) { return rate / (rate + s); };
  const auto optional = [](Number visited, double p) { return visited * p + (1 - p); };
  return optional(optional(erlang, law.p_erlang) * stage(law.first_rate) *
                      optional(stage(law.second_rate), law.p_second),
                  law.p);
}

template <class Scalar>
auto rational_transform(const TwoErlangs<double>& law, Scalar s) noexcept {
  return erlang_transform(law.order, law.fast_rate, s) * (1 - law.p) +
         erlang_transform(law.order, law.slow_rate, s) * law.p;
}

// Infinite where the expectation diverges.
template <class Model>
double transform(const Model& law, double s) noexcept {
  if (std::isnan(s)) return s;
  if (s == infinity<double> || positive_mass(law) == 0) return 1 - positive_mass(law);
  if (s <= -slowest_rate(law)) return infinity<double>;
  return static_cast<double>(rational_transform(law, s));
}

}  // namespace phasefit::detail
