// The ordinary paths of laws, as jobs for run_chunk. Each writes NaN where it has no answer, and
// law_batch.cpp fills those places in.
#pragma once

#include <cstddef>
#include <cstdint>

#include "phasefit/detail/laws/distribution_functions.hpp"
#include "phasefit/detail/laws/statistics.hpp"
#include "phasefit/detail/numeric/poisson_series.hpp"
#include "phasefit/detail/portability.hpp"
#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

// Contiguous numbers, which are read as doubles.
struct AnyColumn {
  enum class Type { float64, float32, int32, boolean };

  const void* data;
  Type type;
};

// use(entries), with a pointer of the column's own type.
template <class Use>
PHASEFIT_ALWAYS_INLINE auto with_entries(AnyColumn column, const Use& use) noexcept {
  switch (column.type) {
    case AnyColumn::Type::float32:
      return use(static_cast<const float*>(column.data));
    case AnyColumn::Type::int32:
      return use(static_cast<const std::int32_t*>(column.data));
    case AnyColumn::Type::boolean:
      return use(static_cast<const std::uint8_t*>(column.data));
    default:
      return use(static_cast<const double*>(column.data));
  }
}

// Each value is the law's number of parameters.
enum class LawKind { erlang_mixture = 4, minimal_aph = 5, ec = 6 };

// A law in each row, with a column for each field of its struct. A row may hold anything.
struct LawColumns {
  LawKind kind;
  AnyColumn parameters[6];
};

// One usable law at many points.
template <template <class> class Model>
struct PointsJob {
  Model<double> law;
  const detail::PoissonSeries& series;
  detail::Function function;
  const double* points;
  double* values;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// The count of the series that each row needs, or `unusable` if the ordinary path cannot serve it.
struct SeriesCountsJob {
  static constexpr std::int32_t unusable = detail::PoissonSeries::largest_count + 1;

  LawColumns laws;
  std::int32_t* counts;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// The law of each of `rows` at that row's point. They must all need this series. `begin` and `end`
// are places in `rows`, and none is left over.
struct RowPointsJob {
  LawColumns laws;
  const detail::PoissonSeries& series;
  detail::Function function;
  AnyColumn points;
  const std::uint16_t* rows;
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
