// The density and both tails of a model by the plain formulas of erlang_convolution.hpp, for a
// double or a vector. Nothing here guards against cancellation: each result carries its error.
//
// An ordinary evaluator has `law`, `is_usable` and three steps for a `moderate` t, which a kernel
// may take one at a time over a block: `exponents`, `sums` and `point`. Each is given the series
// of `count()`, which must be the same in every lane. It is costly to make, so laws share it.
#pragma once

#include "phasefit/detail/laws/models.hpp"
#include "phasefit/detail/numeric/poisson_series.hpp"

namespace phasefit::detail {

// Products of a few rates and times between this and its reciprocal stay in range.
constexpr double moderate = 0x1p250;

template <class Model>
auto has_moderate_rates(const Model& law) noexcept {
  return slowest_rate(law) >= 1 / moderate && fastest_rate(law) <= moderate;
}

// Of the law given that it is positive, with density f. All four are free of the unit of time.
template <class V>
struct OrdinaryPoint {
  Estimate<V> density;  // t f(t)
  Estimate<V> slope;    // t^2 f'(t)
  Estimate<V> below, above;
};

// `second` with probability p, else `first`.
template <class V>
OrdinaryPoint<V> mixed(const OrdinaryPoint<V>& first, const OrdinaryPoint<V>& second,
                       const V& p) noexcept {
  const V q = 1.0 - p;
  return {first.density * q + second.density * p, first.slope * q + second.slope * p,
          first.below * q + second.below * p, first.above * q + second.above * p};
}

// An Erlang at x = rate t, from the Poisson probability of its order and the sum beside that.
template <class V>
OrdinaryPoint<V> erlang_point(const V& order, const V& x, const Estimate<V>& probability,
                              const PoissonSum<V>& sum) noexcept {
  const Estimate<V> density = (probability * order).or_underflow();
  const Estimate<V> tail = (probability * sum.value).or_underflow(), rest = tail.complement();
  return {density, density * (order - 1.0 - x), either(sum.is_above, tail, rest),
          either(sum.is_above, rest, tail)};
}

template <class Model>
class OrdinaryEvaluator;

template <class Model>
OrdinaryEvaluator(const Model&) -> OrdinaryEvaluator<Model>;

template <class V>
class OrdinaryEvaluator<Stages<V>> {
 public:
  OrdinaryEvaluator() = default;

  explicit OrdinaryEvaluator(const Stages<V>& given) noexcept
      : law(with_longest_erlang(given)),
        is_usable(law.p > 0.0 && law.erlang_order <= double{PoissonSeries::largest_count} &&
                  has_moderate_rates(law) &&
                  (law.p_second == 0.0 ||
                   abs(law.second_rate - law.first_rate) > 0x1p-12 * law.first_rate)),
        first_(exponential(law.first_rate)),
        second_(exponential(law.second_rate)),
        handover_(select(law.p_second > 0.0,
                         law.p_second * law.first_rate / (law.second_rate - law.first_rate), V(0))),
        may_skip_erlang_(any(law.p_erlang < 1.0)) {}

  V count() const noexcept { return law.erlang_order; }

  using Exponents = Estimate<V>;
  using Sums = std::array<PoissonSum<V>, 3>;

  Exponents exponents(const PoissonSeries& series, const V& t) const noexcept {
    return series.exponent(law.erlang_rate * t);
  }

  Sums sums(const PoissonSeries& series, const V& t) const noexcept {
    return series.sums<V>({law.erlang_rate * t, first_.gap * t, second_.gap * t});
  }

  OrdinaryPoint<V> point(const PoissonSeries& series, const V& t, const Exponents& exponents,
                         const Sums& sums) const noexcept {
    const V a = law.first_rate * t, b = law.second_rate * t;
    const Estimate<V> last_phase = series.probability(law.erlang_rate * t, exponents);
    const OrdinaryPoint<V> full =
        followed(erlang_point(law.erlang_order, law.erlang_rate * t, last_phase, sums[0]),
                 first_.convolved(a, last_phase, sums[1]).or_underflow(),
                 second_.convolved(b, last_phase, sums[2]), a, b);
    if (!may_skip_erlang_) return full;
    const Estimate<V> alone = Estimate<V>::of(exp_of(-a), 4.0 + a).or_underflow();
    return mixed({alone * a, alone * a * -a, alone.complement(), alone}, full, law.p_erlang);
  }

  Stages<V> law;
  Mask<V> is_usable;

