// The distribution functions on the ordinary path, of one law or of a law in each row.
#include <new>
#include <utility>

#include "kernels/law_blocks.hpp"
#include "phasefit/detail/laws/ordinary_functions.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// The first `count` vectors of a block, which share a series. Vector i has laws[i * stride].
// `evaluate` takes them through `ordinary_function` a step at a time, and serves both jobs.
template <class Evaluator>
class BlockOfLaws {
 public:
  BlockOfLaws(const Evaluator* laws, std::size_t stride, std::size_t count,
              const PoissonSeries& series) noexcept
      : laws_(laws), stride_(stride), count_(count), series_(series) {
    for (std::size_t i = 0; i < vectors_per_block; ++i) open_[i] = i;
  }

  // Replaces each point with its value.
  PHASEFIT_FLATTEN PHASEFIT_NOINLINE void evaluate(Function function,
                                                   Block<double>& x) && noexcept {
    if (is_quantile(function)) return search(function, x.items);
    for_each_point(x.items, [&](std::size_t i, const Evaluator& law, const auto& point) {
      x.items[i] = ordinary_value(law, function, x[i], point);
    });
  }

 private:
  template <class Step>
  void for_each_open(const Step& step) const noexcept {
    PHASEFIT_UNROLL(1)
    for (std::size_t i = 0; i < count_; ++i) step(open_[i], laws_[open_[i] * stride_]);
  }

  template <class Use>
  void for_each_point(const Doubles* t, const Use& use) const noexcept {
    typename Evaluator::Exponents exponents[vectors_per_block];
    typename Evaluator::Sums sums[vectors_per_block];
    for_each_open([&](auto i, auto& law) { exponents[i] = law.exponents(series_, t[i]); });
    for_each_open([&](auto i, auto& law) { sums[i] = law.sums(series_, t[i]); });
    for_each_open(
        [&](auto i, auto& law) { use(i, law, law.point(series_, t[i], exponents[i], sums[i])); });
  }

  void search(Function function, Doubles* q) noexcept {
    QuantileSearch<Doubles> searches[vectors_per_block];
    OrdinaryPoint<Doubles> points[vectors_per_block];
    Doubles t[vectors_per_block];
    for_each_open([&](auto i, auto& law) {
      searches[i] = start_search(law, function, q[i]);
      t[i] = searches[i].t;
    });
    for (int steps = 0; count_ > 0 && steps < QuantileSearch<Doubles>::most_steps; ++steps) {
      for_each_point(t, [&](auto i, auto&, const auto& point) { points[i] = point; });
      std::size_t left = 0;
      for_each_open([&](auto i, auto&) {
        searches[i].step(points[i]);
        t[i] = searches[i].t, q[i] = searches[i].answer;
        open_[left] = i;
        left += any(searches[i].is_open);
      });
      count_ = left;
    }
  }

  const Evaluator* laws_;
  std::size_t stride_, count_;
  const PoissonSeries& series_;
  std::size_t open_[vectors_per_block];  // the first `count_` are the vectors that have work left
};

template <std::size_t... lane>
Doubles gather(AnyColumn column, const std::uint16_t* rows, std::index_sequence<lane...>) noexcept {
  return with_entries(column, [rows](const auto* entries) {
    return Doubles(static_cast<double>(entries[rows[lane]])...);
  });
}

Doubles gather(AnyColumn column, const std::uint16_t* rows) noexcept {
  return gather(column, rows, std::make_index_sequence<width<double>>());
}

// The rows are gathered from their own columns, and the values go straight back to their places.
template <template <class> class Parameters, std::size_t... column>
PHASEFIT_FLATTEN void evaluate_scattered(const RowPointsJob& job, std::size_t begin,
                                         std::size_t end) noexcept {
  constexpr std::size_t block = rows_per_block<double>, lanes = width<double>;
  using Model = decltype(Parameters<Doubles>().model());
  for (; begin < end; begin += block) {
    const std::size_t count = end - begin < block ? end - begin : block;
    const std::size_t vectors = (count + lanes - 1) / lanes;
    std::uint16_t rows[block];  // the last is repeated, to fill its vector
    for (std::size_t i = 0; i < block; ++i) rows[i] = job.rows[begin + (i < count ? i : count - 1)];
    Model models[vectors_per_block];
    OrdinaryEvaluator<Model> laws[vectors_per_block];
    Block<double> x{};
    PHASEFIT_UNROLL(1)
    for (std::size_t i = 0; i < vectors; ++i) {
      const std::uint16_t* own = rows + i * lanes;
      models[i] = Parameters<Doubles>{gather(job.laws.parameters[column], own)...}.model();
      x.items[i] = gather(job.points, own);
    }
    PHASEFIT_UNROLL(1)
    for (std::size_t i = 0; i < vectors; ++i) {
      new (laws + i) OrdinaryEvaluator(models[i]);  // an assignment would copy it
    }
    BlockOfLaws(laws, 1, vectors, job.series).evaluate(job.function, x);
    double values[block];
    for (std::size_t i = 0; i < x.size; ++i) store_vector(values + i * lanes, x[i]);
    for (std::size_t i = 0; i < count; ++i) job.values[rows[i]] = values[i];
  }
}

}  // namespace

template <template <class> class Model>
template <InstructionSet>
std::size_t PointsJob<Model>::run(std::size_t begin, std::size_t end) const noexcept {
  const OrdinaryEvaluator evaluator(converted<Doubles>(law));
  return for_each_block<double>(begin, end, [&](std::size_t row) {
    Block<double> x = load<double>(points, row);
    BlockOfLaws(&evaluator, 0, x.size, series).evaluate(function, x);
    store_values(values, row, x);
  });
}

template <InstructionSet>
std::size_t SeriesCountsJob::run(std::size_t begin, std::size_t end) const noexcept {
  return for_each_block_of(laws, begin, end, [&](std::size_t row, const auto& models) {
    const auto count_of = [](const auto& law) {
      const OrdinaryEvaluator evaluator(law);
      return select(evaluator.is_usable, evaluator.count(), Doubles(double{unusable}));
    };
    store(counts, row, each(count_of, models), [](const Doubles& count) { return count; });
  });
}

template <InstructionSet>
std::size_t RowPointsJob::run(std::size_t begin, std::size_t end) const noexcept {
  switch (laws.kind) {
    case LawKind::ec:
      evaluate_scattered<EcParameters, 0, 1, 2, 3, 4, 5>(*this, begin, end);
      break;
    case LawKind::minimal_aph:
      evaluate_scattered<AphParameters, 0, 1, 2, 3, 4>(*this, begin, end);
      break;
    case LawKind::erlang_mixture:
      evaluate_scattered<MixtureParameters, 0, 1, 2, 3>(*this, begin, end);
  }
  return end;
}

template std::size_t PointsJob<Stages>::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t PointsJob<TwoErlangs>::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t SeriesCountsJob::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t RowPointsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime
