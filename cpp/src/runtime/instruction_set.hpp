// Which build of the batch kernels runs.
#pragma once

#include <string_view>
#include <vector>

#include "phasefit/detail/portability.hpp"

// A universal macOS build compiles each file for both processors, so CMake cannot tell these apart.
#if defined(PHASEFIT_SIMD_KERNELS) && defined(PHASEFIT_X86_64)
#define PHASEFIT_X86_KERNELS
#elif defined(PHASEFIT_SIMD_KERNELS) && defined(PHASEFIT_ARM64)
#define PHASEFIT_NEON_KERNELS
#endif

namespace phasefit::runtime {

// Each x86 set needs all that those before it need.
enum class InstructionSet { portable, sse2, avx2, avx512, neon };

std::string_view name(InstructionSet set) noexcept;

// Those that this build holds and this processor runs, slowest first.
std::vector<InstructionSet> available_instruction_sets();

// The fastest available, until another is chosen.
InstructionSet active_instruction_set() noexcept;

// Throws std::invalid_argument, naming the choices, unless `wanted` names an available set.
void choose_instruction_set(std::string_view wanted);

// Chooses the set that the environment variable PHASEFIT_ISA names, if any. Throws likewise.
void choose_instruction_set_from_environment();

}  // namespace phasefit::runtime
