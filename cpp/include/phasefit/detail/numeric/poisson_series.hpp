// What poisson.hpp computes, for moderate counts and arguments, without a branch on the argument.
//
// Over term N, the terms from N up are a polynomial in z / N, and those below N one in N / z. Both
// are cut where their coefficients become negligible. Lanes that need fewer terms than their
// neighbours have zeros for the rest, which change no bit.
#pragma once

#include <array>
#include <cstddef>

#include "phasefit/detail/numeric/estimate.hpp"

namespace phasefit::detail {

template <class V>
class PoissonSeries {
 public:
  static constexpr double largest_count = 1000;

  // PoissonCount::sum_above(z) if |z| < N, else the finite sum of the terms below N over term N.
  struct Sum {
    Mask<V> is_above;
    V value;
  };

  // A count of zero stands for no Erlang: its sums and its probability are zero.
  explicit PoissonSeries(V count) noexcept
      : count_(count), divisor_(at_least(count, V(1))), reciprocal_(1.0 / divisor_) {
    const auto kept = [](const V& term) { return select(term > negligible, term, V(0)); };
    V above(1), below = select(count > 0.0, V(1), V(0)), total(1), k(0);
    std::size_t terms = 0;
    for (bool more = any(count > 0.0); more; more = any(above > negligible)) {
      for (int twice = 0; twice < 2; ++twice, ++terms) {
        k = k + 1.0;
        above = above * (count / (count + k));
        above_[terms] = kept(above);
        below_[terms] = kept(below);
        total = total + (kept(above) + kept(below));
        below = below * ((count - k) * reciprocal_);
      }
    }
    terms_ = terms;
    // At z = N the terms are in the proportion of probabilities, which sum to one.
    peak_ = select(count > 0.0, 1.0 / total, V(0));
    roundings_ = 8.0 + 4.0 * sqrt(count);
  }

  // The logarithm of x^N e^-x over its greatest value.
  Estimate<V> exponent(const V& x) const noexcept {
    const V ratio = x * reciprocal_, log_ratio = log_of(ratio), excess = ratio - 1.0;
    return {count_ * (log_ratio - excess), 2.0 * count_ * abs(log_ratio + excess)};
  }

  // x^N e^-x / N!, with an error that also covers that of a sum which it multiplies.
  Estimate<V> probability(const Estimate<V>& exponent) const noexcept {
    const V value = exp_of(exponent.value) * peak_;
    return {value, value * (roundings_ + exponent.error)};
  }

  // Several at once, each split into even and odd powers, so that the processor has work in hand.
  template <std::size_t size>
  std::array<Sum, size> sums(const V (&z)[size]) const noexcept {
    std::array<Sum, size> found;
    if (terms_ == 0) {
      for (Sum& sum : found) sum = {count_ > 0.0, V(0)};
      return found;
    }
    V u[size], square[size], odd[size], even[size];
    for (std::size_t i = 0; i < size; ++i) {
      const Mask<V> is_above = found[i].is_above = abs(z[i]) < count_;
      u[i] = select(is_above, z[i], count_) / select(is_above || count_ == 0.0, divisor_, z[i]);
      square[i] = u[i] * u[i];
      odd[i] = even[i] = V(0);
    }
    for (std::size_t k = terms_; k > 0; k -= 2) {
      for (std::size_t i = 0; i < size; ++i) {
        even[i] = even[i] * square[i] + select(found[i].is_above, above_[k - 1], below_[k - 1]);
        odd[i] = odd[i] * square[i] + select(found[i].is_above, above_[k - 2], below_[k - 2]);
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      found[i].value = select(found[i].is_above, V(1), V(0)) + u[i] * (odd[i] + u[i] * even[i]);
    }
    return found;
  }

 private:
  static constexpr double negligible = 0x1p-55;
  static constexpr std::size_t most_terms = 290;  // of the largest count

  V count_, divisor_, reciprocal_, peak_, roundings_;
  std::size_t terms_;
  V above_[most_terms], below_[most_terms];  // from the first power up
};

}  // namespace phasefit::detail
