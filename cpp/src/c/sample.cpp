// Variates from a generator that the caller owns.
#include <algorithm>
#include <cstring>
#include <limits>
#include <type_traits>

#include "conversions.hpp"
#include "phasefit/detail/laws/samplers.hpp"

namespace phasefit::c {
namespace {

using detail::RandomBits;

static_assert(std::is_trivially_copyable_v<RandomBits> &&
              sizeof(RandomBits) == sizeof(phasefit_generator));

RandomBits load(const phasefit_generator& generator) noexcept {
  RandomBits bits({}, 0);
  std::memcpy(static_cast<void*>(&bits), &generator, sizeof bits);
  return bits;
}

void store(const RandomBits& bits, phasefit_generator& generator) noexcept {
  std::memcpy(&generator, &bits, sizeof bits);
}

template <class Law>
int check_source(const Law* law, const phasefit_generator* generator) noexcept {
  if (law == nullptr || generator == nullptr) return PHASEFIT_NULL_POINTER;
  if (!detail::is_valid(from_c(*law))) return PHASEFIT_INVALID_LAW;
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
  const auto draw = detail::sampler_of(from_c(*law));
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
