// The instruction set that this translation unit is compiled for, and its vector type.
//
// The linker keeps one copy of an inline function, perhaps the AVX-512 one. So whatever a kernel
// calls must be a template over Vector, lie in the namespace PHASEFIT_TARGET, or be inlined.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "phasefit/detail/portability.hpp"
#include "runtime/instruction_set.hpp"

#if defined(PHASEFIT_XSIMD_ARCH)
PHASEFIT_BEGIN_INTRINSICS
#if defined(PHASEFIT_X86_64)
#include <immintrin.h>
#endif
#include <xsimd/xsimd.hpp>
PHASEFIT_END_INTRINSICS

#if defined(PHASEFIT_ARM64)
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

template <class T>
Vector<T> load_vector(const T* from) noexcept {
#if defined(PHASEFIT_XSIMD_ARCH)
  return Vector<T>::load_unaligned(from);
#else
  return *from;
#endif
}

template <class T>
void store_vector(T* to, const Vector<T>& vector) noexcept {
#if defined(PHASEFIT_XSIMD_ARCH)
  vector.store_unaligned(to);
#else
  *to = vector;
#endif
}

constexpr std::size_t cache_line = 64;

// A streaming store does not first read its line, which nearly halves the traffic of an output.
// It pays only where one vector fills the line.
constexpr bool can_stream = sizeof(Vector<float>) == cache_line;

// `to` must start a line. xsimd 14 has no such store.
template <class T>
void stream_vector(T* to, const Vector<T>& vector) noexcept {
#if defined(PHASEFIT_XSIMD_ARCH) && defined(__AVX512F__)
  _mm512_stream_si512(reinterpret_cast<__m512i*>(to), xsimd::bitwise_cast<int>(vector));
#else
  store_vector(to, vector);
#endif
}

// Makes streamed stores visible to other threads.
inline void finish_streaming() noexcept {
#if defined(PHASEFIT_XSIMD_ARCH) && defined(__AVX512F__)
  _mm_sfence();
#endif
}

template <class T, std::size_t... lane>
Vector<T> load_strided(const T* from, std::size_t stride, std::index_sequence<lane...>) noexcept {
  return Vector<T>(from[lane * stride]...);
}

// Neighbouring lanes lie `stride` apart in memory.
template <class T>
Vector<T> load_strided(const T* from, std::size_t stride) noexcept {
  return load_strided(from, stride, std::make_index_sequence<width<T>>());
}

template <class T>
void store_strided(T* to, std::size_t stride, const Vector<T>& vector) noexcept {
  T lanes[width<T>];
  store_vector(lanes, vector);
  for (std::size_t lane = 0; lane < width<T>; ++lane) to[lane * stride] = lanes[lane];
}

// The address may lie past the end of the array, hence the integer arithmetic.
inline void prefetch(const void* base, std::size_t offset) noexcept {
  detail::prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(base) + offset));
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
