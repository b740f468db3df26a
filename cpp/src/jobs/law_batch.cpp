#include "jobs/law_batch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "phasefit/detail/laws/samplers.hpp"
#include "phasefit/evaluation.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/first_nan.hpp"
#include "runtime/interrupt.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// Fewer points than this do not repay preparing a law for the kernel.
constexpr std::size_t few_points = 12;

double read(AnyColumn column, std::size_t row) noexcept {
  return with_entries(column, [row](const auto* entries) -> double { return entries[row]; });
}

AnyColumn from(AnyColumn column, std::size_t row) noexcept {
  return with_entries(column, [&](auto* entries) { return AnyColumn{entries + row, column.type}; });
}

// compute(model) of one row, or NaN if it holds no law.
template <class Compute>
double of_row(const LawColumns& laws, std::size_t row, const Compute& compute) noexcept {
  const auto at = [&](std::size_t column) { return read(laws.parameters[column], row); };
  const auto of = [&](const auto& parameters) {
    return parameters.is_valid() ? compute(parameters.model()) : not_a_number<double>;
  };
  if (at(0) == 0) return not_a_number<double>;  // a failed fit, without reading on
  switch (laws.kind) {
    case LawKind::ec:
      return of(EcParameters<double>{at(0), at(1), at(2), at(3), at(4), at(5)});
    case LawKind::minimal_aph:
      return of(AphParameters<double>{at(0), at(1), at(2), at(3), at(4)});
    default:
      return of(MixtureParameters<double>{at(0), at(1), at(2), at(3)});
  }
}

// Gives each of `values` that a kernel left to careful(place).
template <class Careful>
void complete(std::size_t count, double* values, const Careful& careful) {
  InterruptCounter interrupts;
  for (std::size_t i = first_nan(values, 0, count); i < count;
       i = first_nan(values, i + 1, count)) {
    values[i] = careful(i);
    interrupts.count(1000);
  }
}

template <class Job, class Careful>
void run_and_complete(const Job& job, std::size_t count, double* values, const Careful& careful) {
  run_chunk(job, 0, count);
  complete(count, values, careful);
}

template <template <class> class Model>
void evaluate_at_points(const Model<double>& law, Function function, const double* points,
                        std::size_t count, double* values) {
  if (count < few_points) {
    for (std::size_t i = 0; i < count; ++i) values[i] = evaluate_model(law, function, points[i]);
    return;
  }
  const auto evaluator = careful_evaluator(law);
  const Functions careful(evaluator);
  if (const OrdinaryEvaluator ordinary(law); ordinary.is_usable) {
    const PoissonSeries series(ordinary.count());
    run_chunk(PointsJob<Model>{law, series, function, points, values}, 0, count);
  } else {
    std::fill_n(values, count, not_a_number<double>);
  }
  complete(count, values, [&](std::size_t i) { return careful(function, points[i]); });
}

// The ordinary path over a tile of rows. A counting sort brings together the rows that need the
// same series, so that it is made once and the lanes of a vector need equally many terms.
void evaluate_tile(const LawColumns& laws, Function function, AnyColumn points, std::size_t count,
                   double* values) noexcept {
  constexpr std::int32_t unusable = SeriesCountsJob::unusable;
  std::int32_t counts[rows_per_tile];
  run_chunk(SeriesCountsJob{laws, counts}, 0, count);
  std::uint16_t rows[rows_per_tile], next[unusable + 2] = {};  // the next free place of each count
  for (std::size_t row = 0; row < count; ++row) ++next[counts[row] + 1];
  std::partial_sum(std::begin(next), std::end(next), next);
  for (std::uint16_t row = 0; row < count; ++row) rows[next[counts[row]]++] = row;
  std::fill_n(values, count, not_a_number<double>);
  for (std::size_t first = 0; first < next[unusable - 1];) {
    const std::int32_t shared = counts[rows[first]];
    const PoissonSeries series(shared);
    first =
        run_blocks(RowPointsJob{laws, series, function, points, rows, values}, first, next[shared]);
  }
}

}  // namespace

