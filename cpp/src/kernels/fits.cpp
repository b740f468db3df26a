// The fits, a stage at a time over blocks of vectors.
//
// A block first takes the ordinary path: the same formulas, less all that only a border or a
// failure needs. If a row turns out to need more, the block takes the careful path, which gives
// its other rows the same bits.
#include "fit_batch.hpp"
#include "kernels/pipeline.hpp"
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

template <class Family, class V>
struct OrdinaryWork : Family::template Work<V, Never> {
  V mean, second, third;
  Quotients<V> quotients;
  Mask<V> ordinary;
};

template <class V, std::size_t columns>
struct OrdinaryResults : std::array<V, columns> {
  Mask<V> ordinary;
};

// The first rows of the blocks that are left to the careful path.
struct RareBlocks {
  static constexpr std::size_t most = 16;

  std::size_t rows[most];
  std::size_t count = 0;
};

// Stops when `rare` is full, and returns the first row that it has not reached.
// Given a form, it takes that form and the default method as constants.
template <Form... form, class Family, class T>
PHASEFIT_FLATTEN PHASEFIT_NOINLINE std::size_t fit_ordinary_blocks(const FitJob<Family, T> job,
                                                                   std::size_t begin,
                                                                   std::size_t end,
                                                                   RareBlocks& rare) noexcept {
  using V = Vector<T>;
  Rules<T> rules = job.rules;
  ((rules.form = form, rules.method = Method::improved), ...);
  const auto enter = [&](std::size_t row) {
    OrdinaryWork<Family, V> work{};
    work.mean = fetch<T>(job.in.mean, row);
    work.second = fetch<T>(job.in.second, row);
    work.third = fetch<T>(job.in.third, row);
    return work;
  };
  const auto divide = [&](auto& work) {
    work.quotients = quotients_of(work.mean, work.second, work.third, rules.form);
  };
  const auto place = [&](auto& work) {
    work.shape = shape_of(work.quotients, rules);
    work.place = locate_ordinary(work.shape);
    work.ordinary = is_off_gamma_line(work.shape);
  };
  const auto check = [&](auto& work) {
    work.ordinary =
        work.ordinary && is_off_borders(work.place.k, work.shape.grain, rules.tolerance);
  };
  const auto solve = job.family.template steps<V>(rules);
  const auto steps = std::apply(
      [&](const auto& first, const auto&... rest) {
        return std::tuple{divide, place,
                          [&](auto& work) {
                            check(work);
                            first(work);
                          },
                          rest...};
      },
      solve);
  const auto note_if_rare = [&](std::size_t row, const auto& block, bool real) {
    Mask<V> ordinary(true);
    for (const auto& results : block.items) ordinary = ordinary && results.ordinary;
    rare.rows[rare.count] = row;
    return (rare.count += !all(ordinary) & real) < rare.most;
  };
  return with_field_indices<Family>([&](auto... i) {
    const auto leave = [&](const auto& work) {
      const auto fields = work.law.fields();
      return OrdinaryResults<V, sizeof...(i) + 1>{
          {{fields[i]..., code<V>(Status::ok)}},
          work.ordinary && is_sound(work.law, Never(), rules)};
    };
    const auto out = outputs<T>(job.out.template field<i>()..., job.out.status);
    return run_pipeline(begin, end, out, enter, steps, leave, note_if_rare);
  });
}

template <class Family, class T>
PHASEFIT_NOINLINE std::size_t fit_careful_blocks(const FitJob<Family, T>& job, std::size_t begin,
                                                 std::size_t end) noexcept {
  using V = Vector<T>;
  return for_each_block<T>(begin, end, [job](std::size_t row) {
    Block<T, CarefulWork<Family, V>> block;
    for (std::size_t i = 0; i < block.size; ++i) {
      block.items[i].mean = fetch<T>(job.in.mean, row + i * width<T>);
      block.items[i].second = fetch<T>(job.in.second, row + i * width<T>);
      block.items[i].third = fetch<T>(job.in.third, row + i * width<T>);
    }
    std::apply(
        [&](const auto&... step) {
          const auto take = [&](const auto& one) {
            PHASEFIT_UNROLL(1)
            for (auto& work : block.items) one(work);
          };
          (take(step), ...);
        },
        careful_steps<V>(job.family, job.rules));
    store_verdicts(job.out, row, each_unrolled([](auto& work) { return work.verdict; }, block));
  });
}

// The commonest options get loops of their own, except on processors too old for AVX2.
template <class Family, class T>
std::size_t fit_ordinary(const FitJob<Family, T>& job, std::size_t row, std::size_t end,
                         RareBlocks& rare) noexcept {
  if constexpr (target != InstructionSet::sse2) {
    const Form form = job.rules.form;
    if (!Family::has_methods || job.rules.method == Method::improved) {
      if (form == Form::raw) return fit_ordinary_blocks<Form::raw>(job, row, end, rare);
      if (form == Form::stats) return fit_ordinary_blocks<Form::stats>(job, row, end, rare);
      if constexpr (std::is_same_v<T, double>) {
        if (form == shape_form) return fit_ordinary_blocks<shape_form>(job, row, end, rare);
      }
    }
  }
  return fit_ordinary_blocks(job, row, end, rare);
}

}  // namespace

template <class Family, class T>
template <InstructionSet>
std::size_t FitJob<Family, T>::run(std::size_t row, std::size_t end) const noexcept {
  if constexpr (target == InstructionSet::portable) {  // scalar code skips the rare work by itself
    return fit_careful_blocks(*this, row, end);
  } else {
    constexpr std::size_t block = rows_per_block<T>, careful_stretch = 512 * block;
    while (end - row >= block) {
      RareBlocks rare;
      const std::size_t first = row;
      row = fit_ordinary(*this, first, end, rare);
      for (std::size_t i = 0; i < rare.count; ++i) {
        fit_careful_blocks(*this, rare.rows[i], rare.rows[i] + block);
      }
      // The ordinary path costs half as much, so it no longer pays where half the blocks are rare.
      if (2 * rare.count * block > row - first) {
        row = fit_careful_blocks(*this, row,
                                 end - row < careful_stretch ? end : row + careful_stretch);
      }
    }
    return row;
  }
}

#define PHASEFIT_EMIT(Family, T) \
  template std::size_t FitJob<Family, T>::run<target>(std::size_t, std::size_t) const noexcept;
PHASEFIT_FOR_EACH_FIT(PHASEFIT_EMIT)

}  // namespace phasefit::runtime
