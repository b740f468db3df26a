// Moments and other statistics of a law in each row.
#include <array>

#include "kernels/law_blocks.hpp"
#include "kernels/pipeline.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

template <class Model>
struct MomentsWork {
  MomentSequence<Model> sequence;
  Mask<Doubles> is_safe;
};

template <class Model>
std::array<Doubles, 3> first_moments(MomentsWork<Model> work) noexcept {
  const Doubles first = work.sequence.next(), second = work.sequence.next(),
                third = work.sequence.next();
  return {first, second, only_if(work.is_safe && third <= largest<Doubles>, third)};
}

template <class Parameters>
auto moments_work(const Parameters& law, const Statistic& third) noexcept {
  auto model = law.model();
  return MomentsWork<decltype(model)>{MomentSequence(model),
                                      law.is_valid() && cannot_underflow(model, third)};
}

// The same bits with half the checks, for the commonest law. An absent stage adds an exact zero
// whatever its rate, and a rate that is NaN reaches the result.
MomentsWork<Stages<Doubles>> moments_work(const EcParameters<Doubles>& law,
                                          const Statistic& third) noexcept {
  const Doubles zero(0), one(1);
  Stages<Doubles> model{law.p,
                        max(law.n - 2.0, zero),
                        law.lambda_y,
                        one,
                        law.lambda_x1,
                        law.lambda_x2,
                        select(law.n > 1.0, law.p_x, zero)};
  return {MomentSequence(model), is_order(law.n) && law.p >= least_safe_probability &&
                                     law.p_x >= 0.0 && max(law.p, law.p_x) <= 1.0 &&
                                     slowest_rate(model) > 0.0 &&
                                     fastest_rate(model) <= third.rate_limit};
}

template <class Laws>
std::size_t moments_of(const MomentsJob& job, std::size_t begin, std::size_t end) noexcept {
  return run_pipeline<double>(
      begin, end, std::tuple{job.moments[0], job.moments[1], job.moments[2]},
      [job](std::size_t row) { return moments_work(Laws::at(job.laws, row), job.third); },
      std::tuple{just_wait, just_wait}, [](auto& work) { return first_moments(work); });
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
  // Only float32 columns are read fast enough for a pipeline to gain anything.
  if (Float32Ec::are(laws)) return moments_of<Float32Ec>(*this, begin, end);
  if (Float32Aph::are(laws)) return moments_of<Float32Aph>(*this, begin, end);
  return for_each_block_of(laws, begin, end, [job = *this](std::size_t row, const auto& models) {
    const auto found = block_of<double>([&](std::size_t i) {
      return first_moments(moments_work(models.parameters(i), job.third));
    });
    for (std::size_t i = 0; i < 3; ++i) {
      store(job.moments[i], row, found, [i](auto& three) { return three[i]; });
    }
  });
}

template std::size_t StatisticJob::run<target>(std::size_t, std::size_t) const noexcept;
template std::size_t MomentsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime
