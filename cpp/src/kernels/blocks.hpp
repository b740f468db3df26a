// Kernels work on blocks of a few vectors.
//
// Closed formulas run in a pipeline (pipeline.hpp). Those with loops of their own take a block
// through one step at a time, which is short and independent enough for the processor to overlap
// its vectors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "kernels/vector.hpp"
#include "phasefit/detail/numeric/elementary.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// With more, a block's results outgrow the registers and its stores the store queue.
constexpr std::size_t vectors_per_block = target == InstructionSet::portable ? 1 : 4;

template <class T>
constexpr std::size_t rows_per_block = vectors_per_block * width<T>;

constexpr std::size_t bytes_ahead = 1024;  // of prefetching

// One Item (a vector, or a struct of vectors) for each vector of T in a block.
template <class T, class Item = Vector<T>>
struct Block {
  static constexpr std::size_t size = vectors_per_block;
  using Number = T;

  Item items[size];

  const Item& operator[](std::size_t i) const noexcept { return items[i]; }
};

template <class Block>
using NumberOf = typename std::decay_t<Block>::Number;

// Calls work(row) for the first row of each whole block, and returns the first row after them.
template <class T, class Work>
PHASEFIT_FLATTEN std::size_t for_each_block(std::size_t row, std::size_t end, Work work) noexcept {
  for (; end - row >= rows_per_block<T>; row += rows_per_block<T>) work(row);
  return row;
}

// The block of item(0), item(1), ..., written out so that no array is left in memory.
template <class T, class Make, std::size_t... i>
auto block_of(const Make& item, std::index_sequence<i...>) noexcept {
  return Block<T, decltype(item(0))>{{item(i)...}};
}

template <class T, class Make>
auto block_of(const Make& item) noexcept {
  return block_of<T>(item, std::make_index_sequence<vectors_per_block>());
}

// The block of step(item, ...) over the items of the blocks.
inline constexpr auto each = [](const auto& step, const auto& first, const auto&... others) {
  Block<NumberOf<decltype(first)>, decltype(step(first[0], others[0]...))> made;
  PHASEFIT_UNROLL(1)
  for (std::size_t i = 0; i < made.size; ++i) made.items[i] = step(first[i], others[i]...);
  return made;
};

// Asks for the lines that a later block of this column will read or write.
template <class T, class Stored>
void prefetch_ahead(const Stored* block) noexcept {
  for (std::size_t line = 0; line < rows_per_block<T> * sizeof(Stored); line += cache_line) {
    prefetch(block, bytes_ahead + line);
  }
}

// A count from 0 to 1/epsilon is the low bits of its sum with 1/epsilon. Unlike a cast this is
// defined for any number, so a kernel may store a block before it knows that the block is right.
template <class T>
std::int32_t as_count(T count) noexcept {
  using Word = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  constexpr T shift = 1 / std::numeric_limits<T>::epsilon();
  return static_cast<std::int32_t>(detail::bitwise_cast<Word>(count + shift) -
                                   detail::bitwise_cast<Word>(shift));
}

template <class T, class From, class To>
void convert(const From* from, To* to) noexcept {
  PHASEFIT_UNROLL(1)  // or GCC unrolls it first, and then converts a lane at a time
  for (std::size_t i = 0; i < rows_per_block<T>; ++i) {
    if constexpr (std::is_same_v<To, std::int32_t>) {
      to[i] = as_count(from[i]);
    } else {
      to[i] = static_cast<To>(from[i]);
    }
  }
}

// The vector of an input column that starts at `row`.
template <class T, class Stored>
Vector<T> fetch(const Stored* column, std::size_t row) noexcept {
  prefetch(column + row, bytes_ahead);
  if constexpr (std::is_same_v<T, Stored>) {
    return load_vector(column + row);
  } else {
    T lanes[width<T>];
    for (std::size_t i = 0; i < width<T>; ++i) lanes[i] = static_cast<T>(column[row + i]);
    return load_vector(lanes);
  }
}

// The block of an input column that starts at `row`.
template <class T, class Stored>
Block<T> load(const Stored* column, std::size_t row) noexcept {
  prefetch_ahead<T>(column + row);
  if constexpr (std::is_same_v<T, Stored>) {
    return block_of<T>([&](std::size_t i) { return load_vector(column + row + i * width<T>); });
  } else {
    T lanes[rows_per_block<T>];
    convert<T>(column + row, lanes);
    return block_of<T>([&](std::size_t i) { return load_vector(lanes + i * width<T>); });
  }
}

// Writes the vector pick(item) of each item. Every lane must be representable as a Stored, except
// that an int32 is a count.
template <class Stored, class T, class Item, class Pick>
void store(Stored* column, std::size_t row, const Block<T, Item>& block,
           const Pick& pick) noexcept {
  constexpr bool converts = !std::is_same_v<T, Stored>;
  prefetch_ahead<T>(column + row);
  T lanes[rows_per_block<T>], *to = lanes;
  if constexpr (!converts) to = column + row;
  PHASEFIT_UNROLL(4)
  for (std::size_t i = 0; i < block.size; ++i) store_vector(to + i * width<T>, pick(block[i]));
  if constexpr (converts) convert<T>(lanes, column + row);
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime

// Emits a job's kernel for this instruction set, in both types.
#define PHASEFIT_INSTANTIATE(Job)                                                        \
  template std::size_t Job<float>::run<target>(std::size_t, std::size_t) const noexcept; \
  template std::size_t Job<double>::run<target>(std::size_t, std::size_t) const noexcept;
