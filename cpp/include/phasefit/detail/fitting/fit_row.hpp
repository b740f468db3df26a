// One fit of any family, step by step.
#pragma once

#include <type_traits>

#include "phasefit/detail/fitting/final_checks.hpp"
#include "phasefit/options.hpp"

namespace phasefit::detail {

template <class Family, class V>
struct CarefulWork : Family::template Work<V, Mask<V>> {
  V mean, second, third;
};

// The careful path, which takes any input.
template <class V, class Family>
auto careful_steps(const Family& family, const Rules<Lane<V>>& rules) noexcept {
  const auto read = [&rules](auto& work) {
    work.shape = read_shape(work.mean, work.second, work.third, rules);
  };
  const auto place = [&rules](auto& work) { work.place = locate(work.shape, rules.tolerance); };
  return std::tuple_cat(std::tuple{read, place}, family.template steps<V>(rules));
}

// After those steps.
template <class Family, class V>
Verdict<Family, V> verdict_on(const CarefulWork<Family, V>& work,
                              const Rules<Lane<V>>& rules) noexcept {
  return judge<Family>(work.law, work.shape.fittable, work.place.whole, rules, [&](V status) {
    return diagnose(work.shape, work.mean, work.second, work.third, rules, status);
  });
}

// For a triple whose status `has_nearest`.
template <class Family, class T>
Verdict<Family, T> fit_nearest(const Family& family, T mu1, T mu2, T mu3,
                               const Options& options) noexcept {
  Rules<T> rules(options);
  rules.method = Method::compact;  // whose reach holds that of every other
  const auto shape = read_shape<double>(mu1, mu2, mu3, Rules<double>(options));
  const auto wide = family.nearest(shape, rules.max_phases).fields();
  using Lanes = decltype(CarefulWork<Family, T>::law);
  const auto law =
      with_field_indices<Family>([&](auto... i) { return Lanes{static_cast<T>(wide[i])...}; });
  const Status cause =
      law.phases() > rules.max_phases ? Status::too_many_phases : Status::out_of_range;
  auto verdict = judge<Family>(law, true, true, rules, [cause](T) { return code<T>(cause); });
  if (verdict.status == code<T>(Status::ok)) verdict.status = code<T>(Status::adjusted);
  return verdict;
}

template <class T>
Status status_of(T code) noexcept {
  return static_cast<Status>(static_cast<int>(code));
}

template <class Family, class T>
Verdict<Family, T> fit_row(const Family& family, T mu1, T mu2, T mu3,
                           const Options& options) noexcept {
  static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>,
                "pass the moments as float or double");
  const Rules<T> rules(options);
  CarefulWork<Family, T> work{{}, mu1, mu2, mu3};
  take_steps(careful_steps<T>(family, rules), work);
  const auto verdict = verdict_on(work, rules);
  const bool moves =
      options.nearest && has_nearest(status_of(verdict.status)) && options.max_phases >= 1;
  return moves ? fit_nearest(family, mu1, mu2, mu3, options) : verdict;
}

// The same as a struct with the family's fields, by default the public one.
template <class Family, class T, class Law = typename Family::template Law<T>>
Fit<Law> fit_law(const Family& family, T mu1, T mu2, T mu3, const Options& options) noexcept {
  const auto verdict = fit_row(family, mu1, mu2, mu3, options);
  const auto law = with_field_indices<Family>(
      [&](auto... i) { return Law{static_cast<Field<Family, T, i>>(verdict.fields[i])...}; });
  return {law, status_of(verdict.status)};
}

}  // namespace phasefit::detail
