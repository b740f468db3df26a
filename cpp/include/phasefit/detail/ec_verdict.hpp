// The last step of an EC fit: no law leaves unless every check holds.
#pragma once

#include "phasefit/detail/ec_mapping.hpp"

namespace phasefit::detail {

template <class Law, class V>
struct Verdict {
  Law law;
  V status;
};

// lambda_x1 is the largest rate, and is NaN if anything is.
template <class V>
Mask<V> in_range(const ECLanes<V>& law) noexcept {
  const V least = min(min(min(law.p, law.p_x), min(law.lambda_y, law.lambda_x2)), law.lambda_x1);
  return (least >= V(smallest_normal<V>)) && (law.lambda_x1 <= V(largest<V>));
}

// The exponential is solved as an Erlang-2 with -1 phases before it: drop its second phase.
template <class V>
ECLanes<V> with_single_phases(ECLanes<V> law) noexcept {
  law.p_x = select(law.n == V(1), V(0), law.p_x);
  return law;
}

// `explain(status)` gives the input's own fault in the lanes that have one, else `status`.
template <class V, class Explain>
Verdict<ECLanes<V>, V> judge_ec(const ECLanes<V>& solved, Mask<V> fittable, Mask<V> whole,
                                const Rules<Lane<V>>& rules, const Explain& explain) noexcept {
  const auto few_enough = solved.n <= V(rules.max_phases);
  auto ok = fittable && few_enough && in_range(solved);
  if (rules.method == Method::simple) ok = ok && !whole;
  const ECLanes<V> law = with_single_phases(solved);
  if (all(ok)) return {law, code<V>(Status::ok)};

  V status = code<V>(Status::out_of_range);
  if (rules.method == Method::simple) status = select(whole, code<V>(Status::undefined), status);
  status = explain(select(few_enough, status, code<V>(Status::too_many_phases)));
  const auto kept = [&ok](const V& x) { return select(ok, x, V(not_a_number<V>)); };
  return {{select(ok, law.n, V(0)), kept(law.p), kept(law.lambda_y), kept(law.lambda_x1),
           kept(law.lambda_x2), kept(law.p_x)},
          select(ok, code<V>(Status::ok), status)};
}

}  // namespace phasefit::detail
