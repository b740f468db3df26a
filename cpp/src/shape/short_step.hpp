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

// A matrix is kept by bands, with the entry [i][i + d] at d n + i, so that a stage is one loop.
class ShortStep {
 public:
  explicit ShortStep(std::size_t phases)
      : n_(phases),
        size_(std::min(terms + 1, phases) * phases),
        diagonal_(size_),
        above_(size_),
        stages_((terms + 1) * size_) {
    std::fill_n(stages_.begin(), n_, 1.0);
  }

  // A = (S + shift I) step, for the generator S of a series. No rate times `step` may exceed 1/4.
  void exponentiate(const Vector& rates, double shift, double step, Tiles power) {
    for (std::size_t i = 0; i < n_; ++i) {
      diagonal_[i] = (shift - rates[i]) * step;
      above_[i] = i + 1 < n_ ? rates[i] * step : 0;
    }
    for (std::size_t band = n_; band < size_; band += n_) {
      std::copy_n(&diagonal_[0], n_, &diagonal_[band]);
      std::copy_n(&above_[0], n_, &above_[band]);
    }
    for (std::size_t stage = 1; stage <= terms; ++stage) {  // B <- I + A B / k
      const double factor = factor_of(stage), *const last = &stages_[(stage - 1) * size_];
      double* const next = &stages_[stage * size_];
      for (std::size_t m = 0; m < n_; ++m) next[m] = 1 + factor * diagonal_[m] * last[m];
      for (std::size_t m = n_, end = filled(stage); m < end; ++m) {
        next[m] = factor * (diagonal_[m] * last[m] + above_[m] * last[m + 1 - n_]);
      }
    }
    for_each_entry([&](std::size_t m, std::size_t i, std::size_t j) {
      entry_of(power, i, j) = stages_[terms * size_ + m];
    });
  }

  // From the derivatives by the entries of exp(A), transposed, those by each rate times the step.
  void reverse(Tiles adjoint, Vector& by_rate) {
    slopes_.assign(size_ + n_, 0);
    by_entry_.assign(size_, 0);
    for_each_entry(
        [&](std::size_t m, std::size_t i, std::size_t j) { slopes_[m] = entry_of(adjoint, j, i); });
    double* const slopes = slopes_.data();
    for (std::size_t stage = terms; stage > 0; --stage) {
      const double factor = factor_of(stage), *const last = &stages_[(stage - 1) * size_];
      const std::size_t end = filled(stage);
      for (std::size_t m = 0; m < n_; ++m) by_entry_[m] -= factor * slopes[m] * last[m];
      for (std::size_t m = n_; m < end; ++m) {
        by_entry_[m] += factor * slopes[m] * (last[m + 1 - n_] - last[m]);
      }
      slopes[0] *= factor * diagonal_[0];
      for (std::size_t m = 1, kept = filled(stage - 1); m < kept; ++m) {
        slopes[m] = factor * (diagonal_[m] * slopes[m] + above_[m - 1] * slopes[m - 1 + n_]);
      }
    }
    by_rate.assign(n_, 0);
    for_each_entry([&](std::size_t m, std::size_t i, std::size_t) { by_rate[i] += by_entry_[m]; });
  }

 private:
  static constexpr std::size_t terms = 10;

  static double factor_of(std::size_t stage) noexcept {
    return 1 / static_cast<double>(terms + 1 - stage);
  }

  std::size_t filled(std::size_t stage) const noexcept { return std::min(size_, (stage + 1) * n_); }

  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (std::size_t d = 0; d * n_ < size_; ++d) {
      for (std::size_t i = 0; i + d < n_; ++i) visit(d * n_ + i, i, i + d);
    }
  }

  std::size_t n_, size_;
  Vector diagonal_, above_, stages_, slopes_, by_entry_;
};

}  // namespace phasefit::shape
