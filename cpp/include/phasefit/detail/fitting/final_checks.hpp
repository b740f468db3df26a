// The last step of a fit: no law leaves unless every check holds.
#pragma once

#include "phasefit/detail/fitting/aph_mapping.hpp"
#include "phasefit/detail/fitting/ec_mapping.hpp"

namespace phasefit::detail {

template <class Law, class V>
struct Verdict {
  Law law;
  V status;
};

// lambda_x1 is the largest rate, and is NaN if any parameter is. A single phase has p_x = 0.
template <class V>
Mask<V> in_range(const ECLanes<V>& law) noexcept {
  const V p_x = select(law.n == V(1), V(1), law.p_x);
  const V least = min(min(min(law.p, p_x), min(law.lambda_y, law.lambda_x2)), law.lambda_x1);
  return (least >= V(smallest_normal<V>)) && (law.lambda_x1 <= V(largest<V>));
}

template <class V>
Mask<V> in_range(const APHLanes<V>& law) noexcept {
  const auto normal = [](const V& x) {
    return (x >= V(smallest_normal<V>)) && (x <= V(largest<V>));
  };
  return normal(law.p) && normal(law.erlang_rate) && normal(law.exponential_rate);
}

// The law of count(x) for each whole parameter x and real(x) for each real one.
template <class V, class Count, class Real>
auto transform(const ECLanes<V>& law, const Count& count, const Real& real) noexcept {
  return ECLanes<decltype(real(law.p))>{count(law.n),        real(law.p),
                                        real(law.lambda_y),  real(law.lambda_x1),
                                        real(law.lambda_x2), real(law.p_x)};
}

template <class V, class Count, class Real>
auto transform(const APHLanes<V>& law, const Count& count, const Real& real) noexcept {
  return APHLanes<decltype(real(law.p))>{count(law.n), real(law.p), real(law.erlang_rate),
                                         real(law.exponential_rate), count(law.erlang_first)};
}

// `on_border` is Place::whole. `explain(status)` gives the input's own fault in the lanes that have
// one, and `status` in the others.
template <template <class> class Law, class V, class Explain>
Verdict<Law<V>, V> judge(const Law<V>& law, Mask<V> fittable, Mask<V> on_border,
                         const Rules<Lane<V>>& rules, const Explain& explain) noexcept {
  const auto few_enough = law.n <= V(rules.max_phases);
  auto ok = fittable && few_enough && in_range(law);
  if (rules.method == Method::simple) ok = ok && !on_border;
  if (all(ok)) return {law, code<V>(Status::ok)};

  V status = code<V>(Status::out_of_range);
  if (rules.method == Method::simple)
    status = select(on_border, code<V>(Status::undefined), status);
  status = explain(select(few_enough, status, code<V>(Status::too_many_phases)));
  return {transform(
              law, [&ok](const V& x) { return select(ok, x, V(0)); },
              [&ok](const V& x) { return select(ok, x, V(not_a_number<V>)); }),
          select(ok, code<V>(Status::ok), status)};
}

}  // namespace phasefit::detail
