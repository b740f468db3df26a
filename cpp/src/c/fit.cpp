// One fit.
#include "phasefit/fit.hpp"

#include "conversions.hpp"

namespace phasefit::c {
namespace {

template <class Family, class T, class Law>
int fit_one(const Family& family, T mu1, T mu2, T mu3, const phasefit_options* options,
            Law* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  const auto settings = read_options(family, options);
  // A caller that ignores the code finds what any failed fit leaves.
  const auto [law, status] =
      detail::fit_law<Family, T, Law>(family, settings ? mu1 : detail::not_a_number<T>, mu2, mu3,
                                      settings.value_or(Settings()).options);
  *out = law;
  return settings ? static_cast<int>(status) : PHASEFIT_INVALID_OPTIONS;
}

}  // namespace
}  // namespace phasefit::c

using phasefit::c::fit_one;
using namespace phasefit::detail;

int phasefit_fit(double mu1, double mu2, double mu3, const phasefit_options* options,
                 phasefit_ec* law) noexcept {
  return fit_one(ECFamily(), mu1, mu2, mu3, options, law);
}

int phasefit_fit_f32(float mu1, float mu2, float mu3, const phasefit_options* options,
                     phasefit_ec_f32* law) noexcept {
  return fit_one(ECFamily(), mu1, mu2, mu3, options, law);
}

int phasefit_fit_aph(double mu1, double mu2, double mu3, const phasefit_options* options,
                     phasefit_aph* law) noexcept {
  return fit_one(APHFamily(), mu1, mu2, mu3, options, law);
}

int phasefit_fit_aph_f32(float mu1, float mu2, float mu3, const phasefit_options* options,
                         phasefit_aph_f32* law) noexcept {
  return fit_one(APHFamily(), mu1, mu2, mu3, options, law);
}

int phasefit_fit_erlangs(double mu1, double mu2, double mu3, int32_t order,
                         const phasefit_options* options, phasefit_erlangs* law) noexcept {
  return fit_one(ErlangsFamily{order}, mu1, mu2, mu3, options, law);
}

int phasefit_fit_erlangs_f32(float mu1, float mu2, float mu3, int32_t order,
                             const phasefit_options* options, phasefit_erlangs_f32* law) noexcept {
  return fit_one(ErlangsFamily{order}, mu1, mu2, mu3, options, law);
}
