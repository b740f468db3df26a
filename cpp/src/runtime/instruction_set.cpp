#include "runtime/instruction_set.hpp"

#include <atomic>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "runtime/x86_features.hpp"

namespace phasefit::runtime {
namespace {

constexpr InstructionSet slowest_first[] = {InstructionSet::portable, InstructionSet::sse2,
                                            InstructionSet::avx2, InstructionSet::avx512,
                                            InstructionSet::neon};

bool is_available(InstructionSet set) noexcept {
#if defined(PHASEFIT_X86_KERNELS)
  // Asked once, since cpuid takes microseconds in a virtual machine.
  static const InstructionSet best = fastest_with(read_x86_features());
  return set <= best;
#elif defined(PHASEFIT_NEON_KERNELS)
  return set == InstructionSet::portable || set == InstructionSet::neon;
#else
  return set == InstructionSet::portable;
#endif
}

InstructionSet fastest() noexcept {
  InstructionSet best = InstructionSet::portable;
  for (const InstructionSet set : slowest_first) {
    if (is_available(set)) best = set;
  }
  return best;
}

// Zero-initialised to portable, so a fit from another static initialiser is safe.
std::atomic<InstructionSet> active{fastest()};

}  // namespace

std::string_view name(InstructionSet set) noexcept {
  constexpr std::string_view names[] = {"portable", "sse2", "avx2", "avx512", "neon"};
  return names[static_cast<int>(set)];
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const InstructionSet set : slowest_first) {
    if (is_available(set)) sets.push_back(set);
  }
  return sets;
}

InstructionSet active_instruction_set() noexcept { return active.load(); }

void choose_instruction_set(std::string_view wanted) {
  std::string choices;
  for (const InstructionSet set : available_instruction_sets()) {
    if (name(set) == wanted) return active.store(set);
    choices.append(choices.empty() ? "" : ", ").append(name(set));
  }
  throw std::invalid_argument("this processor has no instruction set '" + std::string(wanted) +
                              "'; unset PHASEFIT_ISA or set it to one of " + choices);
}

void choose_instruction_set_from_environment() {
  const char* wanted = std::getenv("PHASEFIT_ISA");
  if (wanted != nullptr && *wanted != '\0') choose_instruction_set(wanted);
}

}  // namespace phasefit::runtime
