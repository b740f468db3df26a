// exp(A) for a small upper bidiagonal A, by Horner's rule on its Taylor series, and the reverse.
//
// Ten terms leave out the paths with more than ten moves in one step. Over N steps and n phases
// their share is about C(n, 11) / N^10, so the caller keeps N above 4 n.
#pragma once

#include <algorithm>
#include <cstddef>

#include "shape/series.hpp"
#include "shape/tiles.hpp"

namespace phasefit::shape {

class ShortStep {
 public:
  // A[i][i] and A[i][i + 1], at most 1/4 in size; and after `reverse`, the derivatives by them.
  Vector diagonal, above, by_diagonal, by_above;

  void exponentiate(Tile* power, std::size_t tiles) {
    n_ = diagonal.size();
    bands_.resize((terms + 1) * (terms + 1) * n_);
    std::fill_n(band(0, 0), n_, 1.0);
    for (std::size_t stage = 1; stage <= terms; ++stage) {  // B <- I + A B / k
      const double factor = factor_of(stage);
      for (std::size_t d = 0; d <= stage && d < n_; ++d) {
        double* const out = band(stage, d);
        const double* const same = band(stage - 1, d);  // zero if d == stage
        if (d == 0) {
          for (std::size_t i = 0; i < n_; ++i) out[i] = 1 + factor * diagonal[i] * same[i];
          continue;
        }
        const double* const nearer = band(stage - 1, d - 1) + 1;
        for (std::size_t i = 0; i < n_ - d; ++i) {
          out[i] = factor * (diagonal[i] * same[i] + above[i] * nearer[i]);
        }
      }
    }
    for (std::size_t d = 0; d <= terms && d < n_; ++d) {
      for (std::size_t i = 0; i < n_ - d; ++i) entry_of(power, tiles, i, i + d) = band(terms, d)[i];
    }
  }

  // `adjoint` holds the derivatives by the entries of exp(A), transposed.
  void reverse(Tile* adjoint, std::size_t tiles) {
    by_diagonal.assign(n_, 0);
    by_above.assign(n_, 0);
    slopes_.assign((terms + 1) * n_, 0);
    for (std::size_t d = 0; d <= terms && d < n_; ++d) {
      for (std::size_t i = 0; i < n_ - d; ++i)
        slopes_[d * n_ + i] = entry_of(adjoint, tiles, i + d, i);
    }
    for (std::size_t stage = terms; stage > 0; --stage) {
      const double factor = factor_of(stage);
      for (std::size_t d = 0; d <= stage && d < n_; ++d) {
        double* const slope = &slopes_[d * n_];
        const double* const same = band(stage - 1, d);
        if (d > 0) {
          const double* const nearer = band(stage - 1, d - 1) + 1;
          double* const nearer_slope = slope - n_ + 1;
          for (std::size_t i = 0; i < n_ - d; ++i) {
            by_above[i] += factor * slope[i] * nearer[i];
            nearer_slope[i] += factor * slope[i] * above[i];
          }
        }
        for (std::size_t i = 0; i < n_ - d; ++i) {
          by_diagonal[i] += factor * slope[i] * same[i];
          slope[i] *= factor * diagonal[i];
        }
      }
    }
  }

 private:
  static constexpr std::size_t terms = 10;

  static double factor_of(std::size_t stage) noexcept {
    return 1 / static_cast<double>(terms + 1 - stage);
  }

  // The entries [i][i + d] of the partial sum at a stage. The order n_ must never change.
  double* band(std::size_t stage, std::size_t d) noexcept {
    return &bands_[(stage * (terms + 1) + d) * n_];
  }

  std::size_t n_ = 0;
  Vector bands_, slopes_;
};

}  // namespace phasefit::shape
