// The transition matrices of a series over times that double, and the reverse of that computation.
//
// Rung k is exp((S + shift I) 2^k step), where the shift is the slowest rate. It takes the decay
// out of the far tail, so nothing underflows there and no vector needs rescaling.
//
// Adjoints are kept transposed. Then Z = X Y reverses as X' += Y Z' and Y' += Z' X.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <vector>

#include "shape/series.hpp"
#include "shape/short_step.hpp"
#include "shape/tiles.hpp"

namespace phasefit::shape {

// Sets `count` tiles to zero.
inline void reset(std::vector<Tile>& tiles, std::size_t count) {
  tiles.resize(count);
  std::memset(tiles.data(), 0, count * sizeof(Tile));
}

class Ladder {
 public:
  explicit Ladder(std::size_t phases) : tiles((phases + side - 1) / side), first_(phases) {}

  // No rate times `step` may exceed 1/4.
  void climb(const Vector& rates, double step, std::size_t rungs) {
    step_ = step;
    rungs_ = rungs;
    shift = *std::min_element(rates.begin(), rates.end());
    powers_.resize(rungs * tiles * tiles);
    first_.exponentiate(rates, shift, step, rung(0));
    for (std::size_t k = 1; k < rungs; ++k) {
      set_product(rung(k), rung(k - 1), rung(k - 1));
      step *= 2;
      if (k % 8 != 0) continue;  // squaring doubles the error of the diagonal, and only of that
      for (std::size_t i = 0; i < rates.size(); ++i) {
        const double exponent = (shift - rates[i]) * step;
        entry_of(rung(k), i, i) = exponent < -320 ? 0 : std::exp(exponent);
      }
    }
  }

  void clear_adjoints() { reset(adjoints_, powers_.size()); }

  // The derivatives by the rates, once the adjoints hold those by the rungs. The shift is constant.
  void reverse(Vector& by_rate) {
    for (std::size_t k = rungs_ - 1; k > 0; --k) {
      add_product(adjoint(k - 1), rung(k - 1), adjoint(k));
      add_product(adjoint(k - 1), adjoint(k), rung(k - 1));
    }
    first_.reverse(adjoint(0), by_rate);
    for (double& slope : by_rate) slope *= step_;
  }

  Tiles rung(std::size_t k) noexcept {
    return {&powers_[k * tiles * tiles], tiles, tiles, Fill::upper};
  }

  Tiles adjoint(std::size_t k) noexcept {
    return {&adjoints_[k * tiles * tiles], tiles, tiles, Fill::lower};
  }

  const std::size_t tiles;
  double shift = 0;

 private:
  ShortStep first_;
  std::vector<Tile> powers_, adjoints_;
  double step_ = 0;
  std::size_t rungs_ = 0;
};

}  // namespace phasefit::shape
