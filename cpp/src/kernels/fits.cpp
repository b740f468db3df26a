// The fits, a stage at a time over blocks of vectors.
//
// A block first takes the ordinary path: the same formulas, less all that only a border or a
// failure needs. If a row turns out to need more, the block takes the careful path, which gives
// its other rows the same bits.
#include "fit_batch.hpp"
#include "kernels/blocks.hpp"
#include "phasefit/detail/fitting/fit_row.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

template <class Family, class T, class Verdicts>
void store_verdicts(const FitColumns<Family, T>& out, std::size_t row,
                    const Verdicts& verdicts) noexcept {
  with_field_indices<Family>([&](auto... i) {
    (store(out.template field<i>(), row, verdicts,
           [index = i](auto& verdict) { return verdict.fields[index]; }),
     ...);
  });
  store(out.status, row, verdicts, [](auto& verdict) { return verdict.status; });
}

// Returns whether every row was ordinary, and so has been written right. One test at the end costs
// less than an early exit, and each check is folded in where its operands are still in registers.
template <class Family, class T>
bool fit_ordinary_block(const FitJob<Family, T>& job, std::size_t row,
                        const Rules<T>& rules) noexcept {
  using V = Vector<T>;
  Mask<V> ordinary(true);
  const auto shapes = each_unrolled(
      [&](auto&... moments) {
        const auto shape = read_shape(moments..., rules);
        ordinary = ordinary && is_off_gamma_line(shape);
        return shape;
      },
      load<T>(job.in.mean, row), load<T>(job.in.second, row), load<T>(job.in.third, row));
  const auto places = each_unrolled([&](auto& shape) { return locate_ordinary(shape); }, shapes);
  each_unrolled(
      [&](auto& shape, auto& place) {
        return ordinary = ordinary && is_off_borders(place.k, shape.grain, rules.tolerance);
      },
      shapes, places);
  const auto laws = job.family.template solve<V>(each_unrolled, shapes, places, rules);
  const auto passed = [&](auto& law) {
    ordinary = ordinary && is_sound(law, Never(), rules);
    return Verdict<Family, V>{law.fields(), code<V>(Status::ok)};
  };
  store_verdicts(job.out, row, each_unrolled(passed, laws));
  return all(ordinary);
}

template <class Family, class T>
PHASEFIT_NOINLINE std::size_t fit_careful_blocks(const FitJob<Family, T>& job, std::size_t begin,
                                                 std::size_t end) noexcept {
  return for_each_block<T>(begin, end, [job](std::size_t row) {
    store_verdicts(job.out, row,
                   fit_carefully<Vector<T>>(job.family, each, load<T>(job.in.mean, row),
                                            load<T>(job.in.second, row), load<T>(job.in.third, row),
                                            job.rules));
  });
}

// Returns the first row of a block that is not ordinary, or of what is too short for a block.
// Given a form, it takes that form and the default method as constants.
template <Form... form, class Family, class T>
PHASEFIT_FLATTEN PHASEFIT_NOINLINE std::size_t fit_ordinary_blocks(const FitJob<Family, T> job,
                                                                   std::size_t row,
                                                                   std::size_t end) noexcept {
  Rules<T> rules = job.rules;
  ((rules.form = form, rules.method = Method::improved), ...);
  while (end - row >= rows_per_block<T> && fit_ordinary_block(job, row, rules))
    row += rows_per_block<T>;
  return row;
}

// The commonest options get loops of their own, except on processors too old for AVX2.
template <class Family, class T>
std::size_t fit_until_rare(const FitJob<Family, T>& job, std::size_t row,
                           std::size_t end) noexcept {
  if constexpr (target != InstructionSet::sse2) {
    const Form form = job.rules.form;
    if (!Family::has_methods || job.rules.method == Method::improved) {
      if (form == Form::raw) return fit_ordinary_blocks<Form::raw>(job, row, end);
      if (form == Form::stats) return fit_ordinary_blocks<Form::stats>(job, row, end);
      if constexpr (std::is_same_v<T, double>) {
        if (form == shape_form) return fit_ordinary_blocks<shape_form>(job, row, end);
      }
    }
  }
  return fit_ordinary_blocks(job, row, end);
}

}  // namespace

template <class Family, class T>
template <InstructionSet>
std::size_t FitJob<Family, T>::run(std::size_t row, std::size_t end) const noexcept {
  if constexpr (target == InstructionSet::portable) {  // scalar code skips the rare work by itself
    return fit_careful_blocks(*this, row, end);
  } else {
    constexpr std::size_t longest_stretch = 64 * rows_per_block<T>;
    // Where rare rows are common, the careful stretches grow, so that few attempts are wasted.
    for (std::size_t stretch = rows_per_block<T>; end - row >= rows_per_block<T>;) {
      const std::size_t rare = fit_until_rare(*this, row, end);
      stretch = rare > row ? rows_per_block<T> : stretch < longest_stretch ? 2 * stretch : stretch;
      row = fit_careful_blocks(*this, rare, end - rare < stretch ? end : rare + stretch);
    }
    return row;
  }
}

#define PHASEFIT_EMIT(Family, T) \
  template std::size_t FitJob<Family, T>::run<target>(std::size_t, std::size_t) const noexcept;
PHASEFIT_FOR_EACH_FIT(PHASEFIT_EMIT)

}  // namespace phasefit::runtime
