// Runs a formula in steps (detail/numeric/steps.hpp) over columns, each step on another vector.
//
// A formula is a chain of divisions, and what waits for one of them fills the processor's queues
// and keeps the next vector out. Here every step finds operands that were begun a turn ago, so the
// divider is never idle, and loads and stores flow beside it.
#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>

#include "kernels/blocks.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// Output columns. A vector of T leaves at once; narrower types wait until a block fills a vector.
template <class T, class... Stored>
class Outputs {
 public:
  explicit Outputs(Stored*... columns) noexcept : columns_(columns...) {}

  template <class Results>
  void take_vector(std::size_t row, const Results& results) const noexcept {
    for_each_column([&](auto* column, std::size_t i) {
      if constexpr (std::is_same_v<decltype(column), T*>) store_vector(column + row, results[i]);
    });
  }

  template <class Results>
  void finish_block(std::size_t row, const Block<T, Results>& block) const noexcept {
    for_each_column([&](auto* column, std::size_t i) {
      if constexpr (std::is_same_v<decltype(column), T*>) {
        prefetch_ahead<T>(column + row);
      } else {
        store(column, row, block, [i](auto& results) { return results[i]; });
      }
    });
  }

 private:
  template <class Use>
  void for_each_column(const Use& use) const noexcept {
    std::size_t i = 0;
    std::apply([&](auto*... column) { (use(column, i++), ...); }, columns_);
  }

  std::tuple<Stored*...> columns_;
};

template <class T, class... Stored>
Outputs<T, Stored...> outputs(Stored*... columns) noexcept {
  return Outputs<T, Stored...>(columns...);
}

// Moves each work on to the next step, the oldest first. The last is overwritten.
template <std::size_t step = 1, class Steps, class Work, class... Later>
void pass_on(const Steps& steps, const Work& work, Later&... later) noexcept {
  if constexpr (sizeof...(later) > 0) {
    pass_on<step + 1>(steps, later...);
    std::get<step>(steps)(std::get<0>(std::tie(later...)) = work);
  }
}

inline constexpr auto ignore_block = [](std::size_t, const auto&) {};

// Takes the work enter(row) of each vector through two or more steps, and writes leave(work)[i] to
// column i. Then it calls after_block(its first row, what left). Returns the first row that it left.
//
// The call adds a work to `held` for each gap between two steps: in an array they would not stay in
// registers. While they fill, the first block is written in vain, and while they drain it is read
// in vain. Branches around that would cost more, so outputs must not overlap inputs, and the last
// call of after_block for a row must be the one that counts.
template <class T, class... Stored, class Enter, class Steps, class Leave,
          class AfterBlock = decltype(ignore_block), class... Work>
PHASEFIT_FLATTEN std::size_t run_pipeline(std::size_t begin, std::size_t end,
                                          const Outputs<T, Stored...> out, const Enter& enter,
                                          const Steps& steps, const Leave& leave,
                                          const AfterBlock& after_block = ignore_block,
                                          Work... held) noexcept {
  constexpr std::size_t gaps = std::tuple_size_v<Steps> - 1;
  if constexpr (sizeof...(held) < gaps) {
    return run_pipeline(begin, end, out, enter, steps, leave, after_block, held...,
                        decltype(enter(0)){});
  } else {
    constexpr std::size_t block = rows_per_block<T>, lag = gaps * width<T>;
    constexpr std::size_t lead = (lag + block - 1) / block * block;
    const std::size_t rows = (end - begin) / block * block;
    if (rows == 0) return begin;
    // An offset before the first row has wrapped around, and is as large as one after the last.
    const auto row_at = [&](std::size_t offset) { return begin + (offset < rows ? offset : 0); };
    auto& newest = std::get<0>(std::tie(held...));
    auto& oldest = std::get<gaps - 1>(std::tie(held...));
    for (std::size_t done = 0 - lead; done != rows; done += block) {
      const std::size_t row = row_at(done);
      const auto left = block_of<T>([&](std::size_t i) {
        auto work = oldest;
        std::get<gaps>(steps)(work);
        const auto results = leave(work);
        out.take_vector(row + i * width<T>, results);
        pass_on(steps, held...);
        std::get<0>(steps)(newest = enter(row_at(done + lag + i * width<T>)));
        return results;
      });
      out.finish_block(row, left);
      after_block(row, left);
    }
    return begin + rows;
  }
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
