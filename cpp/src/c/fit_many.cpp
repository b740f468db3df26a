// Batches, on the same kernels as Python's.
#include <array>
#include <cstdint>
#include <exception>

#include "conversions.hpp"
#include "fit_batch.hpp"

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

struct Extent {
  template <class T>
  Extent(const T* column, std::size_t rows) noexcept
      : begin(reinterpret_cast<std::uintptr_t>(column)), end(begin + rows * sizeof(T)) {}

  bool overlaps(const Extent& other) const noexcept {
    return begin < other.end && other.begin < end;
  }

  std::uintptr_t begin, end;
};

// The three inputs come first, and may overlap each other.
template <class... Elements>
int check_columns(std::size_t rows, const Elements*... columns) noexcept {
  if (rows > 0 && ((columns == nullptr) || ...)) return PHASEFIT_NULL_POINTER;
  const std::array extents{Extent(columns, rows)...};
  for (std::size_t output = 3; output < extents.size(); ++output) {
    for (std::size_t other = 0; other < output; ++other) {
      if (extents[output].overlaps(extents[other])) return PHASEFIT_OVERLAP;
    }
  }
  return PHASEFIT_OK;
}

template <template <class> class Columns, class T, class... Outputs>
int fit_columns(const runtime::Triples<T>& in, std::size_t rows, const phasefit_options* options,
                Outputs*... outputs) noexcept {
  const auto settings = read_options(options);
  if (!settings) return PHASEFIT_INVALID_OPTIONS;
  if (const int fault = check_columns(rows, in.mean, in.second, in.third, outputs...)) return fault;
  if (!has_instruction_set()) return PHASEFIT_INVALID_ISA;
  const Columns<T> out{outputs...};
  const std::size_t failed =
      runtime::fit_batch(in, out, rows, settings->options, settings->threads);
  return failed < rows ? int{out.status[failed]} : PHASEFIT_OK;
}

template <class T, class Out>
int fit_ec_rows(const runtime::Triples<T>& in, std::size_t rows, const phasefit_options* options,
                const Out* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  return fit_columns<runtime::ECColumns>(in, rows, options, out->n, out->p, out->lambda_y,
                                         out->lambda_x1, out->lambda_x2, out->p_x, out->status);
}

template <class T, class Out>
int fit_aph_rows(const runtime::Triples<T>& in, std::size_t rows, const phasefit_options* options,
                 const Out* out) noexcept {
  if (out == nullptr) return PHASEFIT_NULL_POINTER;
  return fit_columns<runtime::APHColumns>(in, rows, options, out->n, out->p, out->erlang_rate,
                                          out->exponential_rate, out->erlang_first, out->status);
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
