#include "jobs/fit_batch.hpp"

#include <algorithm>
#include <atomic>
#include <limits>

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

template <class Family, class T>
void fit_rows(const FitJob<Family, T>& job, std::size_t begin, std::size_t end,
              const Options& options, std::atomic<std::size_t>& first_failure) noexcept {
  const std::uint8_t* status = job.out.status;
  run_chunk(job, begin, end);
  if (all_ok(status, begin, end)) return;  // the statuses are still in cache
  for (std::size_t row = begin; row < end && (options.nearest || row < first_failure); ++row) {
    if (options.nearest && detail::has_nearest(Status{status[row]})) adjust(job, row, options);
    if (!holds_distribution(Status{status[row]})) lower_to(first_failure, row);
  }
}

// What the kernel writes for a row with a NaN.
template <class Family, class T>
void mark_missing(const FitColumns<Family, T>& out, std::size_t row) noexcept {
  const auto blank = [](auto& field) {
    field = std::numeric_limits<std::decay_t<decltype(field)>>::quiet_NaN();  // 0 for an integer
  };
  detail::with_field_indices<Family>(
      [&](auto... i) { (blank(out.template field<i>()[row]), ...); });
  out.status[row] = static_cast<std::uint8_t>(Status::not_finite);
}

}  // namespace

template <class Family, class T>
std::size_t fit_batch(const Family& family, const Triples<T>& in, const FitColumns<Family, T>& out,
                      std::size_t rows, const Options& options, int threads) {
  const FitJob<Family, T> job{family, in, out, detail::Rules<T>(options)};
  std::atomic<std::size_t> first_failure{rows};
  parallel_for(rows, rows_per_chunk, threads, [&](std::size_t begin, std::size_t end) {
    fit_rows(job, begin, end, options, first_failure);
  });
  return first_failure;
}

// Whatever lies under a null is fitted like any other value and then overwritten, so that no input
// is copied.
template <class Family, class T>
std::size_t fit_chunks(const Family& family, const std::array<const Chunks*, 3>& in,
                       const FitColumns<Family, T>& out, std::size_t rows, const Options& options,
                       int threads) {
  constexpr std::size_t line = 64 / sizeof(T);  // the kernel's stores should start a cache line
  const detail::Rules<T> rules(options);
  std::atomic<std::size_t> first_failure{rows};
  parallel_for(rows, rows_per_chunk, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t stop; begin < end; begin = stop) {
      const Chunk &a = chunk_of(*in[0], begin), &b = chunk_of(*in[1], begin),
                  &c = chunk_of(*in[2], begin);
      stop = std::min({end, a.end, b.end, c.end});
      if (begin % line != 0) stop = std::min(stop, begin + line - begin % line);
      const Triples<T> triples{a.by_row<T>(), b.by_row<T>(), c.by_row<T>()};
      fit_rows(FitJob<Family, T>{family, triples, out, rules}, begin, stop, options, first_failure);
      for (const Chunk* chunk : {&a, &b, &c}) {
        chunk->for_each_null(begin, stop, [&](std::size_t row) {
          mark_missing(out, row);
          lower_to(first_failure, row);
        });
      }
    }
  });
  return first_failure;
}

#define PHASEFIT_EMIT(Family, T)                                                                 \
  template std::size_t fit_batch(const Family&, const Triples<T>&, const FitColumns<Family, T>&, \
                                 std::size_t, const Options&, int);                              \
  template std::size_t fit_chunks(const Family&, const std::array<const Chunks*, 3>&,            \
                                  const FitColumns<Family, T>&, std::size_t, const Options&, int);
PHASEFIT_FOR_EACH_FIT(PHASEFIT_EMIT)

}  // namespace phasefit::runtime
