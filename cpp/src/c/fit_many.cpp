// Batches, on the same kernels as Python's.
#include <cstdint>
#include <exception>

#include "conversions.hpp"
#include "jobs/fit_batch.hpp"

namespace phasefit::c {
namespace {

// PHASEFIT_ISA is read once, when it is first needed.
bool has_instruction_set() noexcept {
  static const bool chosen = [] {
    try {
      runtime::choose_instruction_set_from_environment();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }();
  return chosen;
}

template <class Family, class T, class... Fields>
int fit_columns(const Family& family, const runtime::Triples<T>& in, std::size_t rows,
                const phasefit_options* options, std::uint8_t* status, Fields*... fields) noexcept {
  const auto settings = read_options(family, options);
  if (!settings) return PHASEFIT_INVALID_OPTIONS;
  if (rows > 0 && !(in.mean && in.second && in.third && status && (fields && ...)))
    return PHASEFIT_NULL_POINTER;
  const runtime::FitColumns<Family, T> out{{fields...}, status};
  if (runtime::columns_overlap(in, out, rows)) return PHASEFIT_OVERLAP;
  if (!has_instruction_set()) return PHASEFIT_INVALID_ISA;
  const std::size_t failed =
      runtime::fit_batch(family, in, out, rows, settings->options, settings->threads);
  return failed < rows ? int{status[failed]} : PHASEFIT_OK;
}

template <class T, class Out>
int fit_ec_rows(const runtime::Triples<T>& in, std::size_t rows, const phasefit_options* options,
                const Out* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  return fit_columns(detail::ECFamily(), in, rows, options, out->status, out->n, out->p,
                     out->lambda_y, out->lambda_x1, out->lambda_x2, out->p_x);
}

template <class T, class Out>
int fit_aph_rows(const runtime::Triples<T>& in, std::size_t rows, const phasefit_options* options,
                 const Out* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  return fit_columns(detail::APHFamily(), in, rows, options, out->status, out->n, out->p,
                     out->erlang_rate, out->exponential_rate, out->erlang_first);
}

template <class T, class Out>
int fit_erlangs_rows(const runtime::Triples<T>& in, std::size_t rows, std::int32_t order,
                     const phasefit_options* options, const Out* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  return fit_columns(detail::ErlangsFamily{order}, in, rows, options, out->status, out->order,
                     out->p, out->fast_rate, out->slow_rate);
}

}  // namespace
}  // namespace phasefit::c

using namespace phasefit;

const char* phasefit_instruction_set() noexcept {
  // The names are literals, so they end in a null.
  return c::has_instruction_set() ? name(runtime::active_instruction_set()).data() : nullptr;
}

int phasefit_fit_many(const double* mu1, const double* mu2, const double* mu3, size_t rows,
                      const phasefit_options* options, const phasefit_ec_columns* out) noexcept {
  return c::fit_ec_rows<double>({mu1, mu2, mu3}, rows, options, out);
}

int phasefit_fit_many_f32(const float* mu1, const float* mu2, const float* mu3, size_t rows,
                          const phasefit_options* options,
                          const phasefit_ec_columns_f32* out) noexcept {
  return c::fit_ec_rows<float>({mu1, mu2, mu3}, rows, options, out);
}

int phasefit_fit_aph_many(const double* mu1, const double* mu2, const double* mu3, size_t rows,
                          const phasefit_options* options,
                          const phasefit_aph_columns* out) noexcept {
  return c::fit_aph_rows<double>({mu1, mu2, mu3}, rows, options, out);
}

int phasefit_fit_aph_many_f32(const float* mu1, const float* mu2, const float* mu3, size_t rows,
                              const phasefit_options* options,
                              const phasefit_aph_columns_f32* out) noexcept {
  return c::fit_aph_rows<float>({mu1, mu2, mu3}, rows, options, out);
}

int phasefit_fit_erlangs_many(const double* mu1, const double* mu2, const double* mu3, size_t rows,
                              int32_t order, const phasefit_options* options,
                              const phasefit_erlangs_columns* out) noexcept {
  return c::fit_erlangs_rows<double>({mu1, mu2, mu3}, rows, order, options, out);
}

int phasefit_fit_erlangs_many_f32(const float* mu1, const float* mu2, const float* mu3, size_t rows,
                                  int32_t order, const phasefit_options* options,
                                  const phasefit_erlangs_columns_f32* out) noexcept {
  return c::fit_erlangs_rows<float>({mu1, mu2, mu3}, rows, order, options, out);
}
