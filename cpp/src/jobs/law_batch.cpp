#include "jobs/law_batch.hpp"

#include <cmath>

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
  switch (column.type) {
    case AnyColumn::Type::float32:
      return static_cast<const float*>(column.data)[row];
    case AnyColumn::Type::int32:
      return static_cast<const std::int32_t*>(column.data)[row];
    case AnyColumn::Type::boolean:
      return static_cast<const std::uint8_t*>(column.data)[row];
    default:
      return static_cast<const double*>(column.data)[row];
  }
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

// Runs a job, then gives each of `values` that it left to careful(place).
template <class Job, class Careful>
void run_and_complete(const Job& job, std::size_t count, double* values, const Careful& careful) {
  run_chunk(job, 0, count);
  InterruptCounter interrupts;
  for (std::size_t i = first_nan(values, 0, count); i < count;
       i = first_nan(values, i + 1, count)) {
    values[i] = careful(i);
    interrupts.count(1000);
  }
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
  run_and_complete(PointsJob<Model>{law, function, points, values}, count, values,
                   [&](std::size_t i) { return careful(function, points[i]); });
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
  run_and_complete(RowPointsJob{laws, function, points, values}, count, values,
                   [&](std::size_t row) { return in_row(row, true); });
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
