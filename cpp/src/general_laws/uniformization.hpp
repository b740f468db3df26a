// The state of a Markov chain at time t, from sums and products of positive numbers alone. Every
// probability, however small, therefore keeps its relative accuracy.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "general_laws/chain.hpp"
#include "phasefit/detail/laws/distribution_functions.hpp"
#include "phasefit/detail/numeric/wide_double.hpp"
#include "runtime/interrupt.hpp"

namespace phasefit::detail {

// The probability of each phase, and last of having been absorbed.
using State = std::vector<Wide>;

template <class Chance>
Point point_of(const Chance* state, const std::vector<double>& exits) noexcept {
  Point point{0, state[exits.size()], 0};
  for (std::size_t i = 0; i < exits.size(); ++i) {
    point.density += Wide(state[i]) * exits[i];
    point.above += state[i];
  }
  return point;
}

// The chain as seen at the ticks of a Poisson clock that is as fast as its fastest phase.
class UniformizedChain {
 public:
  explicit UniformizedChain(const Chain& chain) : chain_(chain) {
    for (std::size_t i = 0; i < chain.size(); ++i) rate_ = std::max(rate_, chain.total_rate(i));
    for (std::size_t i = 0; i < chain.size(); ++i) {
      stays_.push_back((rate_ - chain.total_rate(i)) / rate_);
    }
    stays_.push_back(1);
    for (const double rate : chain.rates) moves_.push_back(Wide(rate) / rate_);
  }

  static constexpr int most_ticks_in_step = 30;

  double rate() const noexcept { return rate_; }

  // Of the largest power of two that `advance` takes.
  int longest_step_exponent() const noexcept { return -std::ilogb(rate_) - 1; }

  // With less than this left in the phases, the density and the upper tail both underflow.
  Wide underflow() const noexcept { return Wide(1e-300) * 1e-30 / std::max(rate_, 1.0); }

  // Calls visit(from, to, chance) for the transition matrix of one tick.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (std::size_t i = 0; i < stays_.size(); ++i) visit(i, i, static_cast<double>(stays_[i]));
    for (std::size_t i = 0; i < chain_.size(); ++i) {
      for (std::size_t m = chain_.first_move[i]; m < chain_.first_move[i + 1]; ++m) {
        visit(i, chain_.targets[m], static_cast<double>(moves_[m]));
      }
    }
  }

  void tick(State& state) {
    interrupts_.count(state.size() + moves_.size());
    next_.resize(state.size());
    for (std::size_t i = 0; i < state.size(); ++i) next_[i] = state[i] * stays_[i];
    for (std::size_t i = 0; i < chain_.size(); ++i) {
      if (state[i].is_zero()) continue;
      for (std::size_t m = chain_.first_move[i]; m < chain_.first_move[i + 1]; ++m) {
        next_[chain_.targets[m]] += state[i] * moves_[m];
      }
    }
    state.swap(next_);
  }

  // The state a time t later, for rate() * t <= 1. More than 30 ticks are left out, which is safe
  // when t is one of at least n such steps.
  State advance(State state, double t) {
    State sum(state.size());
    const double ticks = rate_ * t;
    Wide weight = std::exp(-ticks);
    for (int k = 1; k <= most_ticks_in_step; ++k, tick(state)) {
      for (std::size_t i = 0; i < state.size(); ++i) sum[i] += state[i] * weight;
      weight *= ticks / k;
    }
    return sum;
  }

 private:
  const Chain& chain_;
  double rate_ = 0;
  std::vector<Wide> stays_, moves_;
  State next_;
  runtime::InterruptCounter interrupts_;
};

// Transition matrices over times that are powers of two, each the square of the one before. Plain
// squaring would double the error of a probability near 1 each time, which ruins a slow phase
// beside a fast one. Rescaling each row to a sum of 1 takes that error out again.
class SquaringLadder {
 public:
  SquaringLadder(UniformizedChain& chain, std::size_t phases) noexcept
      : chain_(chain), phases_(phases), lowest_(chain.longest_step_exponent()) {}

  State advance(State state, double t) {
    while (t > 0 && std::ilogb(t) >= lowest_) {
      const int exponent = std::ilogb(t);
      state = times(state, rung(static_cast<std::size_t>(exponent - lowest_)));
      t -= std::ldexp(1.0, exponent);
    }
    return chain_.advance(std::move(state), t);
  }

 private:
  using Matrix = std::vector<State>;

  State times(const State& state, const Matrix& matrix) {
    interrupts_.count(phases_ * phases_);
    State product(phases_ + 1);
    product.back() = state.back();
    for (std::size_t i = 0; i < phases_; ++i) {
      if (state[i].is_zero()) continue;
      for (std::size_t j = 0; j <= phases_; ++j) {
        if (!matrix[i][j].is_zero()) product[j] += state[i] * matrix[i][j];
      }
    }
    return product;
  }

  State next_row(std::size_t phase) {
    if (!rungs_.empty()) return times(rungs_.back()[phase], rungs_.back());
    State start(phases_ + 1);
    start[phase] = 1;
    return chain_.advance(std::move(start), std::ldexp(1.0, lowest_));
  }

  const Matrix& rung(std::size_t level) {
    while (rungs_.size() <= level) {
      Matrix matrix;
      for (std::size_t phase = 0; phase < phases_; ++phase) {
        State& row = matrix.emplace_back(next_row(phase));
        Wide sum = 0;
        for (const Wide entry : row) sum += entry;
        for (Wide& entry : row) entry = entry / sum;
      }
      rungs_.push_back(std::move(matrix));
    }
    return rungs_[level];
  }

  UniformizedChain& chain_;
  std::size_t phases_;
  int lowest_;  // the first rung spans a time of 2^lowest_
  std::vector<Matrix> rungs_;
  runtime::InterruptCounter interrupts_;
};

}  // namespace phasefit::detail
