// Runs a formula in steps (detail/numeric/steps.hpp) over columns, each step on another vector.
//
// A formula is a chain of divisions, and what waits for one of them fills the processor's queues
// and keeps the next vector out. Here every step finds operands that were begun a turn ago, so the
// divider is never idle, and loads and stores flow beside it.
#pragma once

#include <cstddef>
#include <new>
#include <tuple>

#include "kernels/outputs.hpp"
#include "phasefit/detail/numeric/steps.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// Gives finish(work) of the oldest work, after its last step.
template <std::size_t step, class Steps, class Finish, class Work>
auto pass_on(const Steps& steps, const Finish& finish, const Work& oldest) noexcept {
  Work work = oldest;
  std::get<step>(steps)(work);
  return finish(work);
}

// Each of the others then moves into the next, and takes a step there.
template <std::size_t step, class Steps, class Finish, class Work, class... Later>
auto pass_on(const Steps& steps, const Finish& finish, const Work& work, Work& next,
             Later&... later) noexcept {
  auto results = pass_on<step + 1>(steps, finish, next, later...);
  // GCC assigns a struct that ends in padding as an array of bytes, which it then keeps in memory.
  std::get<step>(steps)(*new (&next) Work(work));
  return results;
}

// All steps become one for scalars, which the processor overlaps by itself, and where the compiler
// would really copy the works.
template <class Steps>
auto as_overlapped(const Steps& steps) noexcept {
  if constexpr (target != InstructionSet::portable && detail::splits_large_structs) {
    return steps;
  } else {
    return std::tuple{[&steps](auto& work) { detail::take_steps(steps, work); }};
  }
}

// It adds a work to `held` for each gap between two steps: in an array they would not stay in
// registers. Nor does GCC 12 keep a struct there if it is const.
template <class T, class Out, class Enter, class Steps, class Leave, class AfterBlock,
          class... Work>
void run_turns(std::size_t begin, std::size_t rows, const Out& out, const Enter& enter,
               const Steps& steps, const Leave& leave, const AfterBlock& after_block,
               Work... held) noexcept {
  constexpr std::size_t gaps = std::tuple_size_v<Steps> - 1;
  if constexpr (sizeof...(held) < gaps) {
    run_turns<T>(begin, rows, out, enter, steps, leave, after_block, held..., decltype(enter(0)){});
  } else {
    constexpr std::size_t block = rows_per_block<T>, lag = gaps * width<T>;
    constexpr std::size_t lead = (lag + block - 1) / block * block;
    // An offset before the first row has wrapped around, and is as large as one after the last.
    const auto row_at = [&](std::size_t offset) { return begin + (offset < rows ? offset : 0); };
    for (std::size_t done = 0 - lead; done != rows; done += block) {
      const std::size_t row = row_at(done);
      auto left = block_of<T>([&](std::size_t i) {
        const auto finish = [&](const auto& work) {
          auto results = leave(work);
          out.take_vector(row + i * width<T>, results);
          return results;
        };
        return pass_on<0>(steps, finish, enter(row_at(done + lag + i * width<T>)), held...);
      });
      out.take_block(row, left);
      after_block(row, left);
    }
  }
}

// A step that only gives a turn to divisions under way.
inline constexpr auto just_wait = [](const auto&) {};

inline constexpr auto ignore_block = [](std::size_t, const auto&) {};

// Takes the work enter(row) of each vector through the steps, writes leave(work)[i] to column i,
// and calls after_block(its first row, those results). Returns the first row after whole blocks.
//
// While the steps fill, the first block is written in vain, and while they drain it is read in
// vain. Branches around that would cost more. So no column may overlap an input, and of the calls
// of after_block for one row the last must count.
template <class T, class... Stored, class Enter, class Steps, class Leave,
          class AfterBlock = decltype(ignore_block)>
PHASEFIT_FLATTEN std::size_t run_pipeline(std::size_t begin, std::size_t end,
                                          const std::tuple<Stored*...>& columns, const Enter& enter,
                                          const Steps& steps, const Leave& leave,
                                          const AfterBlock& after_block = ignore_block) noexcept {
  const std::size_t rows = (end - begin) / rows_per_block<T> * rows_per_block<T>;
  if (rows == 0) return begin;
  Outputs<T, Stored...> out(columns, begin);
  run_turns<T>(begin, rows, out, enter, as_overlapped(steps), leave, after_block);
  out.finish();
  return begin + rows;
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
