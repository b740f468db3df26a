// The cells of delimited text that has no quotes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>
#include <vector>

namespace phasefit::runtime {

struct Cell {
  std::uint32_t start, size;
};

// The first of two bytes from `next` on, or `end`. Long cells are searched eight bytes at a time.
inline const char* find_either(const char* next, const char* end, char one, char other) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto holds = [](std::uint64_t word, char byte) {
    word ^= ones * static_cast<unsigned char>(byte);
    return (word - ones) & ~word & ones << 7;
  };
  for (std::uint64_t word; end - next >= 8; next += 8) {
    std::memcpy(&word, next, 8);
    if ((holds(word, one) | holds(word, other)) != 0) break;
  }
  while (next != end && *next != one && *next != other) ++next;
  return next;
}

// Row by row, without the spaces and tabs around them; or nothing, if a row has not `width` cells.
// Every line ends in a line feed. An empty one is a row of empty cells.
inline std::optional<std::vector<Cell>> split_cells(std::string_view text, char delimiter,
                                                    std::size_t width) {
  std::vector<Cell> cells;
  cells.reserve(text.size() / 8);
  const auto is_padding = [](char c) { return c == ' ' || c == '\t'; };
  const char *const begin = text.data(), *const end = begin + text.size();
  for (const char* next = begin; next != end;) {
    if (*next == '\n') {
      cells.resize(cells.size() + width);
      ++next;
      continue;
    }
    for (std::size_t column = 1; column <= width; ++column) {
      const char *first = next, *last = find_either(next, end, delimiter, '\n');
      if (last == end || (*last == '\n') != (column == width)) return {};
      next = last + 1;
      while (first != last && is_padding(*first)) ++first;
      while (first != last && is_padding(last[-1])) --last;
      cells.push_back(
          {static_cast<std::uint32_t>(first - begin), static_cast<std::uint32_t>(last - first)});
    }
  }
  return cells;
}

// Lays the cells out as Arrow does: each column's text end to end, and a row of its offsets.
inline void gather_columns(std::string_view text, const std::vector<Cell>& cells, std::size_t width,
                           char* letters, std::int32_t* offsets) {
  for (std::size_t column = 0; column < width; ++column) {
    std::uint32_t size = 0;
    *offsets++ = 0;
    for (std::size_t i = column; i < cells.size(); i += width) {
      std::memcpy(letters + size, text.data() + cells[i].start, cells[i].size);
      size += cells[i].size;
      *offsets++ = static_cast<std::int32_t>(size);
    }
    letters += size;
  }
}

}  // namespace phasefit::runtime
