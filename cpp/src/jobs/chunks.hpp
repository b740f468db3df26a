// A column as Arrow holds it: in several chunks, each with a bitmap of the entries that are
// present.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace phasefit::runtime {

// The rows [begin, end) of a column. It is not empty.
struct Chunk {
  std::size_t begin, end;
  const void* values;           // from row `begin` on; a null has an arbitrary value
  const std::uint8_t* present;  // or nullptr, if there are no nulls
  std::size_t first_bit;        // that of row `begin`

  // A pointer that is indexed by the row of the whole column. It may lie before the array, hence
  // the integer arithmetic.
  template <class T>
  const T* by_row() const noexcept {
    return reinterpret_cast<const T*>(reinterpret_cast<std::uintptr_t>(values) - begin * sizeof(T));
  }

  // Calls visit(row) for each null among the rows [first, last) of the column.
  template <class Visit>
  void for_each_null(std::size_t first, std::size_t last, const Visit& visit) const {
    if (present == nullptr) return;
    const auto is_full = [this](std::size_t bit, auto word) {
      std::memcpy(&word, present + bit / 8, sizeof word);
      return word == static_cast<decltype(word)>(-1);
    };
    for (std::size_t row = first; row < last;) {
      const std::size_t bit = first_bit + (row - begin);
      if (last - row >= 64 && is_full(bit, std::uint64_t())) {
        row += 64 - bit % 8;
      } else if (is_full(bit, std::uint8_t())) {
        row += 8 - bit % 8;
      } else {
        if ((present[bit / 8] >> bit % 8 & 1) == 0) visit(row);
        ++row;
      }
    }
  }
};

using Chunks = std::vector<Chunk>;  // in order, from row 0 and without gaps

inline const Chunk& chunk_of(const Chunks& column, std::size_t row) noexcept {
  return *std::partition_point(column.begin(), column.end(),
                               [row](const Chunk& chunk) { return chunk.end <= row; });
}

}  // namespace phasefit::runtime
