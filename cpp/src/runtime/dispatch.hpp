// Runs a job on the active instruction set, over threads.
//
// A job is a plain struct of pointers and settings with the member
//   template <InstructionSet> std::size_t run(std::size_t begin, std::size_t end) const noexcept;
// which a file in kernels/ defines. That file is compiled once for each instruction set. `run` does
// whole blocks, and returns the first row that it left.
#pragma once

#include <cstddef>

#include "runtime/instruction_set.hpp"
#include "runtime/parallel.hpp"

namespace phasefit::runtime {

// Enough work to repay starting a thread; fewer rows stay on the calling one.
constexpr std::size_t rows_per_chunk = 1 << 15;

template <class Job>
std::size_t run_blocks(const Job& job, std::size_t begin, std::size_t end) noexcept {
  switch (active_instruction_set()) {
#if defined(PHASEFIT_X86_KERNELS)
    case InstructionSet::sse2:
      return job.template run<InstructionSet::sse2>(begin, end);
    case InstructionSet::avx2:
      return job.template run<InstructionSet::avx2>(begin, end);
    case InstructionSet::avx512:
      return job.template run<InstructionSet::avx512>(begin, end);
#elif defined(PHASEFIT_NEON_KERNELS)
    case InstructionSet::neon:
      return job.template run<InstructionSet::neon>(begin, end);
#endif
    default:
      return job.template run<InstructionSet::portable>(begin, end);
  }
}

// Scalar code gives the last few rows the same bits, so no result depends on a row's position.
template <class Job>
void run_chunk(const Job& job, std::size_t begin, std::size_t end) noexcept {
  job.template run<InstructionSet::portable>(run_blocks(job, begin, end), end);
}

template <class Job>
void run_job(const Job& job, std::size_t rows, int threads) {
  parallel_for(rows, rows_per_chunk, threads,
               [&job](std::size_t begin, std::size_t end) { run_chunk(job, begin, end); });
}

}  // namespace phasefit::runtime
