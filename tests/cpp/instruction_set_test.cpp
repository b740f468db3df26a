// The choice of kernels from what a processor reports. An argument names the set that dispatch must
// have chosen.
#include "runtime/instruction_set.hpp"

#include "check.hpp"
#include "runtime/x86_features.hpp"

using namespace phasefit::runtime;

namespace {

// With every other bit set, the lack of this one must leave `expected`.
void check_without(std::uint32_t X86Features::* word, int bit, InstructionSet expected) {
  X86Features features{~0u, ~0u, ~0u};
  features.*word &= ~(1u << bit);
  CHECK(fastest_with(features) == expected);
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) CHECK(name(active_instruction_set()) == arguments[1]);
  CHECK(available_instruction_sets().back() == active_instruction_set());

  CHECK(fastest_with({0, 0, 0}) == InstructionSet::sse2);
  CHECK(fastest_with({~0u, ~0u, ~0u}) == InstructionSet::avx512);
  check_without(&X86Features::basic, 28, InstructionSet::sse2);
  check_without(&X86Features::extended, 5, InstructionSet::sse2);
  for (const int bit : {16, 17, 28, 30, 31}) {
    check_without(&X86Features::extended, bit, InstructionSet::avx2);
  }
  // The processor has the registers, but the system would lose them at a switch of tasks.
  for (const int bit : {1, 2}) check_without(&X86Features::saved, bit, InstructionSet::sse2);
  for (const int bit : {5, 6, 7}) check_without(&X86Features::saved, bit, InstructionSet::avx2);
  return check::exit_code();
}
