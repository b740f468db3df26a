// The Poisson probability x^N e^-x / N! of a fixed count N >= 1, and the sums on either side of it.
#pragma once

#include <cmath>

#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

class PoissonCount {
 public:
  explicit PoissonCount(double count) noexcept : count_(count), peak_(peak_of(count)) {}

  // Taken relative to the peak at x = N, so that the error is |x - N| epsilons rather than N log N.
  Wide probability(Wide x) const noexcept {
    const double excess = (static_cast<double>(x) - count_) / count_;
    const double log_ratio = excess > -0.5 ? std::log1p(excess) : log(x / count_);
    return Wide::exp(count_ * (log_ratio - excess)) * peak_;
  }

  // The terms from N up, over term N: the sum of z^k N! / (N + k)!. For |z| <= N.
  double sum_above(double z) const noexcept {
    double term = 1, sum = 1;
    for (double k = count_ + 1; std::abs(term) > negligible; ++k) sum += term *= z / k;
    return sum;
  }

  // The terms below N, over term N. For |z| > N. Where z < 0 the whole series, e^z over term N, is
  // small and is taken off here, which leaves minus `sum_above`.
  double sum_below(double z) const noexcept {
    const double reciprocal = 1 / z, smallest = negligible * std::abs(count_ * reciprocal);
    double term = 1, sum = 0, k = count_;
    for (; k > 0 && std::abs(term) > smallest; --k) sum += term *= k * reciprocal;
    return k == 0 && z < 0 && z > -50 ? sum - term * std::exp(z) : sum;
  }

 private:
  static constexpr double negligible = 0x1p-57;

  static double peak_of(double n) noexcept {
    if (n < 16) {
      double peak = std::exp(-n);
      for (double k = 1; k < n; ++k) peak *= n / k;
      return peak;
    }
    const double r = 1 / (n * n);  // Stirling's series
    const double rest = 1. / 12 - r * (1. / 360 - r * (1. / 1260 - r * (1. / 1680 - r / 1188)));
    return std::exp(-rest / n) / std::sqrt(6.283185307179586477 * n);
  }

  double count_;
  double peak_;
};

}  // namespace phasefit::detail
