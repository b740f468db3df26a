// Quantiles on the ordinary path: a guess from two moments, then steps of the third order.
#pragma once

#include "phasefit/detail/laws/ordinary_evaluators.hpp"

namespace phasefit::detail {

template <class V>
struct Hump {
  V mean, variance;
};

// A law as a mixture of two humps. The late one has probability p.
template <class V>
struct Humps {
  Hump<V> early, late;
  V p;
};

template <class V>
Hump<V> with_erlang(const Hump<V>& hump, const V& order, const V& rate) noexcept {
  const V phase = 1.0 / rate;
  return {hump.mean + order * phase, hump.variance + order * phase * phase};
}

template <class V>
Humps<V> humps_of(const Stages<V>& law) noexcept {
  const Mask<V> may_skip = law.p_erlang < 1.0;
  const Hump<V> first = with_erlang({V(0), V(0)}, V(1), law.first_rate);
  const Hump<V> early =
      with_erlang(first, select(may_skip, V(0), law.erlang_order), law.erlang_rate);
  return {early,
          with_erlang(early, select(may_skip, law.erlang_order, V(1)),
                      select(may_skip, law.erlang_rate, law.second_rate)),
          select(may_skip, law.p_erlang, law.p_second)};
}

template <class V>
Humps<V> humps_of(const TwoErlangs<V>& law) noexcept {
  return {with_erlang({V(0), V(0)}, law.order, law.fast_rate),
          with_erlang({V(0), V(0)}, law.order, law.slow_rate), law.p};
}

// Roughly the quantile of a gamma law whose tails are in this proportion: Wilson and Hilferty's
// cube of a normal quantile, which is Hastings's.
template <class V>
V gamma_quantile(const Hump<V>& hump, const V& below, const V& above) noexcept {
  const V s = sqrt(-2.0 * log_of(at_most(below, above) / (below + above)));
  const V z = s - (2.30753 + 0.27061 * s) / (1.0 + s * (0.99229 + 0.04481 * s));
  const V spread = at_most(sqrt(hump.variance) / (3.0 * hump.mean), V(0.4));
  const V root = at_least(1.0 + spread * (select(below < above, -z, z) - spread), V(0.1));
  return hump.mean * root * (root * root);
}

// Humps that overlap count as one. Otherwise the quantile is that of the hump it falls in.
template <class V>
V first_guess(const Humps<V>& humps, const V& below, const V& above) noexcept {
  const auto& [early, late, p] = humps;
  const V q = 1.0 - p, gap = late.mean - early.mean, edge = 0.1 * p * q;
  const Mask<V> are_apart = gap * gap > 9.0 * early.variance;
  const Mask<V> in_late = are_apart && above < p, in_early = are_apart && above >= p;
  const V share = select(in_late, V(1), select(in_early, V(0), p)), rest = 1.0 - share;
  const Hump<V> hump{early.mean + share * gap,
                     rest * early.variance + share * (late.variance + rest * gap * gap)};
  return gamma_quantile(hump, select(in_late, at_least(p - above, edge), below),
                        select(in_early, at_least(above - p, edge), above));
}

// Looks for the time at which the logarithm of the smaller tail meets its target, inside a bracket.
// A lane that has ended keeps its answer while others go on.
template <class V>
struct QuantileSearch {
  static constexpr int most_steps = 24;

  Mask<V> is_open, is_lower;
  V target, t, low, high, answer;

  // The law has the masses `below` in (0, t] and `above` beyond t.
  template <class Evaluator>
  static QuantileSearch start(const Evaluator& evaluator, const V& below, const V& above) noexcept {
    const V scale = 1.0 / positive_mass(evaluator.law), left = below * scale, right = above * scale;
    return {evaluator.is_usable && left > 0x1p-40 && right > 0x1p-700,
            left < right,
            at_most(left, right),
            first_guess(humps_of(evaluator.law), left, right),
            V(0),
            V(infinity<V>),
            only_if(evaluator.is_usable && below <= 0.0, V(0))};
  }

  void step(const OrdinaryPoint<V>& point) noexcept {
    const Estimate<V> tail = either(is_lower, point.below, point.above);
    const V sign = select(is_lower, V(1), V(-1)), per_density = 1.0 / point.density.value;
    // Newton's relative step, and the first two derivatives of log tail, the second over the first.
    const V newton = sign * log_of(target / tail.value) * (tail.value * per_density);
    const V slope = sign * point.density.value / tail.value;
    const V bend = point.slope.value * per_density - slope;
    const V move = newton / sqrt(at_least(1.0 + newton * bend, V(0.25)));

    // What is left after this move is about the cube of the product.
    const Mask<V> ends = abs(newton) * (1.0 + abs(slope) + abs(bend)) < 1e-5;
    const Mask<V> is_accurate =
        tail.is_accurate() && point.density.is_accurate() &&
        tail.error + newton * newton * point.slope.error < most_roundings * point.density.value &&
        is_between(t, 1 / moderate, moderate);
    const V next = t + t * at_most(at_least(move, V(-0.875)), V(15));
    answer = select(is_open && ends && is_accurate, next, answer);
    is_open = is_open && !ends;
    if (!any(is_open)) return;

    const Mask<V> is_early = sign * (target - tail.value) > 0.0;
    low = select(is_early, t, low);
    high = select(is_early, high, t);
    const V middle = at_most(at_least(sqrt(low * high), 0.125 * t), 16.0 * t);
    t = select(next > low && next < high, next, middle);
  }
};

}  // namespace phasefit::detail
