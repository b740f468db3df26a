// The product of tiled matrices. A tile of the result stays in registers until it is complete.
#include "shape/tiles.hpp"

#include "kernels/vector.hpp"
#include "phasefit/detail/numeric/lanes.hpp"

namespace phasefit::shape {
namespace {

template <class T>
struct TileSum {
  using Vector = runtime::Vector<T>;
  static constexpr std::size_t width = runtime::width<T>, parts = side / width;
  Vector at[side][parts];

  template <class Visit>
  void for_each(const Visit& visit) noexcept {
    for (std::size_t i = 0; i < side; ++i) {
      for (std::size_t p = 0; p < parts; ++p) visit(at[i][p], i, p * width);
    }
  }

  void add_product(const Tile& left, const Tile& right) noexcept {
    for (std::size_t k = 0; k < side; ++k) {
      for_each([&](Vector& sum, std::size_t i, std::size_t j) {
        sum += Vector(left.at[i][k]) * runtime::load_vector(&right.at[k][j]);
      });
    }
  }
};

template <class T, bool replaces>
void multiply_rows(const TileProduct& product, std::size_t begin, std::size_t end) noexcept {
  using Vector = runtime::Vector<T>;
  const Tiles out = product.out, left = product.left, right = product.right;
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t last_column = out.fill == Fill::lower ? row + 1 : out.columns;
    for (std::size_t column = out.fill == Fill::upper ? row : 0; column < last_column; ++column) {
      std::size_t k = left.fill == Fill::upper ? row : 0;
      std::size_t last = left.fill == Fill::lower ? row + 1 : left.columns;
      if (right.fill == Fill::lower && k < column) k = column;
      if (right.fill == Fill::upper && last > column) last = column + 1;

      Tile& tile = out.data[row * out.columns + column];
      TileSum<T> sums;
      sums.for_each([](Vector& sum, std::size_t, std::size_t) { sum = Vector(0.0); });
      for (; k < last; ++k) {
        sums.add_product(left.data[row * left.columns + k], right.data[k * right.columns + column]);
      }
      sums.for_each([&](Vector& sum, std::size_t i, std::size_t j) {
        using detail::select;
        double* const entries = &tile.at[i][j];
        runtime::store_vector(entries, replaces ? select(sum < Vector(1e-140), Vector(0.0), sum)
                                                : sum + runtime::load_vector(entries));
      });
    }
  }
}

template <class T>
std::size_t multiply_if_narrow(const TileProduct& product, std::size_t begin, std::size_t end) {
  if constexpr (runtime::width<T> <= side) {
    (product.replaces ? multiply_rows<T, true> : multiply_rows<T, false>)(product, begin, end);
  }
  return runtime::width<T> <= side ? end : begin;
}

}  // namespace

template <runtime::InstructionSet>
std::size_t TileProduct::run(std::size_t begin, std::size_t end) const noexcept {
  return multiply_if_narrow<double>(*this, begin, end);
}

template std::size_t TileProduct::run<runtime::target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::shape
