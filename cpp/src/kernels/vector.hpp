// The instruction set that this translation unit is compiled for, and its vector type.
//
// The linker keeps one copy of an inline function, perhaps the AVX-512 one. So whatever a kernel
// calls must be a template over Vector, lie in the namespace PHASEFIT_TARGET, or be inlined.
#pragma once

#include <cstddef>
#include <cstring>

#include "instruction_set.hpp"

#if defined(PHASEFIT_XSIMD_ARCH)
// GCC 12 mistakes the deliberately undefined operand of its own AVX-512 intrinsics for a fault.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#endif

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

constexpr InstructionSet target = InstructionSet::PHASEFIT_TARGET;

#if defined(PHASEFIT_XSIMD_ARCH)

template <class T>
using Vector = xsimd::batch<T, xsimd::PHASEFIT_XSIMD_ARCH>;

template <class T>
Vector<T> load_vector(const T* from) noexcept {
  return Vector<T>::load_unaligned(from);
}

template <class T>
void store_vector(T* to, const Vector<T>& vector) noexcept {
  vector.store_unaligned(to);
}

#else

template <class T>
using Vector = T;

template <class T>
T load_vector(const T* from) noexcept {
  return *from;
}

template <class T>
void store_vector(T* to, T value) noexcept {
  *to = value;
}

#endif

template <class T>
constexpr std::size_t width = sizeof(Vector<T>) / sizeof(T);

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