void evaluate_points(const AnyModel& law, Function function, const double* points,
                     std::size_t count, double* values) {
  std::visit([&](const auto& model) { evaluate_at_points(model, function, points, count, values); },
             law);
}

double summarize_law(const AnyModel& law, const Statistic& statistic) noexcept {
  return std::visit([&](const auto& model) { return summary(model, statistic); }, law);
}

void evaluate_rows(const LawColumns& laws, Function function, AnyColumn points, std::size_t count,
                   double* values) {
  const auto in_row = [&](std::size_t row, bool is_left_over) {
    return of_row(laws, row, [&, x = read(points, row)](const auto& law) {
      return is_left_over ? careful_function(law, function, x) : evaluate_model(law, function, x);
    });
  };
  if (count < few_points) {
    for (std::size_t row = 0; row < count; ++row) values[row] = in_row(row, false);
    return;
  }
  for (std::size_t first = 0; first < count; first += rows_per_tile) {
    LawColumns tile = laws;
    for (int i = 0; i < static_cast<int>(laws.kind); ++i) {
      tile.parameters[i] = from(laws.parameters[i], first);
    }
    evaluate_tile(tile, function, from(points, first), std::min(rows_per_tile, count - first),
                  values + first);
  }
  complete(count, values, [&](std::size_t row) { return in_row(row, true); });
}

void transform_rows(const LawColumns& laws, AnyColumn points, std::size_t count,
                    double* values) noexcept {
  for (std::size_t row = 0; row < count; ++row) {
    values[row] =
        of_row(laws, row, [&](const auto& law) { return transform(law, read(points, row)); });
  }
}

void summarize_rows(const LawColumns& laws, const Statistic& statistic, std::size_t count,
                    double* values) {
  run_and_complete(StatisticJob{laws, statistic, values}, count, values, [&](std::size_t row) {
    return of_row(laws, row, [&](const auto& law) { return summary(law, statistic); });
  });
}

void first_moments_of_rows(const LawColumns& laws, std::size_t count,
                           const std::array<double*, 3>& moments) {
  const Statistic first(Statistic::Kind::moment, 1), second(Statistic::Kind::moment, 2),
      third(Statistic::Kind::moment, 3);
  const MomentsJob job{laws, third, {moments[0], moments[1], moments[2]}};
  run_and_complete(job, count, moments[2], [&](std::size_t row) {
    moments[0][row] = moments[1][row] = not_a_number<double>;
    return of_row(laws, row, [&](const auto& law) {
      moments[0][row] = summary(law, first);
      moments[1][row] = summary(law, second);
      return summary(law, third);
    });
  });
}

void RowSampler::fill(const LawColumns& laws, std::size_t count, double* variates) {
  double choice[most_rows], normal[most_rows], thinning[most_rows], exponentials[2][most_rows];
  const NormalVariate standard_normal;
  const ExponentialVariate exponential;
  const bool has_exponentials = laws.kind != LawKind::erlang_mixture;
  RandomBits bits = bits_;  // a copy stays in registers
  for (std::size_t row = 0; row < count; ++row) {
    choice[row] = uniform_from(bits());
    normal[row] = standard_normal(bits);
    thinning[row] = uniform_from(bits());
    exponentials[0][row] = has_exponentials ? exponential(bits) : 0;
    exponentials[1][row] = has_exponentials ? exponential(bits) : 0;
  }
  bits_ = bits;
  const VariatesJob job{laws,    choice, normal, thinning, {exponentials[0], exponentials[1]},
                        variates};
  run_and_complete(job, count, variates, [&](std::size_t row) {
    return of_row(laws, row, [&](const auto& law) { return sampler_of(law)(spare_bits_); });
  });
}

}  // namespace phasefit::runtime
