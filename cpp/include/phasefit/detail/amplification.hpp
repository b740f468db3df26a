// How relative errors in the parameters of an EC law pass into its mean, m2 and m3 (Osogami and
// Harchol-Balter, report CMU-CS-03-114, Appendix B).
//
// Everything is built from elasticities, d ln f / d ln parameter. That of a raw moment is a ratio
// of positive terms, so it is computed as shares of the moment, which neither cancel nor overflow.
// That of p is 1 in size for the mean, m2 and m3 alike, so p itself never enters.
#pragma once

#include "phasefit/detail/lanes.hpp"

namespace phasefit::detail {

template <class V>
struct Amplification {
  V mean, m2, m3;
};

// The nonzero part W = Erlang + Coxian, in the unit of time that makes its mean 1.
template <class V>
struct PhaseMeans {
  V y, x1, x2;  // x2 <= 1/p_x; the others are at most 1
  V erlang;     // N y
  V tail;       // p_x x2
};

// NaN for n = 0. Rates are divided into the slowest, since their reciprocals can leave the range.
template <class V>
PhaseMeans<V> phase_means(V n, V lambda_y, V lambda_x1, V lambda_x2, V p_x) noexcept {
  const V erlang_phases = max(n - V(2), V(0));
  const V erlang_rate = select(n > V(2), lambda_y, lambda_x1);
  const V slowest = min(erlang_rate, min(lambda_x1, lambda_x2));
  const V y = slowest / erlang_rate, x1 = slowest / lambda_x1, x2 = slowest / lambda_x2;
  const V erlang = erlang_phases * y, tail = p_x * x2;
  const V unit = select(n > V(0), V(1), V(not_a_number<V>)) / (erlang + x1 + tail);
  return {y * unit, x1 * unit, x2 * unit, erlang * unit, tail * unit};
}

// With Ek and Ck the k-th raw moments of the Erlang and the Coxian over k!, those of W are
// M2 = C2 + C1 E1 + E2 and M3 = C3 + C2 E1 + C1 E2 + E3. M3 can overflow, so the members are terms
// over M2, and `to_third` turns such a term into a share of M3.
template <class V>
struct Shares {
  V to_second;  // 1/M2
  V to_third;   // M2/M3
  V e2;         // E2 itself
  V coxian2;    // C2
  V tail2;      // p_x x2^2
  V rest2;      // C1 E1 + E2
  V coxian3;    // C3 + C2 E1
  V rest3;      // C1 E2 + E3
  V y_on_m2;    // the elasticities of m2 and m3 to y
  V y_on_m3;
};

template <class V>
Shares<V> shares_of(const PhaseMeans<V>& w) noexcept {
  const V e1 = w.erlang, e2 = constant<V>(0.5) * e1 * (e1 + w.y);
  const V e3 = constant<V>(1.0 / 3) * e2 * (e1 + w.y + w.y);
  const V c1 = w.x1 + w.tail, c2 = w.x1 * c1 + w.tail * w.x2;
  const V to_second = V(1) / (c2 + c1 * e1 + e2);
  const V coxian2 = c2 * to_second, tail2 = w.tail * w.x2 * to_second;
  const V rest2 = (c1 * e1 + e2) * to_second, rest3 = (c1 * e2 + e3) * to_second;
  const V coxian3 = coxian2 * (w.x1 + e1) + tail2 * w.x2;
  const V to_third = V(1) / (coxian3 + rest3);
  const V y2 = rest2 + e2 * to_second;
  const V y3 = (coxian2 * e1 + rest3 + rest3 + e3 * to_second) * to_third;
  return {to_second, to_third, e2,    coxian2,        tail2,
          rest2,     coxian3,  rest3, y2 - (e1 + e1), y3 - y2 - e1};
}

// The sum of the five elasticities' sizes. A change of the unit of time leaves m2 and m3 alone, so
// their elasticities to y, x1 and x2 add up to 0.
template <class V>
Amplification<V> exact_amplification(const PhaseMeans<V>& w, const Shares<V>& s) noexcept {
  const V h1 = w.erlang + w.x1, h2 = s.e2 + w.x1 * h1;  // as Ek, for the phases before x2
  const V tail1 = w.tail * s.to_second, tail3 = s.tail2 * w.x2;
  const V p_x2 = tail1 * h1 + s.tail2, p_x3 = (tail1 * h2 + s.tail2 * h1 + tail3) * s.to_third;
  const V p_x_on_m2 = p_x2 - (w.tail + w.tail), p_x_on_m3 = p_x3 - p_x2 - w.tail;
  const V x2_on_m2 = p_x_on_m2 + s.tail2;
  const V x2_on_m3 = p_x_on_m3 + (s.tail2 * h1 + tail3 + tail3) * s.to_third - s.tail2;
  const auto total = [](V p_x, V y, V x2) {
    return V(1) + abs(p_x) + abs(y) + abs(x2) + abs(y + x2);
  };
  return {V(2) + w.tail, total(p_x_on_m2, s.y_on_m2, x2_on_m2),
          total(p_x_on_m3, s.y_on_m3, x2_on_m3)};
}

// The appendix's chain of triangle inequalities, through the Coxian's normalized moments X2 and X3
// and z = E1/C1. Its u - 1 cancels; in phase means, with c = C2/C1,
//   DX2/X2 = 2 + (x1 + x2)/c,  DX3/X3 = (x1 + x2)(3 C2 + x1 x2 C1/c)/C3,  Dz/z = 2 + p_x x2/C1.
template <class V>
Amplification<V> appendix_bound(const PhaseMeans<V>& w, const Shares<V>& s) noexcept {
  const V c1 = w.x1 + w.tail, tail_share = w.tail / c1, both = w.x1 + w.x2;
  const V inverse_c = V(1) / (w.x1 + tail_share * w.x2);
  const V dx2 = V(2) + both * inverse_c, dz = V(2) + tail_share;
  // The two forms are equal. dx2 can be huge, so take the one whose terms are the smaller.
  const V x2_on_m3 = select(s.coxian2 < s.rest2, s.coxian3 * s.to_third - s.coxian2,
                            s.rest2 - s.rest3 * s.to_third);
  const V through_x3 =
      both * s.to_third * (V(3) * s.coxian2 + w.x1 * inverse_c * w.x2 * c1 * s.to_second);
  return {V(2) + w.tail, V(1) + s.coxian2 * dx2 + abs(s.y_on_m2) * dz,
          V(1) + abs(x2_on_m3) * dx2 + through_x3 + abs(s.y_on_m3) * dz};
}

}  // namespace phasefit::detail
