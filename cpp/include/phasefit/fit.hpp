// Fits one moment triple, or the observations in a SampleMoments. No fit allocates.
//
// Three floats are fitted in float, and any other mix of floats, doubles and integers in double.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include "phasefit/detail/fitting/fit_row.hpp"
#include "phasefit/detail/numeric/mixed_arguments.hpp"
#include "phasefit/sample_moments.hpp"

namespace phasefit {
namespace detail {

template <class Family, class A, class B, class C>
auto fit_mixed(const Family& family, A mu1, B mu2, C mu3, Options options) noexcept {
  options.rtol = rtol_for<A, B, C>(options.rtol);
  return fit_law(family, static_cast<double>(mu1), static_cast<double>(mu2),
                 static_cast<double>(mu3), options);
}

template <class Family, class Law = typename Family::template Law<double>>
Fit<Law> fit_observed(const Family& family, const SampleMoments& moments,
                      Options options) noexcept {
  options.form = shape_form;
  const SampleStatistics found = moments.statistics();  // whose mean is NaN after a fault
  auto result = fit_law<Family, double, Law>(family, found.mean, moments.scv,
                                             sample_height(moments), options);
  if (found.status != Status::ok) result.status = found.status;
  return result;
}

}  // namespace detail

// The Erlang-Coxian fit. With Status::ok, each raw moment is within 64 max(epsilon, options.rtol).
template <class T>
detail::IfFloating<Fit<EC<T>>, T> fit(T mu1, T mu2, T mu3, const Options& options = {}) noexcept {
  return detail::fit_law(detail::ECFamily(), mu1, mu2, mu3, options);
}

// The acyclic law of least order that has no mass at zero, to the same accuracy.
template <class T>
detail::IfFloating<Fit<MinimalAPH<T>>, T> fit_aph(T mu1, T mu2, T mu3,
                                                  const Options& options = {}) noexcept {
  return detail::fit_law(detail::APHFamily(), mu1, mu2, mu3, options);
}

// Two Erlangs of one order, whose moments a simulation shows, to the same accuracy. An `order` of 0
// lets the fit choose. One that is too low for the moments gives Status::too_many_phases.
template <class T>
detail::IfFloating<Fit<ErlangMixture<T>>, T> fit_erlangs(T mu1, T mu2, T mu3,
                                                         const Options& options = {},
                                                         std::int32_t order = 0) noexcept {
  return detail::fit_law(detail::ErlangsFamily{order}, mu1, mu2, mu3, options);
}

// The same fits for arguments of mixed types, as in fit(1.0, 3, 20.0).
template <int&..., class A, class B, class C>
detail::IfMixed<Fit<EC<double>>, A, B, C> fit(A mu1, B mu2, C mu3,
                                              const Options& options = {}) noexcept {
  return detail::fit_mixed(detail::ECFamily(), mu1, mu2, mu3, options);
}

template <int&..., class A, class B, class C>
detail::IfMixed<Fit<MinimalAPH<double>>, A, B, C> fit_aph(A mu1, B mu2, C mu3,
                                                          const Options& options = {}) noexcept {
  return detail::fit_mixed(detail::APHFamily(), mu1, mu2, mu3, options);
}

template <int&..., class A, class B, class C>
detail::IfMixed<Fit<ErlangMixture<double>>, A, B, C> fit_erlangs(A mu1, B mu2, C mu3,
                                                                 const Options& options = {},
                                                                 std::int32_t order = 0) noexcept {
  return detail::fit_mixed(detail::ErlangsFamily{order}, mu1, mu2, mu3, options);
}

// The same fits to observations. They ignore options.form, and pass on a fault of the observations
// as their status. As templates they yield to a program's own function of the same signature.
template <int&...>
Fit<EC<double>> fit(const SampleMoments& moments, const Options& options = {}) noexcept {
  return detail::fit_observed(detail::ECFamily(), moments, options);
}

template <int&...>
Fit<MinimalAPH<double>> fit_aph(const SampleMoments& moments,
                                const Options& options = {}) noexcept {
  return detail::fit_observed(detail::APHFamily(), moments, options);
}

template <int&...>
Fit<ErlangMixture<double>> fit_erlangs(const SampleMoments& moments, const Options& options = {},
                                       std::int32_t order = 0) noexcept {
  return detail::fit_observed(detail::ErlangsFamily{order}, moments, options);
}

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
