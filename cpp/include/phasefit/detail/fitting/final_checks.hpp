// The last step of a fit: no law leaves unless every check holds.
#pragma once

#include <array>

#include "phasefit/detail/fitting/families.hpp"

namespace phasefit::detail {

// A failed lane has 0 in its whole fields and NaN in its real ones.
template <class Family, class V>
struct Verdict {
  std::array<V, field_count<Family>> fields;
  V status;
};

// `on_border` is Place::whole.
template <class Lanes, class Whole, class T>
auto is_sound(const Lanes& law, const Whole& on_border, const Rules<T>& rules) noexcept {
  return law.in_range(on_border) && (law.phases() <= decltype(law.phases())(rules.max_phases));
}

// `explain(status)` gives the input's own fault in the lanes that have one, and `status` in others.
template <class Family, template <class> class Lanes, class V, class Explain>
Verdict<Family, V> judge(const Lanes<V>& law, Mask<V> fittable, Mask<V> on_border,
                         const Rules<Lane<V>>& rules, const Explain& explain) noexcept {
  const bool fails_on_border = Family::has_methods && rules.method == Method::simple;
  auto ok = fittable && is_sound(law, on_border, rules);
  if (fails_on_border) ok = ok && !on_border;
  const auto fields = law.fields();
  if (all(ok)) return {fields, code<V>(Status::ok)};

  V status = code<V>(Status::out_of_range);
  if (fails_on_border) status = select(on_border, code<V>(Status::undefined), status);
  status = select(law.phases() <= V(rules.max_phases), status, code<V>(Status::too_many_phases));
  const auto blanked = with_field_indices<Family>([&](auto... i) {
    return std::array{select(
        ok, fields[i], V(std::is_integral_v<Field<Family, Lane<V>, i>> ? 0 : not_a_number<V>))...};
  });
  return {blanked, select(ok, code<V>(Status::ok), explain(status))};
}

}  // namespace phasefit::detail
