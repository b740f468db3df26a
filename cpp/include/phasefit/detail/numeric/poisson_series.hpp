// What poisson.hpp computes, for moderate counts and arguments, without a branch on the argument.
//
// Over term N, the terms from N up are a polynomial in z / N, and those below N one in N / z. Both
// are cut where their coefficients become negligible. The argument is a double or a vector, and all
// of its lanes share the count N.
#pragma once

#include <array>
#include <cstddef>

#include "phasefit/detail/numeric/estimate.hpp"

namespace phasefit::detail {

// PoissonCount::sum_above(z) if |z| < N, else the finite sum of the terms below N over term N.
template <class V>
struct PoissonSum {
  Mask<V> is_above;
  V value;
};

class PoissonSeries {
 public:
  static constexpr int largest_count = 1000;

  // A count of zero stands for no Erlang: its sums and its probability are zero.
  explicit PoissonSeries(double count) noexcept : count_(count) {
    if (count == 0) return;
    reciprocal_ = 1 / count;
    const auto kept = [](double term) { return term > negligible ? term : 0; };
    double above = 1, below = 1, total = 1, k = 0;
    while (above > negligible) {
      if (below > negligible) terms_below_ += 2;
      for (int twice = 0; twice < 2; ++twice, ++terms_) {
        k += 1;
        above *= count / (count + k);
        above_[terms_] = kept(above);
        below_[terms_] = kept(below);
        total += kept(above) + kept(below);
        below *= (count - k) * reciprocal_;
      }
    }
    // At z = N the terms are in the proportion of probabilities, which sum to one.
    peak_ = 1 / total;
    roundings_ = 8 + 4 * sqrt(count);
  }

  // x^N e^-x over its greatest value is (r e^(1 - r))^N, where r = x / N. This is its logarithm, or
  // just 1 - r for a small count, whose power takes less time by squaring.
  template <class V>
  Estimate<V> exponent(const V& x) const noexcept {
    const V ratio = x * reciprocal_, excess = ratio - 1.0;
    if (count_ < least_large_count) return {-excess, count_ * (6.0 + 3.0 * abs(excess))};
    const V log_ratio = log_of(ratio);
    return {count_ * (log_ratio - excess), 2.0 * count_ * abs(log_ratio + excess)};
  }

  // x^N e^-x / N!, with an error that also covers that of a sum which it multiplies.
  template <class V>
  Estimate<V> probability(const V& x, const Estimate<V>& exponent) const noexcept {
    if (count_ == 0) return Estimate<V>::zero();
    V share = exp_of(exponent.value);
    if (count_ < least_large_count) share = small_power(share * (x * reciprocal_));
    const V value = share * peak_;
    return {value, value * (roundings_ + exponent.error)};
  }

  // Several at once, each split into even and odd powers, so that the processor has work in hand.
  template <class V, std::size_t size>
  std::array<PoissonSum<V>, size> sums(const V (&z)[size]) const noexcept {
    std::array<PoissonSum<V>, size> found;
    const V count(count_);
    if (count_ == 0) {
      for (PoissonSum<V>& sum : found) sum = {count > 0.0, V(0)};
      return found;
    }
    V u[size], square[size], odd[size], even[size];
    for (std::size_t i = 0; i < size; ++i) {
      const Mask<V> is_above = found[i].is_above = abs(z[i]) < count;
      u[i] = select(is_above, z[i], count) / select(is_above, count, z[i]);
      square[i] = u[i] * u[i];
      odd[i] = even[i] = V(0);
    }
    // The higher powers belong to the sum above alone, and need no choice of coefficient.
    for (std::size_t k = terms_; k > terms_below_; k -= 2) {
      for (std::size_t i = 0; i < size; ++i) {
        even[i] = even[i] * square[i] + above_[k - 1];
        odd[i] = odd[i] * square[i] + above_[k - 2];
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      even[i] = select(found[i].is_above, even[i], V(0));
      odd[i] = select(found[i].is_above, odd[i], V(0));
    }
    for (std::size_t k = terms_below_; k > 0; k -= 2) {
      for (std::size_t i = 0; i < size; ++i) {
        const Mask<V> is_above = found[i].is_above;
        even[i] = even[i] * square[i] + select(is_above, V(above_[k - 1]), V(below_[k - 1]));
        odd[i] = odd[i] * square[i] + select(is_above, V(above_[k - 2]), V(below_[k - 2]));
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      found[i].value = select(found[i].is_above, V(1), V(0)) + u[i] * (odd[i] + u[i] * even[i]);
    }
    return found;
  }

 private:
  static constexpr double negligible = 0x1p-55, least_large_count = 8;
  static constexpr std::size_t most_terms = 290;  // of the largest count

  template <class V>
  V small_power(const V& base) const noexcept {
    const int bits = static_cast<int>(count_);
    const V square = base * base;
    return (bits & 1 ? base : V(1)) * (bits & 2 ? square : V(1)) *
           (bits & 4 ? square * square : V(1));
  }

  double count_, reciprocal_ = 0, peak_ = 0, roundings_ = 0;
  std::size_t terms_ = 0, terms_below_ = 0;
  double above_[most_terms], below_[most_terms];  // from the first power up
};

}  // namespace phasefit::detail
