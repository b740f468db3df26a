// Variates from a generator that the caller owns.
#include <algorithm>
#include <limits>

#include "conversions.hpp"
#include "phasefit/detail/laws/coxian_table.hpp"
#include "phasefit/detail/laws/samplers.hpp"

namespace phasefit::c {
namespace {

using detail::RandomBits;

// A word at a time: a wider copy would stall on the narrow stores of the last draw.
RandomBits load(const phasefit_generator& generator) noexcept {
  const auto& [a, b, c, d] = generator.state;
  return RandomBits::resume({a, b, c, d});
}

void store(const RandomBits& bits, phasefit_generator& generator) noexcept {
  const auto& [a, b, c, d] = bits.state();
  generator = {{a, b, c, d}};
}

template <class Law>
bool can_sample(const Law& law) noexcept {
  return detail::is_valid(from_c(law));
}

// The parameters were checked when the table was made. One of zeros was never prepared.
bool can_sample(const phasefit_coxian& law) noexcept {
  return law.n >= 1 && law.phases != nullptr && law.phases->repeats >= 1;
}

template <class Law>
auto sampler_for(const Law& law) noexcept {
  return detail::sampler_of(from_c(law));
}

auto sampler_for(const phasefit_coxian& law) noexcept {
  return detail::CoxianVariate(law.phases, static_cast<std::size_t>(law.n));
}

template <class Law>
int check_source(const Law* law, const phasefit_generator* generator) noexcept {
  if (law == nullptr || generator == nullptr) return PHASEFIT_NULL_POINTER;
  if (!can_sample(*law)) return PHASEFIT_INVALID_LAW;
  // The generator never leaves a state of zeros, and never reaches it from another.
  const auto& [a, b, c, d] = generator->state;
  return (a | b | c | d) == 0 ? PHASEFIT_UNSEEDED : PHASEFIT_OK;
}

template <class Law, class T>
int sample(const Law* law, phasefit_generator* generator, std::size_t count, T* out) noexcept {
  if (out == nullptr && count > 0) return PHASEFIT_NULL_POINTER;
  if (const int fault = check_source(law, generator)) {
    std::fill_n(out, count, std::numeric_limits<T>::quiet_NaN());
    return fault;
  }
  const auto draw = sampler_for(*law);
  RandomBits bits = load(*generator);
  for (std::size_t i = 0; i < count; ++i) out[i] = static_cast<T>(draw(bits));
  store(bits, *generator);
  return PHASEFIT_OK;
}

}  // namespace
}  // namespace phasefit::c

using namespace phasefit;

int phasefit_seed(phasefit_generator* generator, uint64_t seed, uint64_t stream) noexcept {
  if (generator == nullptr) return PHASEFIT_NULL_POINTER;
  c::store(detail::RandomBits({seed, 0, 0, 0}, stream), *generator);
  return PHASEFIT_OK;
}

int phasefit_prepare_coxian(size_t n, const double* rates, const double* continue_probabilities,
                            double mass_at_zero, phasefit_coxian_phase* phases,
                            phasefit_coxian* law) noexcept {
  if (law == nullptr) return PHASEFIT_NULL_POINTER;
  *law = {0, nullptr};
  if ((n > 0 && !(rates && phases)) || (n > 1 && !continue_probabilities)) {
    return PHASEFIT_NULL_POINTER;
  }
  if (!detail::is_valid_coxian(rates, continue_probabilities, n, mass_at_zero)) {
    return PHASEFIT_INVALID_LAW;
  }
  detail::tabulate_coxian(rates, continue_probabilities, n, mass_at_zero, phases);
  *law = {static_cast<int32_t>(n), phases};
  return PHASEFIT_OK;
}

int phasefit_sample(const phasefit_ec* law, phasefit_generator* generator, size_t count,
                    double* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_f32(const phasefit_ec_f32* law, phasefit_generator* generator, size_t count,
                        float* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_aph(const phasefit_aph* law, phasefit_generator* generator, size_t count,
                        double* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_aph_f32(const phasefit_aph_f32* law, phasefit_generator* generator,
                            size_t count, float* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_erlangs(const phasefit_erlangs* law, phasefit_generator* generator,
                            size_t count, double* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_erlangs_f32(const phasefit_erlangs_f32* law, phasefit_generator* generator,
                                size_t count, float* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_coxian(const phasefit_coxian* law, phasefit_generator* generator, size_t count,
                           double* out) noexcept {
  return c::sample(law, generator, count, out);
}

int phasefit_sample_coxian_f32(const phasefit_coxian* law, phasefit_generator* generator,
                               size_t count, float* out) noexcept {
  return c::sample(law, generator, count, out);
}
