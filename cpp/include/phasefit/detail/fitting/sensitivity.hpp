// How relative errors in the parameters of an EC law pass into its mean, m2 and m3 (Osogami and
// Harchol-Balter, report CMU-CS-03-114, Appendix B).
//
// Everything is built from elasticities, d ln f / d ln parameter. That of a raw moment is a ratio
// of positive terms, so it is computed as shares of the moment, which neither cancel nor overflow.
// That of p is 1 in size for the mean, m2 and m3 alike, so p itself never enters.
#pragma once

#include <tuple>

#include "phasefit/detail/numeric/lanes.hpp"

namespace phasefit::detail {

template <class V>
struct Amplification {
  V mean, m2, m3;
};

// The nonzero part W = Erlang + Coxian.
template <class V>
struct PhaseMeans {
  V y, x1, x2;
  V erlang;  // N y
  V tail;    // p_x x2
};

// In units of the slowest phase, since the rates' own reciprocals can leave the range. NaN for n =
// 0.
template <class V>
PhaseMeans<V> phase_means(V n, V lambda_y, V lambda_x1, V lambda_x2, V p_x) noexcept {
  const V erlang_phases = max(n - V(2), V(0));
  const V erlang_rate = select(n > V(2), lambda_y, lambda_x1);
  const V slowest =
      select(n > V(0), min(erlang_rate, min(lambda_x1, lambda_x2)), V(not_a_number<V>));
  const V y = slowest / erlang_rate, x1 = slowest / lambda_x1, x2 = slowest / lambda_x2;
  return {y, x1, x2, erlang_phases * y, p_x * x2};
}

// The unit of all that follows. In it x2 is at most 1/p_x, and the other members at most 1.
template <class V>
PhaseMeans<V> with_mean_one(const PhaseMeans<V>& w) noexcept {
  const V unit = V(1) / (w.erlang + w.x1 + w.tail);
  return {w.y * unit, w.x1 * unit, w.x2 * unit, w.erlang * unit, w.tail * unit};
}

// Write Ek and Ck for the k-th raw moments of the Erlang and the Coxian over k!. Those of W are 1,
// M2 = C2 + C1 E1 + E2 and M3 = C3 + C2 E1 + C1 E2 + E3.
template <class V>
struct SecondMoment {
  V c1, c2, e2;
  V inverse;  // 1/M2
};

template <class V>
SecondMoment<V> second_moment(const PhaseMeans<V>& w) noexcept {
  const V c1 = w.x1 + w.tail, c2 = w.x1 * c1 + w.tail * w.x2;
  const V e2 = constant<V>(0.5) * w.erlang * (w.erlang + w.y);
  return {c1, c2, e2, V(1) / (c2 + (c1 * w.erlang + e2))};
}

// M3 can overflow, so these are terms over M2, and `to_third` turns one into a share of M3.
template <class V>
struct Shares {
  V to_third;  // M2/M3
  V coxian2;   // C2
  V tail2;     // p_x x2^2
  V rest2;     // C1 E1 + E2
  V coxian3;   // C3 + C2 E1
  V rest3;     // C1 E2 + E3
  V y2, y3;    // y dM2/dy and y dM3/dy
};

template <class V>
Shares<V> shares_of(const PhaseMeans<V>& w, const SecondMoment<V>& m) noexcept {
  const V e1 = w.erlang, erlang2 = m.e2 * m.inverse;
  const V erlang3 = erlang2 * (constant<V>(1.0 / 3) * (e1 + w.y + w.y));
  const V coxian2 = m.c2 * m.inverse, tail2 = w.tail * w.x2 * m.inverse;
  const V rest2 = m.c1 * e1 * m.inverse + erlang2, rest3 = m.c1 * erlang2 + erlang3;
  const V coxian3 = coxian2 * (w.x1 + e1) + tail2 * w.x2;
  const V y2 = rest2 + erlang2, y3 = (coxian2 * e1 + erlang3) + (rest3 + rest3);
  return {V(1) / (coxian3 + rest3), coxian2, tail2, rest2, coxian3, rest3, y2, y3};
}

// The elasticities of m2 = mu2/mu1^2 and m3 = mu3/(mu1 mu2), from those of the raw moments.
template <class V>
struct Elasticity {
  V m2, m3;

