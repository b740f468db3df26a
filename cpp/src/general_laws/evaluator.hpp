// The density and both tails of a general phase-type law. An evaluator: see
// distribution_functions.hpp.
//
// Early times sum over the ticks of the uniformized chain, which keeps a sparse chain sparse. Late
// times, and so stiff chains, climb a ladder of dense matrices. Both are kept between points. A
// large chain tries each in plain doubles first, and in Wide only where a chance is too small.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "general_laws/dense_ladder.hpp"
#include "general_laws/tick_series.hpp"
#include "general_laws/uniformization.hpp"
#include "phasefit/detail/laws/distribution_functions.hpp"
#include "runtime/interrupt.hpp"

namespace phasefit::detail {

class ChainEvaluator {
 public:
  // `longest_mean` is the largest mean time to absorption from a phase. All must be reachable.
  ChainEvaluator(const Chain& chain, double positive_mean, double longest_mean)
      : chain_(chain),
        uniformized_(chain),
        ladder_(uniformized_, chain.size()),
        exits_(chain.exits()),
        start_(positive_start(chain)),
        latest_(start_),
        dense_ladder_(uniformized_, start_, exits_),
        ticks_(
            point_of(start_), [this] { return tick(); }, uniformized_.rate(), 0),
        dense_ticks_(
            ticks_.start(), [this] { return dense_tick(); }, uniformized_.rate(), 1e-250),
        positive_mean_(positive_mean),
        longest_mean_(longest_mean) {
    const auto is_move = [&](std::size_t target) { return target < chain.size(); };
    has_moves_ = std::any_of(chain.targets.begin(), chain.targets.end(), is_move);
    const double n = static_cast<double>(chain.size());
    const double entries = n + static_cast<double>(chain.rates.size());
    uses_blas_ = chain.size() >= least_blas_phases && chain.size() <= most_blas_phases;
    is_dense_ = uses_blas_ && 16 * entries > n * n;
    // Ticking stops where squaring costs less, or where its error of an epsilon a tick would show.
    const double work = chain.size() > most_careful_phases ? 4e9 : n * n * n;
    most_ticks_ = std::max({64.0, is_dense_ ? 8 * n : n, std::min(work / entries, 0x1p18)});
  }

  ChainEvaluator(const ChainEvaluator&) = delete;

  double positive_mass() const noexcept { return chain_.positive_mass; }
  double mass_at_zero() const noexcept { return chain_.mass_at_zero; }
  double typical_time() const noexcept { return positive_mean_; }
  double horizon() const noexcept { return 1e15 * longest_mean_; }
  Wide density_at_zero() const noexcept { return ticks_.start().density; }

  Point at(double t, Needs needs) {
    interrupts_.count(has_moves_ ? 500 * chain_.size() : chain_.size());
    if (!has_moves_) return by_branches(t);
    const Wide ticks = Wide(uniformized_.rate()) * t;
    if (ticks < most_ticks_) {
      if (is_dense_) {
        const Point point = dense_ticks_.at(ticks);
        if (dense_ticks_.vouches_for(point)) return point;
      }
      return ticks_.at(ticks);
    }
    const bool is_large = chain_.size() > most_careful_phases;
    const auto has_ended = [&] { return !needs.underflows && is_over(static_cast<double>(ticks)); };
    // So late, the ticks of a sparse chain tell sooner than the ladder does.
    if (is_large && !is_dense_ && t > 1000 * longest_mean_ && has_ended()) return {0, 1, 0};
    if (uses_blas_) {
      if (const auto point = dense_ladder_.at(t, needs)) return *point;
    }
    if (!is_large) return point_of(ladder_.advance(start_, t));
    if (has_ended()) return {0, 1, 0};
    throw std::range_error(
        "this time is too late for a law of more than 1,024 phases: it is too many mean stays of "
        "the fastest phase");
  }

 private:
  static constexpr std::size_t most_careful_phases = 1024;
  // From where BLAS pays, up to the response time of the largest queue that can be solved.
  static constexpr std::size_t least_blas_phases = 32, most_blas_phases = 5000;

  static State positive_start(const Chain& chain) {
    State start(chain.size() + 1);
    for (std::size_t i = 0; i < chain.size(); ++i) {
      if (chain.alpha[i] > 0) start[i] = Wide(chain.alpha[i]) / chain.positive_mass;
    }
    return start;
  }

  Point point_of(const State& state) const noexcept {
    return detail::point_of(state.data(), exits_);
  }

  Point tick() {
    uniformized_.tick(latest_);
    return point_of(latest_);
  }

  Point dense_tick() {
    runtime::check_interrupt();
    return dense_ladder_.tick();
  }

  // A hyperexponential, in closed form.
  Point by_branches(double t) const noexcept {
    Point sum;
    for (std::size_t i = 0; i < chain_.size(); ++i) {
      sum.add(exponential_point(exits_[i], t), start_[i]);
    }
    return sum;
  }

  // Whether the density and the upper tail surely underflow. Under 1e-640 of a Poisson law with a
  // mean above 1e4 lies below half that mean.
  bool is_over(double mean_ticks) {
    const double last = mean_ticks > 1e4 ? std::min(mean_ticks / 2, most_ticks_) : 0;
    for (std::size_t k = 0; static_cast<double>(k) < last; ++k) {
      if (ticks_.after(k).above < uniformized_.underflow()) return true;
    }
    return false;
  }

  const Chain& chain_;
  UniformizedChain uniformized_;
  SquaringLadder ladder_;
  std::vector<double> exits_;
  State start_, latest_;
  DenseLadder dense_ladder_;
  TickSeries ticks_, dense_ticks_;
  double positive_mean_, longest_mean_, most_ticks_;
  bool has_moves_, uses_blas_, is_dense_;
  runtime::InterruptCounter interrupts_;
};

}  // namespace phasefit::detail
