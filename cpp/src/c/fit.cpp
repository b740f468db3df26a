// One fit.
#include "phasefit/fit.hpp"

#include "conversions.hpp"

namespace phasefit::c {
namespace {

template <auto fit_law, class T, class Law>
int fit_one(T mu1, T mu2, T mu3, const phasefit_options* options, Law* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  const auto settings = read_options(options);
  if (!settings) {
    // A caller that ignores the code finds what any failed fit leaves.
    *out = to_c(fit_law(detail::not_a_number<T>, mu2, mu3, {}).law);
    return PHASEFIT_INVALID_OPTIONS;
  }
  const auto [law, status] = fit_law(mu1, mu2, mu3, settings->options);
  *out = to_c(law);
  return static_cast<int>(status);
}

}  // namespace
}  // namespace phasefit::c

using phasefit::c::fit_one;

int phasefit_fit(double mu1, double mu2, double mu3, const phasefit_options* options,
                 phasefit_ec* law) noexcept {
  return fit_one<phasefit::fit<double>>(mu1, mu2, mu3, options, law);
}

int phasefit_fit_f32(float mu1, float mu2, float mu3, const phasefit_options* options,
                     phasefit_ec_f32* law) noexcept {
  return fit_one<phasefit::fit<float>>(mu1, mu2, mu3, options, law);
}

int phasefit_fit_aph(double mu1, double mu2, double mu3, const phasefit_options* options,
                     phasefit_aph* law) noexcept {
  return fit_one<phasefit::fit_aph<double>>(mu1, mu2, mu3, options, law);
}

int phasefit_fit_aph_f32(float mu1, float mu2, float mu3, const phasefit_options* options,
                         phasefit_aph_f32* law) noexcept {
  return fit_one<phasefit::fit_aph<float>>(mu1, mu2, mu3, options, law);
}