  Elasticity(V mu1, V mu2, V mu3) noexcept : m2(mu2 - (mu1 + mu1)), m3(mu3 - (mu1 + mu2)) {}
};

// The sum of the five elasticities' sizes. A change of the unit of time leaves m2 and m3 alone, so
// their elasticities to y, x1 and x2 add up to 0.
template <class V>
Amplification<V> exact_amplification(const PhaseMeans<V>& w, const SecondMoment<V>& m,
                                     const Shares<V>& s) noexcept {
  const V h1 = w.erlang + w.x1, h2 = m.e2 + w.x1 * h1;  // as Ek, for the phases before x2
  // The terms of M2 and M3 that hold p_x, by their power of x2.
  const V tail1 = w.tail * m.inverse, once2 = tail1 * h1;
  const V once3 = tail1 * h2, twice3 = s.tail2 * h1, thrice3 = s.tail2 * w.x2;
  const Elasticity<V> y(w.erlang, s.y2, s.y3 * s.to_third);
  const Elasticity<V> p_x(w.tail, once2 + s.tail2, (once3 + twice3 + thrice3) * s.to_third);
  const Elasticity<V> x2(w.tail, once2 + V(2) * s.tail2,
                         (once3 + V(2) * twice3 + V(3) * thrice3) * s.to_third);
  const auto total = [](V to_p_x, V to_y, V to_x2) {
    return (V(1) + abs(to_p_x)) + (abs(to_y) + abs(to_x2)) + abs(to_y + to_x2);
  };
  return {V(2) + w.tail, total(p_x.m2, y.m2, x2.m2), total(p_x.m3, y.m3, x2.m3)};
}

// The appendix's chain of triangle inequalities, through the Coxian's normalized moments X2 and X3
// and z = E1/C1. Its u - 1 cancels; in phase means, with c = C2/C1,
//   DX2/X2 = 2 + (x1 + x2)/c,  DX3/X3 = (x1 + x2)(3 C2 + x1 x2 C1/c)/C3,  Dz/z = 2 + p_x x2/C1.
template <class V>
Amplification<V> appendix_bound(const PhaseMeans<V>& w, const SecondMoment<V>& m,
                                const Shares<V>& s) noexcept {
  const V both = w.x1 + w.x2, inverse_c = m.c1 / m.c2;
  const V dx2 = V(2) + both * inverse_c, dz = V(2) + w.tail / m.c1;
  const Elasticity<V> z(w.erlang, s.y2, s.y3 * s.to_third);
  // The two forms are equal. dx2 can be huge, so take the one whose terms are the smaller.
  const V x2_on_m3 = select(s.coxian2 < s.rest2, s.coxian3 * s.to_third - s.coxian2,
                            s.rest2 - s.rest3 * s.to_third);
  const V through_x3 =
      both * s.to_third * (V(3) * s.coxian2 + w.x1 * inverse_c * (w.x2 * m.c1 * m.inverse));
  return {V(2) + w.tail, (V(1) + abs(z.m2) * dz) + s.coxian2 * dx2,
          (V(1) + abs(z.m3) * dz) + abs(x2_on_m3) * dx2 + through_x3};
}

template <class V>
struct SensitivityWork {
  PhaseMeans<V> means;
  SecondMoment<V> second;
  Shares<V> shares;
  Amplification<V> found;
};

// From the `phase_means` of a law.
inline auto sensitivity_steps(bool exact) noexcept {
  return std::tuple{[](auto& work) { work.means = with_mean_one(work.means); },
                    [](auto& work) { work.second = second_moment(work.means); },
                    [](auto& work) { work.shares = shares_of(work.means, work.second); },
                    [exact](auto& work) {
                      work.found = exact ? exact_amplification(work.means, work.second, work.shares)
                                         : appendix_bound(work.means, work.second, work.shares);
                    }};
}

}  // namespace phasefit::detail
