// phasefit::sensitivity, a stage at a time over blocks of vectors.
#include "phasefit/detail/fitting/sensitivity.hpp"
#include "kernels/blocks.hpp"
#include "sensitivity_job.hpp"

namespace phasefit::runtime {

template <class T>
template <InstructionSet>
std::size_t SensitivityJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  using namespace detail;
  return for_each_block<T>(begin, end, [job = *this](std::size_t first) {
    const auto unscaled =
        each([](auto... parameters) { return phase_means(parameters...); }, load<T>(job.n, first),
             load<T>(job.lambda_y, first), load<T>(job.lambda_x1, first),
             load<T>(job.lambda_x2, first), load<T>(job.p_x, first));
    const auto means = each([](auto& w) { return with_mean_one(w); }, unscaled);
    const auto seconds = each([](auto& w) { return second_moment(w); }, means);
    const auto shares = each([](auto& w, auto& m) { return shares_of(w, m); }, means, seconds);
    const auto finish = [&](const auto& stage) { return each(stage, means, seconds, shares); };
    const auto found = job.exact ? finish([](auto&... all) { return exact_amplification(all...); })
                                 : finish([](auto&... all) { return appendix_bound(all...); });
    store(job.mean, first, found, [](auto& row) { return row.mean; });
    store(job.m2, first, found, [](auto& row) { return row.m2; });
    store(job.m3, first, found, [](auto& row) { return row.m3; });
  });
}

PHASEFIT_INSTANTIATE(SensitivityJob)

}  // namespace phasefit::runtime
