// All that differs between compilers: GCC and Clang on one side, MSVC on the other.
#pragma once

#include <cstdint>

// clang-cl defines _MSC_VER too, but takes Clang's attributes and builtins.
#if defined(_MSC_VER) && !defined(__clang__)
#define PHASEFIT_MSVC
#include <intrin.h>
#endif

// ARM64EC poses as x86-64, and only emulates it.
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define PHASEFIT_X86_64
#elif defined(__aarch64__) || defined(_M_ARM64)
#define PHASEFIT_ARM64
#endif

#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#define PHASEFIT_FAST_MATH
#endif

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define PHASEFIT_EXCEPTIONS
#endif

// PHASEFIT_FLATTEN goes first in a declaration, since MSVC takes no attribute after a keyword.
#if defined(PHASEFIT_MSVC)
#define PHASEFIT_ALWAYS_INLINE __forceinline
#define PHASEFIT_NOINLINE __declspec(noinline)
#define PHASEFIT_COLD
#if __has_cpp_attribute(msvc::flatten)
#define PHASEFIT_FLATTEN [[msvc::flatten]]
#else
#define PHASEFIT_FLATTEN
#endif
#define PHASEFIT_UNROLL(times)
#else
#define PHASEFIT_ALWAYS_INLINE [[gnu::always_inline]] inline
#define PHASEFIT_NOINLINE [[gnu::noinline]]
#define PHASEFIT_COLD [[gnu::cold]]
#define PHASEFIT_FLATTEN [[gnu::flatten]]
#define PHASEFIT_PRAGMA(text) _Pragma(#text)
#define PHASEFIT_UNROLL(times) PHASEFIT_PRAGMA(GCC unroll times)
#endif

// GCC 12 mistakes the deliberately undefined operand of its own AVX-512 intrinsics for a fault.
#if defined(__GNUC__) && !defined(__clang__)
#define PHASEFIT_BEGIN_INTRINSICS                           \
  PHASEFIT_PRAGMA(GCC diagnostic push)                      \
  PHASEFIT_PRAGMA(GCC diagnostic ignored "-Wuninitialized") \
  PHASEFIT_PRAGMA(GCC diagnostic ignored "-Wmaybe-uninitialized")
#define PHASEFIT_END_INTRINSICS PHASEFIT_PRAGMA(GCC diagnostic pop)
#else
#define PHASEFIT_BEGIN_INTRINSICS
#define PHASEFIT_END_INTRINSICS
#endif

namespace phasefit::detail {

// Whether a struct of many vectors is known to become separate variables, and so free to copy.
#if defined(PHASEFIT_MSVC)
constexpr bool splits_large_structs = false;
#else
constexpr bool splits_large_structs = true;
#endif

// Asks for the cache line of an address, which need not be valid.
PHASEFIT_ALWAYS_INLINE void prefetch([[maybe_unused]] const void* address) noexcept {
#if !defined(PHASEFIT_MSVC)
  __builtin_prefetch(address);
#elif defined(PHASEFIT_X86_64)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#elif defined(PHASEFIT_ARM64)
  __prefetch(address);
#endif
}

#if defined(PHASEFIT_X86_64)
struct Cpuid {
  std::uint32_t eax, ebx, ecx, edx;
};

// Subleaf 0 of a leaf.
inline Cpuid cpuid(int leaf) noexcept {
#if defined(PHASEFIT_MSVC)
  int words[4];
  __cpuidex(words, leaf, 0);
  const auto word = [&](int i) { return static_cast<std::uint32_t>(words[i]); };
  return {word(0), word(1), word(2), word(3)};
#else
  Cpuid words;
  __asm__("cpuid"
          : "=a"(words.eax), "=b"(words.ebx), "=c"(words.ecx), "=d"(words.edx)
          : "a"(leaf), "c"(0));
  return words;
#endif
}

// The low word of XCR0. It faults unless cpuid reports OSXSAVE.
inline std::uint32_t xgetbv() noexcept {
#if defined(PHASEFIT_MSVC)
  return static_cast<std::uint32_t>(_xgetbv(0));
#else
  std::uint32_t low;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
#endif
}
#endif

}  // namespace phasefit::detail
