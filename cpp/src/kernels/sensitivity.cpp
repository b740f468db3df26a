// phasefit::sensitivity over columns.
#include "phasefit/detail/fitting/sensitivity.hpp"

#include <array>

#include "jobs/sensitivity_job.hpp"
#include "kernels/pipeline.hpp"

namespace phasefit::runtime {

template <class T>
template <InstructionSet>
std::size_t SensitivityJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  using namespace detail;
  const auto enter = [job = *this](std::size_t row) {
    SensitivityWork<Vector<T>> work{};
    work.means =
        phase_means(fetch<T>(job.n, row), fetch<T>(job.lambda_y, row), fetch<T>(job.lambda_x1, row),
                    fetch<T>(job.lambda_x2, row), fetch<T>(job.p_x, row));
    return work;
  };
  const auto leave = [](const auto& work) {
    return std::array{work.found.mean, work.found.m2, work.found.m3};
  };
  return run_pipeline<T>(begin, end, std::tuple{mean, m2, m3}, enter,
                         std::tuple_cat(std::tuple{just_wait}, sensitivity_steps(exact)), leave);
}

PHASEFIT_INSTANTIATE(SensitivityJob)

}  // namespace phasefit::runtime
