// The moments of observations that arrive in pieces, and their fits.
#include "conversions.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/sample_arrays.hpp"

namespace phasefit::c {
namespace {

// A status that no observation can cause counts as a fault all the same.
SampleMoments moments_of(const phasefit_accumulator& sums) noexcept {
  const bool is_known = sums.status == PHASEFIT_OK || sums.status == PHASEFIT_NOT_POSITIVE;
  const Status status = is_known ? static_cast<Status>(sums.status) : Status::not_finite;
  return {sums.weight, sums.mean, sums.scv, sums.third, status};
}

void absorb(phasefit_accumulator& sums, const SampleMoments& more) noexcept {
  SampleMoments total = moments_of(sums);
  total.merge(more);
  sums = {total.weight, total.mean, total.scv, total.third, static_cast<int>(total.status)};
}

template <class Family, class Law>
int fit_accumulated(const Family& family, const phasefit_accumulator* sums,
                    const phasefit_options* options, Law* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  const auto settings = read_options(family, options);
  // An empty sample leaves what any failed fit leaves, for a caller that ignores the code.
  const auto [law, status] = detail::fit_observed<Family, Law>(
      family, sums && settings ? moments_of(*sums) : SampleMoments(),
      settings.value_or(Settings()).options);
  *out = law;
  if (sums == nullptr) return PHASEFIT_NULL_POINTER;
  return settings ? static_cast<int>(status) : PHASEFIT_INVALID_OPTIONS;
}

}  // namespace
}  // namespace phasefit::c

using namespace phasefit;

int phasefit_accumulate(phasefit_accumulator* accumulator, const double* values,
                        const double* weights, size_t count) noexcept {
  if (accumulator == nullptr || (values == nullptr && count > 0)) return PHASEFIT_NULL_POINTER;
  const Observations data{values, count, weights};
  const SampleMoments piece = count == 1 ? data[0] : summarize(data);
  const bool is_good = piece.status == Status::ok;
  c::absorb(*accumulator, is_good ? piece : SampleMoments{0, 0, 0, 0, piece.status});
  return static_cast<int>(piece.status);
}

int phasefit_accumulator_merge(phasefit_accumulator* accumulator,
                               const phasefit_accumulator* other) noexcept {
  if (accumulator == nullptr || other == nullptr) return PHASEFIT_NULL_POINTER;
  c::absorb(*accumulator, c::moments_of(*other));
  return accumulator->status;
}

int phasefit_accumulator_statistics(const phasefit_accumulator* accumulator,
                                    phasefit_statistics* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  const auto found = (accumulator ? c::moments_of(*accumulator) : SampleMoments()).statistics();
  *out = {found.mean, found.variance, found.skewness};
  return accumulator ? static_cast<int>(found.status) : PHASEFIT_NULL_POINTER;
}

int phasefit_fit_accumulated(const phasefit_accumulator* accumulator,
                             const phasefit_options* options, phasefit_ec* law) noexcept {
  return c::fit_accumulated(detail::ECFamily(), accumulator, options, law);
}

int phasefit_fit_aph_accumulated(const phasefit_accumulator* accumulator,
                                 const phasefit_options* options, phasefit_aph* law) noexcept {
  return c::fit_accumulated(detail::APHFamily(), accumulator, options, law);
}

int phasefit_fit_erlangs_accumulated(const phasefit_accumulator* accumulator, int32_t order,
                                     const phasefit_options* options,
                                     phasefit_erlangs* law) noexcept {
  return c::fit_accumulated(detail::ErlangsFamily{order}, accumulator, options, law);
}
