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
      : count_(count),
        divisor_(at_least(count, V(1))),
        reciprocal_(1.0 / divisor_),
        is_small_(count < 8.0) {
    const auto kept = [](const V& term) { return select(term > negligible, term, V(0)); };
    V above(1), below = select(count > 0.0, V(1), V(0)), total(1), k(0);
    std::size_t terms = 0, terms_below = 0;
    for (bool more = any(count > 0.0); more; more = any(above > negligible)) {
      if (any(below > negligible)) terms_below += 2;
      for (int twice = 0; twice < 2; ++twice, ++terms) {
        k = k + 1.0;
        above = above * (count / (count + k));
        above_[terms] = kept(above);
        below_[terms] = kept(below);
        total = total + (kept(above) + kept(below));
        below = below * ((count - k) * reciprocal_);
      }
    }
    terms_ = terms, terms_below_ = terms_below;
    // At z = N the terms are in the proportion of probabilities, which sum to one.
    peak_ = select(count > 0.0, 1.0 / total, V(0));
    roundings_ = 8.0 + 4.0 * sqrt(count);
    V rest = count;
    for (int bit = 2; bit >= 0; --bit) {
      has_bit_[bit] = rest >= V(1 << bit);
      rest = select(has_bit_[bit], rest - V(1 << bit), rest);
    }
  }

  // x^N e^-x over its greatest value is (r e^(1 - r))^N, where r = x / N. This is its logarithm, or
  // just 1 - r for a small count, whose power takes less time by squaring.
  Estimate<V> exponent(const V& x) const noexcept {
    const V ratio = x * reciprocal_, excess = ratio - 1.0;
    const Estimate<V> of_base{-excess, count_ * (6.0 + 3.0 * abs(excess))};
    if (all(is_small_)) return of_base;
    const V log_ratio = log_of(ratio);
    return either(is_small_, of_base,
                  {count_ * (log_ratio - excess), 2.0 * count_ * abs(log_ratio + excess)});
  }

  // x^N e^-x / N!, with an error that also covers that of a sum which it multiplies.
  Estimate<V> probability(const V& x, const Estimate<V>& exponent) const noexcept {
    V share = exp_of(exponent.value);
    if (any(is_small_)) share = select(is_small_, small_power(share * (x * reciprocal_)), share);
    const V value = share * peak_;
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

  V small_power(const V& base) const noexcept {
    const V square = base * base;
    return select(has_bit_[0], base, V(1)) * select(has_bit_[1], square, V(1)) *
           select(has_bit_[2], square * square, V(1));
  }

  V count_, divisor_, reciprocal_, peak_, roundings_;
  Mask<V> is_small_, has_bit_[3];  // the bits of a small count
  std::size_t terms_, terms_below_;
  V above_[most_terms], below_[most_terms];  // from the first power up
};

}  // namespace phasefit::detail
