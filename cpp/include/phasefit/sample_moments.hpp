// The first three moments of weighted observations, built up by merging (Chan, Golub and LeVeque's
// pairwise update, extended to the third moment).
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "phasefit/status.hpp"

namespace phasefit {

// The moments of the law that gives each observation its share of the weight, so the variance has
// the divisor n. Constant data has variance 0 and skewness 0. All are NaN unless status is ok.
struct SampleStatistics {
  double mean;
  double variance;
  double skewness;
  Status status;
};

// A summary of nonnegative observations. The central moments are kept in units of the mean, so that
// no cube overflows or underflows whatever the scale of the data. The error of the skewness is a
// modest multiple of epsilon * mean / (standard deviation).
struct SampleMoments {
  double weight = 0;
  double mean = 0;
  double scv = 0;    // variance / mean^2
  double third = 0;  // third central moment / mean^3
  // not_finite or not_positive once a value or a weight was NaN, infinite or negative.
  Status status = Status::ok;

  // A weight of zero leaves the value out, whatever it is.
  static SampleMoments of(double value, double value_weight = 1) noexcept {
    if (value_weight == 0) return {};
    if (!std::isfinite(value) || !std::isfinite(value_weight)) {
      return {0, 0, 0, 0, Status::not_finite};
    }
    if (value < 0 || value_weight < 0) return {0, 0, 0, 0, Status::not_positive};
    return {value_weight, value};
  }

  void add(double value, double value_weight = 1) noexcept { merge(of(value, value_weight)); }
  void merge(const SampleMoments& other) noexcept;
  SampleStatistics statistics() const noexcept;
};

namespace detail {

inline constexpr double least_normal_double = std::numeric_limits<double>::min();

// Data of zeros and one other value has the least third moment that nonnegative data can have,
// where m3 = m2. A sample whose m3 - m2 is under this times its SCV counts as such: the rounding of
// long sums reaches that far, and no fit has the phases to tell them apart.
inline constexpr double least_gap = 1e-12;

inline bool has_least_third(const SampleMoments& moments) noexcept {
  const double c = moments.scv;  // m3 - m2 = (third - c (c - 1))/(1 + c)
  return moments.third / c - (c - 1) <= least_gap * (1 + c);
}

// m3 - (2 m2 - 1), the height above the gamma line. A sample is fitted by its mean, SCV and height.
inline double sample_height(const SampleMoments& moments) noexcept {
  const double c = moments.scv;
  return has_least_third(moments) ? -c : moments.third / (1 + c) - 2 * c * (c / (1 + c));
}

// The same in either order, so that a status does not depend on how the data was cut.
constexpr Status first_fault(Status a, Status b) noexcept {
  return a == Status::ok || b == Status::ok ? std::max(a, b) : std::min(a, b);
}

// Needs heavy.weight >= light.weight: a step from the heavier mean cannot cancel, and leaves equal
// means exactly as they are.
inline SampleMoments merged(const SampleMoments& heavy, const SampleMoments& light) noexcept {
  const double weight = heavy.weight + light.weight;
  const double g = light.weight == 0 ? 0 : light.weight / weight;
  const double f = 1 - g;
  const double mean = heavy.mean + g * (light.mean - heavy.mean);
  const double unit = 1 / std::max(mean, least_normal_double);
  const double a = heavy.mean * unit;
  const double b = light.mean * unit;
  const double gap = (light.mean - heavy.mean) * unit;
  // Each part's moments about the new mean, times its share. g * b and g * gap are at most 1.
  const double heavy_scv = f * a * a * heavy.scv;
  const double light_scv = g * b * b * light.scv;
  const double between = f * g * gap * gap;
  return {weight, mean, heavy_scv + light_scv + between,
          f * a * a * a * heavy.third + g * b * b * b * light.third +
              gap * (between * (f - g) + 3 * (f * light_scv - g * heavy_scv)),
          first_fault(heavy.status, light.status)};
}

}  // namespace detail

inline void SampleMoments::merge(const SampleMoments& other) noexcept {
  *this = weight >= other.weight ? detail::merged(*this, other) : detail::merged(other, *this);
}

// No observations give not_finite. A variance that a double cannot hold gives out_of_range.
inline SampleStatistics SampleMoments::statistics() const noexcept {
  const auto failed = [](Status cause) {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    return SampleStatistics{nan, nan, nan, cause};
  };
  if (status != Status::ok) return failed(status);
  if (weight == 0) return failed(Status::not_finite);
  if (!std::isfinite(weight)) return failed(Status::out_of_range);
  if (scv == 0) return {mean, 0, 0, Status::ok};
  const double variance = scv * mean * mean;
  const double skewness =
      (detail::has_least_third(*this) ? scv * (scv - 1) : third) / (scv * std::sqrt(scv));
  if (!std::isnormal(variance) || !std::isfinite(skewness)) return failed(Status::out_of_range);
  return {mean, variance, skewness, Status::ok};
}

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
