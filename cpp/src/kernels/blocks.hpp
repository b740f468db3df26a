// Kernels work on blocks of rows, one stage of a formula at a time.
//
// A whole fit is one long chain of divisions, which the processor cannot overlap with the next
// row's. A stage over a block is short and independent enough to keep the dividers busy. The last,
// partial block is padded and takes the same path, so a row's result never depends on its position.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "kernels/vector.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

// Larger blocks spill from the first-level cache; smaller ones write memory in too short bursts.
template <class T>
constexpr std::size_t rows_per_block = 512 / sizeof(T);

constexpr std::size_t cache_line = 64;
constexpr std::size_t blocks_ahead = 4;  // of prefetching
constexpr std::size_t rows_in_cache = 1 << 18;

struct Rows {
  std::size_t first;
  std::size_t count;  // rows_per_block, except in the last
};

// One Item (a vector, or a struct of vectors) for each vector of T in a block.
template <class T, class Item = Vector<T>>
struct Block {
  static constexpr std::size_t size = rows_per_block<T> / width<T>;
  using Number = T;

  Item items[size];

  const Item& operator[](std::size_t i) const noexcept { return items[i]; }
};

template <class T, class Work>
[[gnu::flatten]] void for_each_block(std::size_t begin, std::size_t end,
                                     const Work& work) noexcept {
  for (std::size_t first = begin; first < end; first += rows_per_block<T>) {
    work(Rows{first, end - first < rows_per_block<T> ? end - first : rows_per_block<T>});
  }
  finish_streaming();
}

// The block of stage(item, ...) over the items of `blocks`.
template <class Stage, class First, class... Others>
auto each(const Stage& stage, const First& first, const Others&... others) noexcept {
  const auto item = [&](std::size_t i) { return stage(first[i], others[i]...); };
  Block<typename First::Number, decltype(item(0))> results;
  for (std::size_t i = 0; i < results.size; ++i) results.items[i] = item(i);
  return results;
}

// A block of an input column, read in place unless it must be converted or padded. Padding
// repeats the block's first row.
template <class T>
class Loaded {
 public:
  static constexpr std::size_t size = Block<T>::size;
  using Number = T;

  template <class Stored>
  Loaded(const Stored* column, Rows rows) noexcept {
    const Stored* from = column + rows.first;
    for (std::size_t line = 0; line < rows_per_block<T> * sizeof(Stored); line += cache_line) {
      prefetch(from, blocks_ahead * rows_per_block<T> * sizeof(Stored) + line);
    }
    if (rows.count < rows_per_block<T>) {
      for (std::size_t i = 0; i < rows_per_block<T>; ++i) {
        copy_[i] = static_cast<T>(from[i < rows.count ? i : 0]);
      }
    } else if constexpr (std::is_same_v<T, Stored>) {
      lanes_ = from;
    } else {
      for (std::size_t i = 0; i < rows_per_block<T>; ++i) copy_[i] = static_cast<T>(from[i]);
    }
  }

  explicit Loaded(T every) noexcept {
    for (T& lane : copy_) lane = every;
  }

  Loaded(const Loaded&) = delete;

  Vector<T> operator[](std::size_t i) const noexcept {
    return load_vector<T>(lanes_ + i * width<T>);
  }

 private:
  T copy_[rows_per_block<T>];
  const T* lanes_ = copy_;
};

template <class T, class Stored>
Loaded<T> load(const Stored* column, Rows rows) noexcept {
  return Loaded<T>(column, rows);
}

// Writes `count` vectors, past the cache if the output is too large to stay there anyway.
template <class T, std::size_t count, class Next>
void write_vectors(void* to, Rows rows, const Next& next) noexcept {
  auto* bytes = static_cast<char*>(to);
  if (rows.first >= rows_in_cache && reinterpret_cast<std::uintptr_t>(to) % cache_line == 0) {
#pragma GCC unroll 32
    for (std::size_t i = 0; i < count; ++i) stream_vector(bytes + i * sizeof(Vector<T>), next(i));
  } else {
#pragma GCC unroll 32
    for (std::size_t i = 0; i < count; ++i) store_vector(bytes + i * sizeof(Vector<T>), next(i));
  }
}

// Writes the vector pick(item) of each item. Every lane must be representable as a Stored.
template <class Stored, class T, class Item, class Pick>
void store(Stored* column, Rows rows, const Block<T, Item>& block, const Pick& pick) noexcept {
  const auto picked = [&](std::size_t i) -> Vector<T> { return pick(block.items[i]); };
  Stored* to = column + rows.first;
  const bool whole = rows.count == rows_per_block<T>;
  if (whole && std::is_same_v<T, Stored>) return write_vectors<T, Block<T>::size>(to, rows, picked);

  T lanes[rows_per_block<T>];
  for (std::size_t i = 0; i < block.size; ++i) store_vector(lanes + i * width<T>, picked(i));
  if (!whole) {
    for (std::size_t i = 0; i < rows.count; ++i) to[i] = static_cast<Stored>(lanes[i]);
  } else if constexpr (sizeof(Stored) == 1) {  // statuses are read again at once
    for (std::size_t i = 0; i < rows_per_block<T>; ++i) to[i] = static_cast<Stored>(lanes[i]);
  } else {
    Stored converted[rows_per_block<T>];
    for (std::size_t i = 0; i < rows_per_block<T>; ++i)
      converted[i] = static_cast<Stored>(lanes[i]);
    write_vectors<T, rows_per_block<T> * sizeof(Stored) / sizeof(Vector<T>)>(
        to, rows, [&](std::size_t i) {
          return load_vector<T>(reinterpret_cast<char*>(converted) + i * sizeof(Vector<T>));
        });
  }
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime

// Emits a job's kernel for this instruction set, in both types.
#define PHASEFIT_INSTANTIATE(Job)                                                 \
  template void Job<float>::run<target>(std::size_t, std::size_t) const noexcept; \
  template void Job<double>::run<target>(std::size_t, std::size_t) const noexcept;
