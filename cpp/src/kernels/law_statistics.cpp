// Moments and other statistics of a law in each row.
#include "kernels/law_blocks.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

struct FirstMoments {
  Doubles first, second, third;

  template <class Model>
  static FirstMoments of(const Model& law, const Mask<Doubles>& is_safe) noexcept {
    MomentSequence sequence(law);
    const Doubles first = sequence.next(), second = sequence.next(), third = sequence.next();
    return {first, second, only_if(is_safe && third <= largest<Doubles>, third)};
  }
};

template <class Parameters>
FirstMoments first_moments(const Parameters& law, const Statistic& third) noexcept {
  const auto model = law.model();
  return FirstMoments::of(model, law.is_valid() && cannot_underflow(model, third));
}

// The same bits with half the checks, for the commonest law. An absent stage adds an exact zero
// whatever its rate, and a rate that is NaN reaches the result.
FirstMoments first_moments(const EcParameters<Doubles>& law, const Statistic& third) noexcept {
  const Doubles zero(0), one(1);
  const Stages<Doubles> model{law.p,
                              max(law.n - 2.0, zero),
                              law.lambda_y,
                              one,
                              law.lambda_x1,
                              law.lambda_x2,
                              select(law.n > 1.0, law.p_x, zero)};
  return FirstMoments::of(model, is_order(law.n) && law.p >= least_safe_probability &&
                                     law.p_x >= 0.0 && max(law.p, law.p_x) <= 1.0 &&
                                     slowest_rate(model) > 0.0 &&
                                     fastest_rate(model) <= third.rate_limit);
}

}  // namespace

template <InstructionSet>
std::size_t StatisticJob::run(std::size_t begin, std::size_t end) const noexcept {
  const auto of = [wanted = statistic](const auto& law) { return ordinary_statistic(law, wanted); };
  return for_each_block_of(laws, begin, end, [&](std::size_t row, const auto& models) {
    store_values(values, row, each(of, models));
  });
}

template <InstructionSet>
std::size_t MomentsJob::run(std::size_t begin, std::size_t end) const noexcept {
  return for_each_block_of(laws, begin, end, [job = *this](std::size_t row, const auto& models) {
    const auto found = block_of<double>(
        [&](std::size_t i) { return first_moments(models.parameters(i), job.third); });
    store(job.moments[0], row, found, [](auto& three) { return three.first; });
    store(job.moments[1], row, found, [](auto& three) { return three.second; });
    store(job.moments[2], row, found, [](auto& three) { return three.third; });
  });
}

template std::size_t StatisticJob::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t MomentsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime
