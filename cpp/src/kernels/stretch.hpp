// Remembers which rows an ordinary path could not vouch for, so that it need not stop for them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/blocks.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// Some whole blocks of rows.
template <class T>
class Stretch {
  static constexpr std::size_t block = rows_per_block<T>;
  static constexpr std::uint64_t whole_block = ~std::uint64_t{0} >> (64 - block);

 public:
  static constexpr std::size_t most_blocks = 512;

  const std::size_t begin, end;

  // Up to that many blocks from the start of [first, last).
  Stretch(std::size_t first, std::size_t last, std::size_t blocks) noexcept
      : begin(first), end(first + std::min((last - first) / block, blocks) * block) {}

  // Notes the mask is_ordinary(item) of each item in the block at `row`.
  template <class Item, class IsOrdinary>
  void mark(std::size_t row, const Block<T, Item>& items, const IsOrdinary& is_ordinary) noexcept {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < items.size; ++i) {
      bits |= is_ordinary(items[i]).mask() << (i * width<T>);
    }
    ordinary_[(row - begin) / block] = bits;
  }

  // Calls redo(rows, count) on the other rows, up to a block at a time, and returns their number.
  template <class Redo>
  std::size_t redo_rare_rows(const Redo& redo) const noexcept {
    std::size_t rows[2 * block], waiting = 0, done = 0;
    for (std::size_t i = 0; i < (end - begin) / block; ++i) {
      if (ordinary_[i] == whole_block) continue;
      for (std::size_t bit = 0; bit < block; ++bit) {
        rows[waiting] = begin + i * block + bit;
        waiting += (~ordinary_[i] >> bit) & 1;
      }
      if (waiting < block) continue;
      waiting -= block;
      done += block;
      redo(rows + waiting, block);
    }
    if (waiting > 0) redo(rows, waiting);
    return done + waiting;
  }

 private:
  std::uint64_t ordinary_[most_blocks];  // a bit for each row
};

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime
