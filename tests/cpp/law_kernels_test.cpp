// Every instruction set that this processor runs evaluates laws to the bits of the scalar headers.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>
#include <string_view>
#include <vector>

#include "check.hpp"
#include "jobs/law_batch.hpp"
#include "phasefit/evaluation.hpp"
#include "runtime/dispatch.hpp"

namespace {

using namespace phasefit;
using namespace phasefit::runtime;
using detail::Function;
using detail::Statistic;
using Values = std::vector<double>;

constexpr std::size_t rows = 333;  // so that the last block is partial
constexpr double missing = detail::not_a_number<double>;

std::mt19937_64 engine;

double uniform() { return detail::uniform_from(engine()); }
double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }

double one_of(std::initializer_list<double> choices) {
  return choices.begin()[engine() % choices.size()];
}

double near(double rate) {
  return rate * one_of({1, 1 + log_uniform(1e-9, 1), log_uniform(0.1, 10), log_uniform(0.1, 10),
                        log_uniform(1e-9, 1e9)});
}

double probability() { return one_of({0, 1, uniform(), uniform(), log_uniform(1e-60, 1)}); }

bool same(double a, double b) {
  return std::memcmp(&a, &b, sizeof a) == 0 || (std::isnan(a) && std::isnan(b));
}

// Ordinary, extreme and invalid laws side by side, as structs and as columns.
template <class Law>
struct Batch {
  using T = decltype(Law::p);

  LawKind kind;
  std::vector<Law> laws{};
  std::vector<std::int32_t> orders{};
  std::vector<T> reals[5]{};
  std::vector<std::uint8_t> flags{};

  explicit Batch(LawKind of) : kind(of) {
    for (std::size_t row = 0; row < rows; ++row) {
      const auto n = static_cast<std::int32_t>(row % 29 ? log_uniform(1, 1500) : 0);
      const double reach = row % 5 ? 10 : sizeof(T) == 4 ? 1e18 : 1e150;
      const T p = T(row % 31 ? probability() : 2), rate = T(log_uniform(1 / reach, reach));
      const T other = T(near(rate));
      if constexpr (std::is_same_v<Law, EC<T>>) {
        add(n, p, rate, other, T(near(other)), T(probability()));
      } else if constexpr (std::is_same_v<Law, MinimalAPH<T>>) {
        add(n, p, rate, other, uniform() < 0.5);
        flags.push_back(laws.back().erlang_first);
      } else {
        add(n, p, std::max(rate, other), std::min(rate, other));
      }
    }
  }

  template <class... Fields>
  void add(std::int32_t n, Fields... fields) {
    laws.push_back({n, fields...});
    orders.push_back(n);
    std::size_t column = 0;
    (reals[column++].push_back(fields), ...);
  }

  LawColumns columns() const {
    using Type = AnyColumn::Type;
    LawColumns found{kind, {{orders.data(), Type::int32}}};
    for (std::size_t i = 0; i < 5; ++i) {
      found.parameters[i + 1] = {reals[i].data(), sizeof(T) == 4 ? Type::float32 : Type::float64};
    }
    if (!flags.empty()) found.parameters[4] = {flags.data(), Type::boolean};
    return found;
  }
};

template <class Law>
double point_for(const Law& law, Function function) {
  if (uniform() < 0.05) return one_of({0, 1, -1, missing, detail::infinity<double>, 5e-324, 1e300});
  const double q = one_of({uniform(), uniform(), log_uniform(1e-300, 1), 1 - log_uniform(1e-9, 1)});
  return function == Function::ppf || function == Function::isf ? q : isf(law, q * sf(law, 0));
}

// On each instruction set, fill(values) must write expected(i) at each place.
template <class Fill, class Expected>
void check_every_set(std::size_t count, const Fill& fill, const Expected& expected) {
  Values wanted(count);
  for (std::size_t i = 0; i < count; ++i) wanted[i] = expected(i);
  for (const InstructionSet set : available_instruction_sets()) {
    choose_instruction_set(name(set));
    Values values(count, -7);
    fill(values.data());
    CHECK(std::equal(values.begin(), values.end(), wanted.begin(), same));
  }
}

