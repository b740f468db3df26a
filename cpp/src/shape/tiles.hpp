// Small matrices as 4 x 4 tiles, whose products stay in registers on any processor.
#pragma once

#include <cstddef>

namespace phasefit::shape {

constexpr std::size_t side = 4;

struct alignas(16) Tile {
  double at[side][side]{};

  // Keeps products of two entries from being subnormal, and so slow.
  void flush() noexcept {
    for (auto& row : at) {
      for (double& entry : row) entry = entry < 1e-140 ? 0 : entry;
    }
  }
};

// The copies tell the compiler that writing `out` changes neither factor.
inline void add_product(Tile& out, const Tile& left, const Tile& right) noexcept {
  const Tile b = right;
  for (std::size_t i = 0; i < side; ++i) {
    const double a0 = left.at[i][0], a1 = left.at[i][1], a2 = left.at[i][2], a3 = left.at[i][3];
    for (std::size_t j = 0; j < side; ++j) {
      out.at[i][j] += (a0 * b.at[0][j] + a1 * b.at[1][j]) + (a2 * b.at[2][j] + a3 * b.at[3][j]);
    }
  }
}

// out += the sum over k < count of left[k] * right[k * stride].
inline void add_products(Tile& out, const Tile* left, const Tile* right, std::size_t stride,
                         std::size_t count) noexcept {
  for (std::size_t k = 0; k < count; ++k) add_product(out, left[k], right[k * stride]);
}

// Below, a square matrix is `tiles` rows of `tiles`, and four rows or columns are `tiles` long.

inline void add_rows_times_upper(Tile* out, const Tile* rows, const Tile* upper,
                                 std::size_t tiles) noexcept {
  for (std::size_t j = 0; j < tiles; ++j) add_products(out[j], rows, upper + j, tiles, j + 1);
}

inline void add_upper_times_columns(Tile* out, const Tile* upper, const Tile* columns,
                                    std::size_t tiles) noexcept {
  for (std::size_t i = 0; i < tiles; ++i) {
    add_products(out[i], upper + i * tiles + i, columns + i, 1, tiles - i);
  }
}

// Only the lower triangle of the product.
inline void add_columns_times_rows(Tile* lower, const Tile* columns, const Tile* rows,
                                   std::size_t tiles) noexcept {
  for (std::size_t i = 0; i < tiles; ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      add_products(lower[i * tiles + j], columns + i, rows + j, 1, 1);
  }
}

inline double& entry_of(Tile* matrix, std::size_t tiles, std::size_t i, std::size_t j) noexcept {
  return matrix[i / side * tiles + j / side].at[i % side][j % side];
}

}  // namespace phasefit::shape
