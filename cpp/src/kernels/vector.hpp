// The instruction set that this translation unit is compiled for, and its vector type.
//
// The linker keeps one copy of an inline function, perhaps the AVX-512 one. So whatever a kernel
// calls must be a template over Vector, lie in the namespace PHASEFIT_TARGET, or be inlined.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "instruction_set.hpp"

#if defined(PHASEFIT_XSIMD_ARCH)
// GCC 12 mistakes the deliberately undefined operand of its own AVX-512 intrinsics for a fault.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#if defined(__SSE2__)
#include <immintrin.h>
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#if defined(__aarch64__)
// xsimd 14 only estimates these two in float, as 32-bit ARM must. AArch64 rounds them correctly.
namespace xsimd::kernel {

template <>
inline batch<float, neon64> div<neon64>(const batch<float, neon64>& a,
                                        const batch<float, neon64>& b,
                                        requires_arch<neon>) noexcept {
  return vdivq_f32(a, b);
}

template <>
inline batch<float, neon64> sqrt<neon64>(const batch<float, neon64>& x,
                                         requires_arch<neon>) noexcept {
  return vsqrtq_f32(x);
}

}  // namespace xsimd::kernel
#endif
#endif

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

constexpr InstructionSet target = InstructionSet::PHASEFIT_TARGET;

#if defined(PHASEFIT_XSIMD_ARCH)
template <class T>
using Vector = xsimd::batch<T, xsimd::PHASEFIT_XSIMD_ARCH>;
#else
template <class T>
using Vector = T;
#endif

template <class T>
constexpr std::size_t width = sizeof(Vector<T>) / sizeof(T);

// The three below move bytes: the memory need not hold values of type T.
template <class T>
Vector<T> load_vector(const void* from) noexcept {
#if defined(PHASEFIT_XSIMD_ARCH)
  typename Vector<T>::register_type bits;
#else
  T bits;
#endif
  std::memcpy(&bits, from, sizeof bits);
  return bits;
}

template <class V>
void store_vector(void* to, const V& vector) noexcept {
  std::memcpy(to, &vector, sizeof vector);
}

// A store that does not first read its cache line, which would nearly double the traffic of an
// output. `to` is aligned. xsimd 14 has none.
template <class V>
void stream_vector(void* to, const V& vector) noexcept {
#if defined(PHASEFIT_XSIMD_ARCH) && defined(__SSE2__)
  const auto bits = xsimd::bitwise_cast<int>(vector);
  if constexpr (sizeof bits == 64) _mm512_stream_si512(static_cast<__m512i*>(to), bits);
  if constexpr (sizeof bits == 32) _mm256_stream_si256(static_cast<__m256i*>(to), bits);
  if constexpr (sizeof bits == 16) _mm_stream_si128(static_cast<__m128i*>(to), bits);
#else
  store_vector(to, vector);
#endif
}

// Makes streamed stores visible to other threads.
inline void finish_streaming() noexcept {
#if defined(PHASEFIT_XSIMD_ARCH) && defined(__SSE2__)
  _mm_sfence();
#endif
}

// The address may lie past the end of the array, hence the integer arithmetic.
inline void prefetch(const void* base, std::size_t offset) noexcept {
  __builtin_prefetch(
      reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(base) + offset));
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
