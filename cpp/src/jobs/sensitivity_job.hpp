// phasefit::sensitivity over columns, as a job for run_job.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

template <class T>
struct SensitivityJob {
  const std::int32_t* n;
  const T* lambda_y;
  const T* lambda_x1;
  const T* lambda_x2;
  const T* p_x;
  bool exact;
  T* mean;
  T* m2;
  T* m3;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

}  // namespace phasefit::runtime