 private:
  // An exponential of rate r after the Erlang of rate L: (L / (L - r))^N is sign e^lift.
  struct Exponential {
    V gap, lift, sign;

    // G(r).
    Estimate<V> convolved(const V& rate_t, const Estimate<V>& last_phase,
                          const PoissonSum<V>& sum) const noexcept {
      const Estimate<V> part = last_phase * sum.value;
      if (!is_worth_computing(!sum.is_above)) return part;
      const V size = exp_of(lift - rate_t), roundings = 4.0 + 3.0 * abs(lift) + 2.0 * rate_t;
      return either(sum.is_above, part, Estimate<V>{sign * size, size * roundings} - part);
    }
  };

  // A first exponential of the Erlang's rate joins it, so that equal rates need no difference.
  static Stages<V> with_longest_erlang(Stages<V> law) noexcept {
    const Mask<V> joins = law.p_second == 1.0 && law.first_rate == law.erlang_rate;
    law.erlang_order = select(joins, law.erlang_order + 1.0, law.erlang_order);
    law.first_rate = select(joins, law.second_rate, law.first_rate);
    law.p_second = select(joins, V(0), law.p_second);
    return law;
  }

  Exponential exponential(const V& rate) const noexcept {
    const V order = law.erlang_order, gap = law.erlang_rate - rate;
    if (!any(order > 0.0)) return {gap, V(0), V(1)};
    const V reciprocal = 1.0 / abs(gap), ratio = law.erlang_rate * reciprocal;
    // The order would multiply what rounding takes from a ratio just above one.
    const V lost = select(gap > rate, (rate * reciprocal - (ratio - 1.0)) / ratio, V(0));
    const Mask<V> is_negative = gap < 0.0 && 2.0 * floor(0.5 * order) != order;
    return {gap, order * (log_of(ratio) + lost), select(is_negative, V(-1), V(1))};
  }

  // The Erlang and then the exponentials, given G at their rates, which times t are a and b.
  OrdinaryPoint<V> followed(const OrdinaryPoint<V>& erlang, const Estimate<V>& in_first,
                            const Estimate<V>& second, const V& a, const V& b) const noexcept {
    const Estimate<V> in_second = (in_first - second) * handover_, in_either = in_first + in_second;
    const Estimate<V> leaving_first = in_first * a, leaving_second = in_second * b;
    const V ends = 1.0 - law.p_second;
    return {leaving_first * ends + leaving_second,
            (erlang.density - leaving_first) * (a * ends) +
                (leaving_first * law.p_second - leaving_second) * b,
            erlang.below - in_either, erlang.above + in_either};
  }

  Exponential first_, second_;
  V handover_;            // turns G(first) - G(second) into the chance of being in the second stage
  bool may_skip_erlang_;  // in any lane
};

template <class V>
class OrdinaryEvaluator<TwoErlangs<V>> {
 public:
  OrdinaryEvaluator() = default;

  explicit OrdinaryEvaluator(const TwoErlangs<V>& given) noexcept
      : law(given),
        is_usable(law.p >= 0.0 && law.order <= double{PoissonSeries::largest_count} &&
                  has_moderate_rates(law)) {}

  V count() const noexcept { return law.order; }

  using Exponents = std::array<Estimate<V>, 2>;
  using Sums = std::array<PoissonSum<V>, 2>;

  Exponents exponents(const PoissonSeries& series, const V& t) const noexcept {
    return {series.exponent(law.fast_rate * t), series.exponent(law.slow_rate * t)};
  }

  Sums sums(const PoissonSeries& series, const V& t) const noexcept {
    return series.sums<V>({law.fast_rate * t, law.slow_rate * t});
  }

  OrdinaryPoint<V> point(const PoissonSeries& series, const V& t, const Exponents& exponents,
                         const Sums& sums) const noexcept {
    const auto erlang = [&](const V& x, std::size_t i) {
      return erlang_point(law.order, x, series.probability(x, exponents[i]), sums[i]);
    };
    return mixed(erlang(law.fast_rate * t, 0), erlang(law.slow_rate * t, 1), law.p);
  }

  TwoErlangs<V> law;
  Mask<V> is_usable;
};

template <class Evaluator, class V>
OrdinaryPoint<V> point_at(const Evaluator& evaluator, const PoissonSeries& series,
                          const V& t) noexcept {
  return evaluator.point(series, t, evaluator.exponents(series, t), evaluator.sums(series, t));
}

}  // namespace phasefit::detail
