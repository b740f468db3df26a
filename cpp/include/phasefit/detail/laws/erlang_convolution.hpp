// An Erlang density convolved with up to three decaying exponentials, at one time t.
//
// With Y an Erlang of N phases of rate L, let G(r) = E[exp(-r (t - Y)); Y <= t]. Convolving with
// exp(-r t) for several r gives, up to its sign, the divided difference of G at those rates. G is
// an incomplete gamma function of z = (L - r) t. Differences are taken directly where that loses at
// most four bits, and from the Taylor series of G where the rates are closer.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "phasefit/detail/numeric/poisson.hpp"
#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

// Whether subtracting them loses at most four bits.
inline bool differ(Wide larger, Wide smaller) noexcept { return smaller < larger * (15. / 16); }

class ErlangConvolution {
 public:
  // A rate and the convolution with its exponential, G(rate).
  struct Node {
    double rate;
    Wide value;
  };

  // `slowest` is the least positive rate that will be asked for. Every value is a multiple of one
  // leading factor, whose rounding error (as many epsilons as its logarithm) cancels in ratios.
  ErlangConvolution(const PoissonCount& poisson, double order, double rate, double slowest,
                    double t) noexcept
      : poisson_(poisson), order_(order), rate_(rate), slowest_(slowest), t_(t) {
    const double z = argument(slowest);
    if (order == 0 || z > order) {
      leading_ = tilt(slowest, 0);
      if (order > 0) last_phase_ = leading_ * poisson.probability(z);
    } else {
      last_phase_ = poisson.probability(Wide(rate) * t);
    }
  }

  // Whether t is past the Erlang's mean, as `erlang_survival` needs.
  bool is_late() const noexcept { return order_ == 0 || argument(0) > order_; }

  Wide erlang_survival() const noexcept {
    return order_ == 0 ? 0 : last_phase_ * poisson_.sum_below(argument(0));
  }

  Node at(double rate) const noexcept {
    const double z = argument(rate);
    if (order_ == 0) return {rate, unbounded(rate)};
    if (std::abs(z) <= order_) return {rate, last_phase_ * poisson_.sum_above(z)};
    return {rate, (z > 0 ? unbounded(rate) : 0) - last_phase_ * poisson_.sum_below(z)};
  }

  // The convolution with two exponentials, for slow.rate <= fast.rate.
  Wide pair(const Node& slow, const Node& fast) const noexcept {
    if (differ(slow.value, fast.value)) return (slow.value - fast.value) / (fast.rate - slow.rate);
    return taylor(fast, 1, fast.rate - slow.rate, 0);
  }

  // With three, of ascending rates.
  Wide triple(const Node& slow, const Node& middle, const Node& fast) const noexcept {
    const Wide slower = pair(slow, middle), faster = pair(middle, fast);
    if (differ(slower, faster)) return (slower - faster) / (fast.rate - slow.rate);
    return taylor(fast, 2, fast.rate - slow.rate, fast.rate - middle.rate);
  }

 private:
  // Where values do not `differ`, each Taylor term is under about 1/15 of the one before.
  static constexpr int taylor_terms = 16;
  using Ratios = std::array<double, taylor_terms + 1>;

  double argument(double rate) const noexcept { return (rate_ - rate) * t_; }

  // E[exp(-r (t - Y))] at `rate`, over the same at `base`.
  Wide tilt(double rate, double base) const noexcept {
    const double gap = rate - base;
    return Wide::exp((order_ == 0 ? 0 : order_ * std::log1p(gap / (rate_ - rate))) - gap * t_);
  }

  // G(rate) without the condition Y <= t.
  Wide unbounded(double rate) const noexcept {
    if (rate == 0) return 1;
    return rate == slowest_ ? leading_ : leading_ * tilt(rate, slowest_);
  }

  // T[m] / T[m - 1] for the Taylor coefficients T of G in z, which Kummer's equation links by
  // (m + 1) z T[m + 1] = (z - N - m) T[m] + T[m - 1]. Each branch runs in the stable direction.
  Ratios taylor_ratios(const Node& centre) const noexcept {
    Ratios ratios{};
    const double z = argument(centre.rate);
    if (order_ == 0) {
      for (int m = 1; m <= taylor_terms; ++m) ratios[m] = 1. / m;
    } else if (z > order_ + 2) {
      double previous = static_cast<double>(last_phase_ * order_ / centre.value);
      for (int m = 0; m < taylor_terms; ++m) {
        ratios[m + 1] = (z - order_ - m + previous) / z / (m + 1);
        previous = 1 / ratios[m + 1];
      }
    } else {
      const double depth = z > 0 ? 18 * std::cbrt(z) : 2 * std::min(-z, 40.0);
      double ratio = 0;
      for (int m = taylor_terms + 8 + static_cast<int>(depth); m > 0; --m) {
        ratio = 1 / (order_ + m - z + (m + 1) * (z * ratio));
        if (m <= taylor_terms) ratios[m] = ratio;
      }
    }
    return ratios;
  }

  // The divided difference of the given degree, at `centre` and at rates that lie `far` and (for
  // degree 2) `near` below it. Every term is positive.
  Wide taylor(const Node& centre, int degree, double far, double near) const noexcept {
    const Ratios ratios = taylor_ratios(centre);
    Wide first = centre.value;
    for (int m = 1; m <= degree; ++m) first = first * ratios[m] * t_;
    double power = 1, term = 1, sum = 1;
    for (int m = degree + 1; m <= taylor_terms; ++m) {
      power *= far * t_ * ratios[m];
      term = power + term * (near * t_ * ratios[m]);
      sum += term;
    }
    return first * sum;
  }

  const PoissonCount& poisson_;
  double order_, rate_, slowest_, t_;
  Wide leading_;     // unbounded(slowest), where any value needs it
  Wide last_phase_;  // the Poisson probability of N events by t
};

}  // namespace phasefit::detail
