// Kernels work on blocks of rows, one stage of a formula at a time.
//
// A whole fit is one long chain of divisions, which the processor cannot overlap with the next
// row's. A stage over a block is short and independent enough to keep the dividers busy. The last,
// partial block is padded and takes the same path, so a row's result never depends on its position.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/vector.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

constexpr std::size_t rows_per_block = 64;
constexpr std::size_t cache_line = 64;

struct Rows {
  std::size_t first;
  std::size_t count;  // rows_per_block, except in the last block
};

// One Item (a vector, or a struct of vectors) for each vector of T in a block.
template <class T, class Item = Vector<T>>
struct Block {
  static constexpr std::size_t size = rows_per_block / width<T>;
  Item items[size];
};

template <class Work>
[[gnu::flatten]] void for_each_block(std::size_t begin, std::size_t end,
                                     const Work& work) noexcept {
  for (std::size_t first = begin; first < end; first += rows_per_block) {
    work(Rows{first, end - first < rows_per_block ? end - first : rows_per_block});
  }
}

// The block of stage(item, ...) over the items of `blocks`.
template <class Stage, class T, class... Items>
auto each(const Stage& stage, const Block<T, Items>&... blocks) noexcept {
  Block<T, decltype(stage(blocks.items[0]...))> results;
  for (std::size_t i = 0; i < results.size; ++i) results.items[i] = stage(blocks.items[i]...);
  return results;
}

template <class T>
Block<T> filled(T value) noexcept {
  Block<T> block;
  for (Vector<T>& item : block.items) item = Vector<T>(value);
  return block;
}

// Pads with copies of the block's first row.
template <class T, class Stored>
Block<T> load(const Stored* column, Rows rows) noexcept {
  const Stored* from = column + rows.first;
  T lanes[rows_per_block];
  if (rows.count == rows_per_block) {
    for (std::size_t i = 0; i < rows_per_block; ++i) lanes[i] = static_cast<T>(from[i]);
  } else {
    for (std::size_t i = 0; i < rows_per_block; ++i) {
      lanes[i] = static_cast<T>(from[i < rows.count ? i : 0]);
    }
  }
  Block<T> block;
  for (std::size_t i = 0; i < block.size; ++i) block.items[i] = load_vector(lanes + i * width<T>);
  return block;
}

// Writes the vector pick(item) of each item. Every lane must be representable as a Stored.
template <class Stored, class T, class Item, class Pick>
void store(Stored* column, Rows rows, const Block<T, Item>& block, const Pick& pick) noexcept {
  T lanes[rows_per_block];
  for (std::size_t i = 0; i < block.size; ++i) {
    store_vector(lanes + i * width<T>, pick(block.items[i]));
  }
  Stored* to = column + rows.first;
  if (rows.count == rows_per_block) {
    for (std::size_t i = 0; i < rows_per_block; ++i) to[i] = static_cast<Stored>(lanes[i]);
  } else {
    for (std::size_t i = 0; i < rows.count; ++i) to[i] = static_cast<Stored>(lanes[i]);
  }
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime

// Emits a job's kernel for this instruction set, in both types.
#define PHASEFIT_INSTANTIATE(Job)                                                 \
  template void Job<float>::run<target>(std::size_t, std::size_t) const noexcept; \
  template void Job<double>::run<target>(std::size_t, std::size_t) const noexcept;
