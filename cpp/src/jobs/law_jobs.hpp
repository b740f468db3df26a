// The ordinary paths of laws, as jobs for run_chunk. Each writes NaN where it has no answer, and
// law_batch.cpp fills those places in.
#pragma once

#include <cstddef>

#include "phasefit/detail/laws/distribution_functions.hpp"
#include "phasefit/detail/laws/statistics.hpp"
#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

// Contiguous numbers, which are read as doubles.
struct AnyColumn {
  enum class Type { float64, float32, int32, boolean };

  const void* data;
  Type type;
};

// Each value is the law's number of parameters.
enum class LawKind { erlang_mixture = 4, minimal_aph = 5, ec = 6 };

// A law in each row, with a column for each field of its struct. A row may hold anything.
struct LawColumns {
  LawKind kind;
  AnyColumn parameters[6];
};

// One law at many points.
template <template <class> class Model>
struct PointsJob {
  Model<double> law;
  detail::Function function;
  const double* points;
  double* values;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// Each row's law at that row's point.
struct RowPointsJob {
  LawColumns laws;
  detail::Function function;
  AnyColumn points;
  double* values;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

struct StatisticJob {
  LawColumns laws;
  detail::Statistic statistic;
  double* values;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// The first three. Where it has no answer, the third is NaN.
struct MomentsJob {
  LawColumns laws;
  detail::Statistic third;
  double* moments[3];

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// A variate of each row's law, from standard ones. It has no answer where it rejects the proposal
// for the gamma variate.
struct VariatesJob {
  LawColumns laws;
  const double* choice;  // uniform
  const double* normal;
  const double* thinning;  // uniform
  const double* exponentials[2];
  double* variates;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

}  // namespace phasefit::runtime
