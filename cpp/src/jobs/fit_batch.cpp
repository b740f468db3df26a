#include "jobs/fit_batch.hpp"

#include <atomic>

#include "phasefit/detail/fitting/fit_row.hpp"
#include "runtime/dispatch.hpp"

namespace phasefit::runtime {
namespace {

template <class Family, class T>
void adjust(const FitJob<Family, T>& job, std::size_t row, const Options& options) noexcept {
  const auto& [mean, second, third] = job.in;
  const auto verdict = detail::fit_nearest(job.family, mean[row], second[row], third[row], options);
  detail::with_field_indices<Family>([&](auto... i) {
    ((job.out.template field<i>()[row] = static_cast<Stored<Family, T, i>>(verdict.fields[i])),
     ...);
  });
  job.out.status[row] = static_cast<std::uint8_t>(verdict.status);
}

// No early exit, so that the loop is vectorised.
bool all_ok(const std::uint8_t* status, std::size_t begin, std::size_t end) noexcept {
  std::uint8_t any = 0;
  for (std::size_t row = begin; row < end; ++row) any |= status[row];
  return any == 0;
}

void lower_to(std::atomic<std::size_t>& least, std::size_t value) noexcept {
  std::size_t seen = least.load();
  while (value < seen && !least.compare_exchange_weak(seen, value)) {
  }
}

}  // namespace

template <class Family, class T>
std::size_t fit_batch(const Family& family, const Triples<T>& in, const FitColumns<Family, T>& out,
                      std::size_t rows, const Options& options, int threads) {
  const FitJob<Family, T> job{family, in, out, detail::Rules<T>(options)};
  std::atomic<std::size_t> first_failure{rows};
  parallel_for(rows, rows_per_chunk, threads, [&](std::size_t begin, std::size_t end) {
    run_chunk(job, begin, end);
    if (all_ok(out.status, begin, end)) return;  // the chunk's statuses are still in cache
    for (std::size_t row = begin; row < end && (options.nearest || row < first_failure); ++row) {
      if (options.nearest && detail::has_nearest(Status{out.status[row]})) {
        adjust(job, row, options);
      }
      if (!holds_distribution(Status{out.status[row]})) lower_to(first_failure, row);
    }
  });
  return first_failure;
}

#define PHASEFIT_EMIT(Family, T)                                                                 \
  template std::size_t fit_batch(const Family&, const Triples<T>&, const FitColumns<Family, T>&, \
                                 std::size_t, const Options&, int);
PHASEFIT_FOR_EACH_FIT(PHASEFIT_EMIT)

}  // namespace phasefit::runtime
