// The fits, over blocks of vectors.
//
// Rows first take the ordinary path: the same formulas, less all that only a border or a failure
// needs. Those that turn out to need more are gathered for the careful path, which would give the
// others the same bits.
#include "jobs/fit_batch.hpp"
#include "kernels/pipeline.hpp"
#include "kernels/stretch.hpp"
#include "phasefit/detail/fitting/fit_row.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// `run_pipeline` from the job's triples to its fields and statuses.
template <class Work, class Family, class T, class... Rest>
std::size_t run_fits(const FitJob<Family, T>& job, std::size_t begin, std::size_t end,
                     const Rest&... rest) noexcept {
  const auto enter = [&job](std::size_t row) {
    Work work{};
    work.mean = fetch<T>(job.in.mean, row);
    work.second = fetch<T>(job.in.second, row);
    work.third = fetch<T>(job.in.third, row);
    return work;
  };
  return with_field_indices<Family>([&](auto... i) {
    const std::tuple out{job.out.template field<i>()..., job.out.status};
    return run_pipeline<T>(begin, end, out, enter, rest...);
  });
}

template <class V, std::size_t count>
std::array<V, count + 1> with_status(std::array<V, count> fields, V status) noexcept {
  return std::apply([&](auto... field) { return std::array{field..., status}; }, fields);
}

template <class Family, class T>
PHASEFIT_FLATTEN PHASEFIT_NOINLINE std::size_t fit_careful_blocks(const FitJob<Family, T> job,
                                                                  std::size_t begin,
                                                                  std::size_t end) noexcept {
  using V = Vector<T>;
  const auto leave = [&job](const auto& work) {
    auto verdict = verdict_on(work, job.rules);
    return with_status(verdict.fields, verdict.status);
  };
  return run_fits<CarefulWork<Family, V>>(job, begin, end, careful_steps<V>(job.family, job.rules),
                                          leave);
}

// Gives up to a block of scattered rows to the careful path.
template <class Family, class T>
PHASEFIT_FLATTEN void fit_gathered(const FitJob<Family, T>& job, const std::size_t* rows,
                                   std::size_t count) noexcept {
  constexpr std::size_t block = rows_per_block<T>;
  T mean[block], second[block], third[block];
  for (std::size_t place = 0; place < block; ++place) {
    const std::size_t row = rows[place < count ? place : 0];
    mean[place] = job.in.mean[row];
    second[place] = job.in.second[row];
    third[place] = job.in.third[row];
  }
  with_field_indices<Family>([&](auto... i) {
    std::tuple<std::array<Stored<Family, T, i>, block>...> fields;
    std::uint8_t status[block];
    const FitColumns<Family, T> found{{std::get<i>(fields).data()...}, status};
    fit_careful_blocks<Family, T>({job.family, {mean, second, third}, found, job.rules}, 0, block);
    for (std::size_t place = 0; place < count; ++place) {
      ((job.out.template field<i>()[rows[place]] = std::get<i>(fields)[place]), ...);
      job.out.status[rows[place]] = status[place];
    }
  });
}

template <class Family, class V>
struct OrdinaryWork : Family::template Work<V, Never> {
  V mean, second, third;
  Quotients<V> quotients;
  Mask<V> ordinary;
};

template <class Family, class V>
struct OrdinaryResults : std::array<V, field_count<Family> + 1> {
  Mask<V> ordinary;
};

// Given a form, it takes that form and the default method as constants.
template <Form... form, class Family, class T>
PHASEFIT_FLATTEN PHASEFIT_NOINLINE void fit_ordinary_blocks(const FitJob<Family, T> job,
                                                            Stretch<T>& stretch) noexcept {
  using V = Vector<T>;
  Rules<T> rules = job.rules;
  ((rules.form = form, rules.method = Method::improved), ...);
  const auto divide = [&](auto& work) {
    work.quotients = quotients_of(work.mean, work.second, work.third, rules.form);
  };
  const auto place = [&](auto& work) {
    work.shape = shape_of(work.quotients, rules);
    work.place = locate_ordinary(work.shape);
    work.ordinary = is_off_gamma_line(work.shape);
  };
  auto steps = std::apply(
      [&](const auto& start, const auto&... rest) {
        const auto check_and_start = [&rules, start](auto& work) {
          work.ordinary =
              work.ordinary && is_off_borders(work.place.k, work.shape.grain, rules.tolerance);
          start(work);
        };
        return std::tuple{divide, place, check_and_start, rest...};
      },
      job.family.template steps<V>(rules));
  const auto mark = [&](std::size_t row, const auto& block) {
    stretch.mark(row, block, [](auto& results) { return results.ordinary; });
  };
  const auto leave = [&](const auto& work) {
    return OrdinaryResults<Family, V>{with_status(work.law.fields(), code<V>(Status::ok)),
                                      work.ordinary && is_sound(work.law, Never(), rules)};
  };
  run_fits<OrdinaryWork<Family, V>>(job, stretch.begin, stretch.end, steps, leave, mark);
}

// The commonest options get loops of their own. Without a method to choose, or on processors too
// old for AVX2, those gain too little for their compiling.
template <class Family, class T>
void fit_ordinary(const FitJob<Family, T>& job, Stretch<T>& stretch) noexcept {
  if constexpr (Family::has_methods && target != InstructionSet::sse2) {
    const Form form = job.rules.form;
    if (job.rules.method == Method::improved) {
      if (form == Form::raw) return fit_ordinary_blocks<Form::raw>(job, stretch);
      if (form == Form::stats) return fit_ordinary_blocks<Form::stats>(job, stretch);
      if constexpr (std::is_same_v<T, double>) {
        if (form == shape_form) return fit_ordinary_blocks<shape_form>(job, stretch);
      }
    }
  }
  fit_ordinary_blocks(job, stretch);
}

}  // namespace

template <class Family, class T>
template <InstructionSet>
std::size_t FitJob<Family, T>::run(std::size_t row, std::size_t end) const noexcept {
  if constexpr (target != InstructionSet::portable) {  // scalar code skips the rare work by itself
    // A short first stretch shows whether the ordinary path pays, as it does until 5% are rare.
    for (std::size_t blocks = 8; end - row >= rows_per_block<T>; blocks = Stretch<T>::most_blocks) {
      Stretch<T> stretch(row, end, blocks);
      fit_ordinary(*this, stretch);
      const std::size_t rare = stretch.redo_rare_rows(
          [this](const std::size_t* rows, std::size_t count) { fit_gathered(*this, rows, count); });
      row = stretch.end;
      if (20 * rare > row - stretch.begin) break;
    }
  }
  return fit_careful_blocks(*this, row, end);
}

#define PHASEFIT_EMIT(Family, T) \
  template std::size_t FitJob<Family, T>::run<target>(std::size_t, std::size_t) const noexcept;
PHASEFIT_FOR_EACH_FIT(PHASEFIT_EMIT)

}  // namespace phasefit::runtime
