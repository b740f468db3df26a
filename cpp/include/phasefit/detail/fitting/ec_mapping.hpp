// Three moments to an Erlang-Coxian law (Osogami and Harchol-Balter 2003; report CMU-CS-03-114).
//
// The printed steps (alpha, beta, u, v) cancel. These are algebraically the same, and rest on two
// facts: an Erlang phase has mean variance/mean, and adding one leaves the third cumulant's excess
// over the gamma line unchanged. Each raw moment is matched within 64 max(eps, rtol).
#pragma once

#include "phasefit/detail/fitting/locate.hpp"

namespace phasefit::detail {

// The nonzero part W in units of the Erlang phase mean, where its mean and variance are both k.
template <class V>
struct ECPlan {
  V p;
  V k;
  V erlang_phases;  // N; -1 for a single phase
  V a;              // k - N: the mean, and the variance, left to the Coxian
  V excess;         // E
};

template <class V>
struct ECLanes {
  V n, p, lambda_y, lambda_x1, lambda_x2, p_x;
};

// The largest E of a two-phase Coxian with 1 <= a <= 2, reached at p_x = 1 (report, eq. 20).
template <class V>
V most_excess(V a) noexcept {
  return a * (a - V(1)) * (V(2) - a);
}

// Trades variance for mass at zero, so that W lies mid-way between two borders, at the first
// SCV (2j + 1)/(2j (j + 1)) that is not above c (report, eqs. 17-19).
template <class V>
ECPlan<V> plan_mid_band(const Shape<V>& shape, V band) noexcept {
  const V one(1);
  const V roomy_scv = shape.scv * (1 + roundings_of_slack * epsilon<V>);
  const V j =
      select(band + band + one > roomy_scv * (band + band) * (band + one), band + one, band);
  const V a = j / (j + j + one), k = j + a, scv = one / k;
  const V inverse_m2 = one / shape.m2();
  const V p = min((one + scv) * inverse_m2, one);
  const V mass_at_zero = max(shape.scv - scv, V(0)) * inverse_m2;
  return {p, k, j, a, excess_of(p * shape.height + mass_at_zero, k)};
}

// Report, Appendix A: just above the gamma line the Coxian can take over one Erlang phase.
template <class V>
void absorb_phase(ECPlan<V>& plan, const Shape<V>& shape, const Place<V>& place) noexcept {
  const V a = plan.a + V(1), most = most_excess(a);
  const V slack = excess_of(plan.p * shape.height_slack(), plan.k);
  const auto fits = place.above && (plan.k > V(1)) && (plan.excess - slack <= most);
  plan.erlang_phases = select(fits, plan.erlang_phases - V(1), plan.erlang_phases);
  plan.a = select(fits, a, plan.a);
  plan.excess = select(fits, min(plan.excess, most), plan.excess);
}

template <class V>
ECPlan<V> plan_ec(const Shape<V>& shape, const Place<V>& place, Method method) noexcept {
  const V k = place.k, band = floor(k);
  V phases = band;
  if (method != Method::simple) {
    // On the gamma line the Coxian reaches up to a = 2, an Erlang-2 (report, Theorem 6).
    const V fewer = select(place.whole, k - V(2), max(band - V(1), V(0)));
    phases = select(place.above, band, fewer);
  }
  // In L, p = 1/(1 - d). This form keeps m2 when k has been snapped.
  const V p = select(place.below, min((k + V(1)) / (k * shape.m2()), V(1)), V(1));
  ECPlan<V> plan{p, k, phases, k - phases, excess_of(select(place.above, shape.height, V(0)), k)};

  const auto moves = method == Method::stable ? place.above : place.above && place.whole;
  if (any(moves)) {
    const ECPlan<V> moved = plan_mid_band(shape, band);
    plan = {select(moves, moved.p, plan.p), select(moves, moved.k, plan.k),
            select(moves, moved.erlang_phases, plan.erlang_phases), select(moves, moved.a, plan.a),
            select(moves, moved.excess, plan.excess)};
  }
  if (method == Method::compact) absorb_phase(plan, shape, place);
  return plan;
}

// The Coxian's phase means x1 <= x2 are the roots of a quadratic, and p_x x2 = R - h.
template <class V>
struct CoxianRoots {
  V x2;
  V product;  // x1 x2
  V h;
  V spread;  // R + |h|
  V v;       // R^2 - h^2
};

template <class V>
CoxianRoots<V> coxian_roots(const ECPlan<V>& plan) noexcept {
  const V one(1), a = plan.a, third = constant<V>(1.0 / 3);
  const V v = constant<V>(0.5) * a * (one - a);
  const V g = plan.excess / (V(12) * v);
  const V h0 = (one - (a + a)) * third, h = h0 + g, middle = (a + one) * third;
  // Both forms are R^2. Each is a sum of positive terms on its side of a = 1.
  const V root =
      sqrt(select(a > one, (V(2) - a) * middle * constant<V>(1.0 / 6) + g * (h0 + h), h * h + v));
  return {middle + g + root, a * (constant<V>(0.5) * middle + (g + g)), h, root + abs(h), v};
}

template <class V>
ECLanes<V> ec_parameters(const ECPlan<V>& plan, const CoxianRoots<V>& roots,
                         V inverse_mean) noexcept {
  const V shared = V(1) / (roots.x2 * roots.spread), inverse_x2 = shared * roots.spread;
  // For h > 0, R - h cancels and v/(R + h) does not.
  const V p_x = select(roots.h > V(0), roots.v * shared, roots.spread * inverse_x2);
  // An exponential has been solved as an Erlang-2 after -1 phases: it never goes on to the second.
  const V most_p_x = select(plan.erlang_phases < V(0), V(0), V(1));
  const V lambda_y = plan.p * plan.k * inverse_mean;
  return {plan.erlang_phases + V(2),
          plan.p,
          lambda_y,
          lambda_y * (roots.x2 / roots.product),
          lambda_y * inverse_x2,
          min(p_x, most_p_x)};
}

template <class V>
ECLanes<V> solve_ec(const Shape<V>& shape, const Place<V>& place, Method method) noexcept {
  const ECPlan<V> plan = plan_ec(shape, place, method);
  return ec_parameters(plan, coxian_roots(plan), shape.inverse_mean);
}

}  // namespace phasefit::detail
