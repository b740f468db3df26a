// The distribution functions on the ordinary path, of one law or of a law in each row.
#include "kernels/law_blocks.hpp"
#include "phasefit/detail/laws/ordinary_functions.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// One copy serves both jobs.
template <class Evaluator>
PHASEFIT_FLATTEN PHASEFIT_NOINLINE Doubles evaluate(const Evaluator& evaluator, Function function,
                                                    const Doubles& x) noexcept {
  return ordinary_function(evaluator, function, x);
}

}  // namespace

template <template <class> class Model>
template <InstructionSet>
std::size_t PointsJob<Model>::run(std::size_t begin, std::size_t end) const noexcept {
  const OrdinaryEvaluator evaluator(converted<Doubles>(law));
  const auto at = [&](const Doubles& x) { return evaluate(evaluator, function, x); };
  const auto finish = [&](const Doubles& t, const auto& exponents, const auto& sums) {
    return ordinary_value(evaluator, function, t, evaluator.point(t, exponents, sums));
  };
  return for_each_block<double>(begin, end, [&](std::size_t row) {
    const auto x = load<double>(points, row);
    // A search has no fixed steps, and for a law that is not usable `at` returns at once.
    if (is_quantile(function) || !any(evaluator.is_usable)) {
      return store_values(values, row, each(at, x));
    }
    const auto exponents = each([&](const Doubles& t) { return evaluator.exponents(t); }, x);
    const auto sums = each([&](const Doubles& t) { return evaluator.sums(t); }, x);
    store_values(values, row, each(finish, x, exponents, sums));
  });
}

template <InstructionSet>
std::size_t RowPointsJob::run(std::size_t begin, std::size_t end) const noexcept {
  const auto at = [&](const auto& law, const Doubles& x) {
    return evaluate(OrdinaryEvaluator(law), function, x);
  };
  return for_each_block_of(laws, begin, end, [&](std::size_t row, const auto& models) {
    store_values(values, row, each(at, models, load_any(points, row)));
  });
}

template std::size_t PointsJob<Stages>::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t PointsJob<TwoErlangs>::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t RowPointsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime
