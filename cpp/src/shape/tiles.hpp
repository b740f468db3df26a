// Small matrices as 4 x 4 tiles, and their product as a job for the kernels.
#pragma once

#include <cstddef>

#include "runtime/instruction_set.hpp"

namespace phasefit::shape {

constexpr std::size_t side = 4;

struct alignas(32) Tile {
  double at[side][side];
};

// The tiles of a triangular matrix's other half are never read or written.
enum class Fill { full, upper, lower };

// A view of tiles in row-major order.
struct Tiles {
  Tile* data;
  std::size_t rows, columns;
  Fill fill = Fill::full;
};

// Every instruction set adds the terms in the same order, and so gives the same bits.
struct TileProduct {
  Tiles out, left, right;
  // Adds to `out` if not. A product that replaces has its entries below 1e-140 set to zero, which
  // keeps the next product from being subnormal, and so slow.
  bool replaces;

  template <runtime::InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

void multiply(const TileProduct& product) noexcept;

inline void set_product(Tiles out, Tiles left, Tiles right) noexcept {
  multiply({out, left, right, true});
}

inline void add_product(Tiles out, Tiles left, Tiles right) noexcept {
  multiply({out, left, right, false});
}

inline double& entry_of(Tiles matrix, std::size_t i, std::size_t j) noexcept {
  return matrix.data[i / side * matrix.columns + j / side].at[i % side][j % side];
}

}  // namespace phasefit::shape
