// Between the structs of the C interface and those of the headers.
#pragma once

#include <optional>
#include <type_traits>

#include "phasefit/detail/fitting/families.hpp"
#include "phasefit/options.hpp"
#include "phasefit/phasefit.h"

namespace phasefit::c {

template <class To, class From>
To as_ec(const From& law) noexcept {
  return {law.n, law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x};
}

template <class To, class From>
To as_aph(const From& law) noexcept {
  return {law.n, law.p, law.erlang_rate, law.exponential_rate, law.erlang_first != 0};
}

template <class To, class From>
To as_erlangs(const From& law) noexcept {
  return {law.order, law.p, law.fast_rate, law.slow_rate};
}

inline auto from_c(const phasefit_ec& law) noexcept { return as_ec<EC<double>>(law); }
inline auto from_c(const phasefit_ec_f32& law) noexcept { return as_ec<EC<float>>(law); }
inline auto from_c(const phasefit_aph& law) noexcept { return as_aph<MinimalAPH<double>>(law); }
inline auto from_c(const phasefit_aph_f32& law) noexcept { return as_aph<MinimalAPH<float>>(law); }
inline auto from_c(const phasefit_erlangs& law) noexcept {
  return as_erlangs<ErlangMixture<double>>(law);
}
inline auto from_c(const phasefit_erlangs_f32& law) noexcept {
  return as_erlangs<ErlangMixture<float>>(law);
}

struct Settings {
  Options options;
  int threads = 1;
};

// Empty if the options are invalid. A new field goes at the end of phasefit_options, and then every
// earlier size must stay accepted here, with defaults for the fields that it lacks.
template <class Family>
std::optional<Settings> read_options(const Family& family, const phasefit_options* given) noexcept {
  if constexpr (std::is_same_v<Family, detail::ErlangsFamily>) {
    if (family.order < 0) return std::nullopt;
  }
  if (given == nullptr) return Settings{};
  if (given->size != sizeof(phasefit_options)) return std::nullopt;
  const auto within = [](auto value, auto least, auto most) {
    return value >= least && value <= most;
  };
  if (!within(given->method, +PHASEFIT_METHOD_IMPROVED, +PHASEFIT_METHOD_COMPACT) ||
      !within(given->form, +PHASEFIT_FORM_RAW, +PHASEFIT_FORM_STATS) ||
      !within(given->rtol, 0, 0.01) || !within(given->nearest, 0, 1) || given->max_phases < 1 ||
      given->threads < 1) {
    return std::nullopt;
  }
  return Settings{{static_cast<Method>(given->method), static_cast<Form>(given->form), given->rtol,
                   given->max_phases, given->nearest == 1},
                  given->threads};
}

}  // namespace phasefit::c
