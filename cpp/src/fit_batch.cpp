#include "fit_batch.hpp"

#include <atomic>
#include <type_traits>

#include "dispatch.hpp"
#include "phasefit/fit.hpp"

namespace phasefit::runtime {
namespace {

template <class T>
void refit(const Triples<T>& in, const ECColumns<T>& out, std::size_t row,
           const Options& options) noexcept {
  const auto [law, status] = fit(in.mean[row], in.second[row], in.third[row], options);
  out.n[row] = law.n;
  out.p[row] = law.p;
  out.lambda_y[row] = law.lambda_y;
  out.lambda_x1[row] = law.lambda_x1;
  out.lambda_x2[row] = law.lambda_x2;
  out.p_x[row] = law.p_x;
  out.status[row] = static_cast<std::uint8_t>(status);
}

template <class T>
void refit(const Triples<T>& in, const APHColumns<T>& out, std::size_t row,
           const Options& options) noexcept {
  const auto [law, status] = fit_aph(in.mean[row], in.second[row], in.third[row], options);
  out.n[row] = law.n;
  out.p[row] = law.p;
  out.erlang_rate[row] = law.erlang_rate;
  out.exponential_rate[row] = law.exponential_rate;
  out.erlang_first[row] = law.erlang_first;
  out.status[row] = static_cast<std::uint8_t>(status);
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

template <class T, template <class> class Columns>
std::size_t fit_batch(const Triples<T>& in, const Columns<T>& out, std::size_t rows,
                      const Options& options, int threads) noexcept {
  constexpr bool minimal = std::is_same_v<Columns<T>, APHColumns<T>>;
  const detail::Rules<T> rules(minimal ? detail::without_method(options) : options);
  const FitJob<T, Columns> job{in, out, rules};
  std::atomic<std::size_t> first_failure{rows};
  parallel_for(rows, rows_per_chunk, threads, [&](std::size_t begin, std::size_t end) {
    run_chunk(job, begin, end);
    if (all_ok(out.status, begin, end)) return;  // the chunk's statuses are still in cache
    for (std::size_t row = begin; row < end; ++row) {
      if (options.nearest && detail::has_nearest(Status{out.status[row]})) {
        refit(in, out, row, options);
      }
      if (!holds_distribution(Status{out.status[row]})) lower_to(first_failure, row);
    }
  });
  return first_failure;
}

template std::size_t fit_batch(const Triples<float>&, const ECColumns<float>&, std::size_t,
                               const Options&, int) noexcept;
template std::size_t fit_batch(const Triples<double>&, const ECColumns<double>&, std::size_t,
                               const Options&, int) noexcept;
template std::size_t fit_batch(const Triples<float>&, const APHColumns<float>&, std::size_t,
                               const Options&, int) noexcept;
template std::size_t fit_batch(const Triples<double>&, const APHColumns<double>&, std::size_t,
                               const Options&, int) noexcept;

}  // namespace phasefit::runtime
