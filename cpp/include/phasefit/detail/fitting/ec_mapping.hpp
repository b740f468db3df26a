// Three moments to an Erlang-Coxian law (Osogami and Harchol-Balter 2003; report CMU-CS-03-114).
//
// The printed steps (alpha, beta, u, v) cancel. These are algebraically the same, and rest on two
// facts: an Erlang phase has mean variance/mean, and adding one leaves the third cumulant's excess
// over the gamma line unchanged. Each raw moment is matched within 64 max(eps, rtol).
#pragma once

#include <array>
#include <tuple>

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

  std::array<V, 6> fields() const noexcept { return {n, p, lambda_y, lambda_x1, lambda_x2, p_x}; }
  V phases() const noexcept { return n; }

  // lambda_x1 is the largest rate, and is NaN if any parameter is. A single phase has p_x = 0.
  template <class Whole>
  Mask<V> in_range(const Whole& on_border) const noexcept {
    const V onward = select(on_border && (n == V(1)), V(1), p_x);
    return (min(min(p, onward), min(lambda_y, lambda_x2)) >= V(smallest_normal<V>)) &&
           (lambda_x1 <= V(largest<V>));
  }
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
template <class V, class Whole>
void absorb_phase(ECPlan<V>& plan, const Shape<V>& shape, const Place<V, Whole>& place) noexcept {
  const V a = plan.a + V(1), most = most_excess(a);
  const V slack = excess_of(plan.p * shape.height_slack(), plan.k);
  const auto fits = place.above && (plan.k > V(1)) && (plan.excess - slack <= most);
  plan.erlang_phases = select(fits, plan.erlang_phases - V(1), plan.erlang_phases);
  plan.a = select(fits, a, plan.a);
  plan.excess = select(fits, min(plan.excess, most), plan.excess);
}

template <class V, class Whole>
ECPlan<V> plan_ec(const Shape<V>& shape, const Place<V, Whole>& place, Method method) noexcept {
  const V k = place.k, band = floor(k);
  V phases = band;
  if (method != Method::simple) {
    // On the gamma line the Coxian reaches up to a = 2, an Erlang-2 (report, Theorem 6).
    const V fewer = select(place.whole, k - V(2), max(band - V(1), V(0)));
    phases = select(place.above, band, fewer);
  }
  V p = V(1) / place.stretch;
  // This form keeps m2 where k has been snapped.
  if (const auto snapped = place.whole && place.below; any(snapped)) {
    p = select(snapped, min((k + V(1)) / (k * shape.m2()), V(1)), p);
  }
  ECPlan<V> plan{p, k, phases, k - phases, excess_of(place.height, k)};

  const auto move = [&](const auto& moves) {
    if (!any(moves)) return;
    const ECPlan<V> moved = plan_mid_band(shape, band);
    plan = {select(moves, moved.p, plan.p), select(moves, moved.k, plan.k),
            select(moves, moved.erlang_phases, plan.erlang_phases), select(moves, moved.a, plan.a),
            select(moves, moved.excess, plan.excess)};
  };
  method == Method::stable ? move(place.above) : move(place.whole && place.above);
  if (method == Method::compact) absorb_phase(plan, shape, place);
  return plan;
}

// The Coxian's phase means x1 <= x2 are centre -+ R, and p_x x2 = R - h.
template <class V>
struct CoxianQuadratic {
  V a, v;  // R^2 = h^2 + v
  V g;     // E/(12 v)

  CoxianQuadratic() = default;
  explicit CoxianQuadratic(const ECPlan<V>& plan) noexcept
      : a(plan.a), v(constant<V>(0.5) * a * (V(1) - a)), g(plan.excess / (V(12) * v)) {}
};

template <class V>
struct CoxianRoots {
  V centre, radius;
  V product;  // x1 x2
  V h;
};

template <class V>
CoxianRoots<V> roots_of(const CoxianQuadratic<V>& coxian) noexcept {
  const auto& [a, v, g] = coxian;
  const V middle = (a + V(1)) * constant<V>(1.0 / 3), h = (middle - a) + g;
  // R^2 cancels near a = 2. The moments depend on R through R^2 alone, so they do not suffer.
  return {middle + g, sqrt(max(h * h + v, V(0))), a * (constant<V>(0.5) * middle + (g + g)), h};
}

template <class V, class Whole>
struct ECWork {
  Shape<V> shape;
  Place<V, Whole> place;
  CoxianQuadratic<V> coxian;
  CoxianRoots<V> roots;
  V spread;  // R + |h|
  V shared;  // 1/(x2 spread)
  V inverse_x1;
  ECLanes<V> law;

  void start(Method method) noexcept {
    const ECPlan<V> plan = plan_ec(shape, place, method);
    coxian = CoxianQuadratic<V>(plan);
    law.n = plan.erlang_phases + V(2);
    law.p = plan.p;
    law.lambda_y = plan.p * plan.k * shape.inverse_mean;
  }

  void invert() noexcept {
    const V x2 = roots.centre + roots.radius;
    spread = roots.radius + abs(roots.h);
    shared = V(1) / (x2 * spread);
    inverse_x1 = x2 / roots.product;
  }

  void finish() noexcept {
    const V inverse_x2 = shared * spread;
    // For h > 0, R - h cancels and v/(R + h) does not.
    const V p_x = select(roots.h > V(0), coxian.v * shared, spread * inverse_x2);
    // An exponential has been solved as an Erlang-2 after -1 phases: it never goes on to the
    // second.
    law.p_x = select(place.whole && (law.n == V(1)), V(0), min(p_x, V(1)));
    law.lambda_x1 = law.lambda_y * inverse_x1;
    law.lambda_x2 = law.lambda_y * inverse_x2;
  }
};

inline auto ec_steps(Method method) noexcept {
  return std::tuple{[method](auto& work) { work.start(method); },
                    [](auto& work) { work.roots = roots_of(work.coxian); },
                    [](auto& work) { work.invert(); }, [](auto& work) { work.finish(); }};
}

}  // namespace phasefit::detail
