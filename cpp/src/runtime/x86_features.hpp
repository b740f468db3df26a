// Which kernels an x86-64 processor runs. It asks the processor, because __builtin_cpu_supports
// needs the compiler's runtime, which MSVC lacks and zig leaves blank.
#pragma once

#include <cstdint>

#include "phasefit/detail/portability.hpp"
#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

struct X86Features {
  std::uint32_t basic;     // ECX of cpuid's leaf 1
  std::uint32_t extended;  // EBX of its leaf 7
  std::uint32_t saved;     // XCR0: the registers that the operating system saves

  constexpr X86Features operator|(X86Features other) const noexcept {
    return {basic | other.basic, extended | other.extended, saved | other.saved};
  }
  constexpr bool include(X86Features other) const noexcept {
    return !((other.basic & ~basic) | (other.extended & ~extended) | (other.saved & ~saved));
  }
};

namespace x86 {

constexpr X86Features fma{1 << 12, 0, 0}, osxsave{1 << 27, 0, 0}, avx{1 << 28, 0, 0};
constexpr X86Features bmi1{0, 1 << 3, 0}, avx2{0, 1 << 5, 0}, bmi2{0, 1 << 8, 0};
constexpr X86Features avx512f{0, 1 << 16, 0}, avx512dq{0, 1 << 17, 0}, avx512cd{0, 1 << 28, 0};
constexpr X86Features avx512bw{0, 1 << 30, 0}, avx512vl{0, 1u << 31, 0};
constexpr X86Features ymm_saved{0, 0, 0x06}, zmm_saved{0, 0, 0xe0};

// What the flags in cmake/Compiler.cmake let the compiler use. /arch:AVX2 allows more than -mavx2.
#if defined(_MSC_VER)
constexpr X86Features for_avx2 = ymm_saved | avx | avx2 | fma | bmi1 | bmi2;
#else
constexpr X86Features for_avx2 = ymm_saved | avx | avx2;
#endif
constexpr X86Features for_avx512 =
    for_avx2 | zmm_saved | avx512f | avx512cd | avx512dq | avx512bw | avx512vl;

}  // namespace x86

constexpr InstructionSet fastest_with(X86Features features) noexcept {
  if (features.include(x86::for_avx512)) return InstructionSet::avx512;
  return features.include(x86::for_avx2) ? InstructionSet::avx2 : InstructionSet::sse2;
}

#if defined(PHASEFIT_X86_64)
inline X86Features read_x86_features() noexcept {
  X86Features features{detail::cpuid(1).ecx, 0, 0};
  if (detail::cpuid(0).eax >= 7) features.extended = detail::cpuid(7).ebx;
  if (features.include(x86::osxsave)) features.saved = detail::xgetbv();
  return features;
}
#endif

}  // namespace phasefit::runtime
