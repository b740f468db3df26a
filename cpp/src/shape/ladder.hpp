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
#include <vector>

#include "shape/series.hpp"
#include "shape/short_step.hpp"
#include "shape/tiles.hpp"

namespace phasefit::shape {

class Ladder {
 public:
  explicit Ladder(std::size_t phases) : tiles((phases + side - 1) / side) {}

  // No rate times `step` may exceed 1/4.
  void climb(const Vector& rates, double step, std::size_t rungs) {
    step_ = step;
    rungs_ = rungs;
    shift = *std::min_element(rates.begin(), rates.end());
    first_.diagonal = first_.above = rates;
    for (double& entry : first_.diagonal) entry = (shift - entry) * step;
    for (double& entry : first_.above) entry *= step;
    powers_.assign(rungs * tiles * tiles, {});
    first_.exponentiate(rung(0), tiles);
    double doubled = 1;
    for (std::size_t k = 1; k < rungs; ++k) {
      square(rung(k - 1), rung(k));
      doubled *= 2;
      if (k % 4 != 0) continue;  // squaring doubles the error of the diagonal, and only of that
      for (std::size_t i = 0; i < rates.size(); ++i) {
        const double exponent = first_.diagonal[i] * doubled;
        entry_of(rung(k), tiles, i, i) = exponent < -320 ? 0 : std::exp(exponent);
      }
    }
  }

  void clear_adjoints() { adjoints_.assign(powers_.size(), {}); }

  // The derivatives by the rates, once the adjoints hold those by the rungs. The shift is constant.
  void reverse(Vector& by_rate) {
    for (std::size_t k = rungs_ - 1; k > 0; --k) {
      const Tile *const power = rung(k - 1), *const squared = adjoint(k);
      for (std::size_t i = 0; i < tiles; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          Tile& out = adjoint(k - 1)[i * tiles + j];
          add_products(out, power + i * tiles + i, squared + i * tiles + j, tiles, tiles - i);
          add_products(out, squared + i * tiles, power + j, tiles, j + 1);
        }
      }
    }
    first_.reverse(adjoint(0), tiles);
    by_rate = first_.by_above;
    for (std::size_t i = 0; i < by_rate.size(); ++i) {
      by_rate[i] = (by_rate[i] - first_.by_diagonal[i]) * step_;
    }
  }

  Tile* rung(std::size_t k) noexcept { return &powers_[k * tiles * tiles]; }
  Tile* adjoint(std::size_t k) noexcept { return &adjoints_[k * tiles * tiles]; }

  const std::size_t tiles;
  double shift = 0;

 private:
  void square(const Tile* power, Tile* out) const noexcept {
    for (std::size_t i = 0; i < tiles; ++i) {
      for (std::size_t j = i; j < tiles; ++j) {
        const std::size_t at = i * tiles + j;
        add_products(out[at], power + i * tiles + i, power + at, tiles, j - i + 1);
        out[at].flush();
      }
    }
  }

  ShortStep first_;
  std::vector<Tile> powers_, adjoints_;
  double step_ = 0;
  std::size_t rungs_ = 0;
};

}  // namespace phasefit::shape