template <class Law>
void functions_agree(const Batch<Law>& batch, Function function) {
  Values points;
  for (const Law& law : batch.laws) points.push_back(point_for(law, function));
  const AnyColumn column{points.data(), AnyColumn::Type::float64};
  check_every_set(
      rows, [&](double* out) { evaluate_rows(batch.columns(), function, column, rows, out); },
      [&](auto i) { return detail::evaluate(batch.laws[i], function, points[i]); });

  // The comparison would be empty if the kernel left everything to the scalar code.
  Values answers(rows, missing);
  std::vector<std::int32_t> counts(rows);
  run_chunk(SeriesCountsJob{batch.columns(), counts.data()}, 0, rows);
  for (std::uint16_t row = 0; row < rows; ++row) {
    if (counts[row] == SeriesCountsJob::unusable) continue;
    const detail::PoissonSeries series(counts[row]);
    run_blocks(RowPointsJob{batch.columns(), series, function, column, &row, answers.data()}, 0, 1);
  }
  CHECK(std::count_if(answers.begin(), answers.end(), [](double x) { return x == x; }) > 100);

  constexpr std::size_t count = 21;
  for (std::size_t row = 1; row < 25; ++row) {
    const Law& law = batch.laws[row];
    for (std::size_t i = 0; i < count; ++i) points[i] = point_for(law, function);
    const AnyModel model = detail::model_of(law);
    check_every_set(
        count, [&](double* out) { evaluate_points(model, function, points.data(), count, out); },
        [&](auto i) { return detail::evaluate(law, function, points[i]); });
  }
}

template <class Law>
void statistics_agree(const Batch<Law>& batch) {
  using Kind = Statistic::Kind;
  const auto agrees = [&](const Statistic& statistic, const auto& of) {
    check_every_set(
        rows, [&](double* out) { summarize_rows(batch.columns(), statistic, rows, out); },
        [&](auto i) { return of(batch.laws[i]); });
  };
  agrees(Statistic(Kind::variance), variance<Law>);
  agrees(Statistic(Kind::standard_deviation), standard_deviation<Law>);
  agrees(Statistic(Kind::mass_at_zero), mass_at_zero<Law>);
  agrees(Statistic(Kind::draws_needed, 3, 0.01), [](auto& law) { return draws_needed(law); });
  for (const unsigned k : {0, 1, 7, 200}) {
    agrees(Statistic(Kind::moment, k), [k](auto& law) { return moment(law, k); });
  }
  const auto all_three = [&](double* out) {
    first_moments_of_rows(batch.columns(), rows, {out, out + rows, out + 2 * rows});
  };
  check_every_set(3 * rows, all_three,
                  [&](auto i) { return moment(batch.laws[i % rows], 1 + i / rows); });
}

template <class Law>
void variates_agree(const Batch<Law>& batch) {
  const auto draw = [&](double* out) {
    RowSampler({1, 2, 3, 4}, 0).fill(batch.columns(), rows, out);
  };
  Values first(rows);
  draw(first.data());
  for (std::size_t i = 0; i < rows; ++i) CHECK((first[i] >= 0) == detail::is_valid(batch.laws[i]));
  check_every_set(rows, draw, [&](auto i) { return first[i]; });
}

template <class Law>
void everything_agrees(LawKind kind) {
  const Batch<Law> batch(kind);
  for (int function = 0; function <= static_cast<int>(Function::isf); ++function) {
    functions_agree(batch, static_cast<Function>(function));
  }
  statistics_agree(batch);
  variates_agree(batch);
}

void exp_and_log_are_accurate() {
  for (int i = 0; i < 20000; ++i) {
    const double x = one_of({-600, -1, 1, 700}) * uniform(), small = log_uniform(1e-20, 1);
    const double y = one_of({1 + small, 1 - small / 2, log_uniform(1e-150, 1e150)});
    CHECK(check::close(detail::exp_of(x), std::exp(static_cast<long double>(x)), 0x1p-51));
    CHECK(check::close(detail::log_of(y), std::log(static_cast<long double>(y)), 0x1p-51));
    CHECK(check::close(detail::log1p_of(-small), std::log1p(-1.0L * small), 0x1p-51));
  }
}

}  // namespace

// An argument names the set that dispatch must have chosen.
int main(int count, char** arguments) {
  if (count > 1) CHECK(name(active_instruction_set()) == arguments[1]);
  // This scalar check fails under Bochs alone, which emulates the x87 logarithm of its reference.
  if (count == 1 || std::string_view(arguments[1]) != "avx512") exp_and_log_are_accurate();
  everything_agrees<EC<double>>(LawKind::ec);
  everything_agrees<EC<float>>(LawKind::ec);
  everything_agrees<MinimalAPH<double>>(LawKind::minimal_aph);
  everything_agrees<MinimalAPH<float>>(LawKind::minimal_aph);
  everything_agrees<ErlangMixture<double>>(LawKind::erlang_mixture);
  everything_agrees<ErlangMixture<float>>(LawKind::erlang_mixture);
  return check::exit_code();
}
