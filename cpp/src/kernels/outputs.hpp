// Writes a pipeline's results to columns, as early as it can and past the cache where that pays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

#include "kernels/blocks.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// Columns this long outgrow the cache, so their later rows may as well pass it by.
constexpr std::size_t rows_in_cache = 1 << 18;

// A vector of T leaves at once; other types wait until a block is complete.
template <class T, class... Stored>
class Outputs {
 public:
  Outputs(const std::tuple<Stored*...>& columns, std::size_t begin) noexcept
      : columns_(columns), streams_(can_stream && begin >= rows_in_cache) {
    for_each_column<true>([&](T* column, std::size_t) {
      streams_ = streams_ && reinterpret_cast<std::uintptr_t>(column + begin) % cache_line == 0;
    });
  }

  template <class Results>
  void take_vector(std::size_t row, const Results& results) const noexcept {
    if (can_stream && streams_) {
      for_each_column<true>([&](T* to, std::size_t i) { stream_vector(to + row, results[i]); });
    } else {
      for_each_column<true>([&](T* to, std::size_t i) {
        prefetch(to + row, bytes_ahead);
        store_vector(to + row, results[i]);
      });
    }
  }

  template <class Results>
  void take_block(std::size_t row, const Block<T, Results>& block) const noexcept {
    for_each_column<false>([&](auto* column, std::size_t i) {
      store(column, row, block, [i](auto& results) { return results[i]; });
    });
  }

  void finish() const noexcept {
    if (streams_) finish_streaming();
  }

 private:
  // Calls use(column, its place) on the columns of T, or else on the others.
  template <bool of_lanes, class Use>
  void for_each_column(const Use& use) const noexcept {
    std::size_t i = 0;
    const auto visit = [&](auto* column) {
      if constexpr (std::is_same_v<decltype(column), T*> == of_lanes) use(column, i);
      ++i;
    };
    std::apply([&](auto*... column) { (visit(column), ...); }, columns_);
  }

  std::tuple<Stored*...> columns_;
  bool streams_;
};

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
