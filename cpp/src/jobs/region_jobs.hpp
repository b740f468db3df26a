// The region tests over columns, as jobs for run_job.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

template <class T>
struct Points {
  const T* m2;
  const T* m3;
  T tolerance;
};

// One order for each row or, where `column` is null, `every` for all.
template <class T>
struct Orders {
  const T* column;
  T every;
};

template <class T>
struct ClassifyJob {
  Points<T> in;
  std::uint8_t* region;
  std::int64_t* index;
  std::uint8_t* on_border;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

enum class Set { feasible, sv, coxian, coxian_without_mass };

template <class T>
struct MembershipJob {
  Points<T> in;
  Set set;
  Orders<T> n;
  std::uint8_t* inside;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

template <class T>
struct MinPhasesJob {
  Points<T> in;
  bool mass_at_zero;
  std::int64_t* order;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

template <class T>
struct M3BoundsJob {
  const T* m2;
  T tolerance;
  Orders<T> n;
  bool mass_at_zero;
  T* lower;
  T* upper;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

}  // namespace phasefit::runtime
