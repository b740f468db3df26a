// The density and both tails of a general phase-type law. An evaluator: see
// distribution_functions.hpp.
//
// Early times sum over the ticks of the uniformized chain, which keeps a sparse chain sparse. Late
// times, and so stiff chains, climb a ladder of dense matrices. Both are kept between points.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "general_laws/dense_ladder.hpp"
#include "general_laws/uniformization.hpp"
#include "phasefit/detail/laws/distribution_functions.hpp"

namespace phasefit::detail {

class ChainEvaluator {
 public:
  // `longest_mean` is the largest mean time to absorption from a phase. All must be reachable.
  ChainEvaluator(const Chain& chain, double positive_mean, double longest_mean)
      : chain_(chain),
        uniformized_(chain),
        ladder_(uniformized_, chain.size()),
        exits_(chain.size()),
        start_(chain.size() + 1),
        dense_ladder_(uniformized_, start_, exits_),
        positive_mean_(positive_mean),
        longest_mean_(longest_mean) {
    for (std::size_t i = 0; i < chain.size(); ++i) {
      if (chain.alpha[i] > 0) start_[i] = Wide(chain.alpha[i]) / chain.positive_mass;
      for (std::size_t m = chain.first_move[i]; m < chain.first_move[i + 1]; ++m) {
        if (chain.targets[m] == chain.size()) {
          exits_[i] = chain.rates[m];
        } else {
          has_moves_ = true;
        }
      }
    }
    latest_ = start_;
    after_ticks_.push_back(point_of(start_));
    // Ticking stops where squaring costs less, or where its error of an epsilon a tick would show.
    const double n = static_cast<double>(chain.size());
    const double work = chain.size() > most_careful_phases ? 4e9 : n * n * n;
    const double affordable = work / (n + static_cast<double>(chain.rates.size()));
    most_ticks_ = std::max({64.0, n, std::min(affordable, 0x1p18)});
  }

  ChainEvaluator(const ChainEvaluator&) = delete;

  double positive_mass() const noexcept { return chain_.positive_mass; }
  double mass_at_zero() const noexcept { return chain_.mass_at_zero; }
  double typical_time() const noexcept { return positive_mean_; }
  double horizon() const noexcept { return 1e15 * longest_mean_; }
  Wide density_at_zero() const noexcept { return after_ticks_.front().density; }

  Point at(double t, Needs needs) {
    if (!has_moves_) return by_branches(t);
    const Wide ticks = Wide(uniformized_.rate()) * t;
    if (ticks < most_ticks_) return by_ticks(ticks);
    const std::size_t n = chain_.size();
    const bool is_large = n > most_careful_phases;
    if (is_large && !needs.underflows && is_over(static_cast<double>(ticks))) return {0, 1, 0};
    if (n >= least_dense_phases && n <= most_dense_phases) {
      if (const auto point = dense_ladder_.at(t, needs)) return *point;
    }
    if (!is_large) return point_of(ladder_.advance(start_, t));
    throw std::range_error(
        "this time is too late for a law of more than 1,024 phases: it is too many mean stays of "
        "the fastest phase");
  }

 private:
  static constexpr std::size_t most_careful_phases = 1024;
  // From where BLAS pays, up to the response time of the largest queue that can be solved.
  static constexpr std::size_t least_dense_phases = 32, most_dense_phases = 5000;

  Point point_of(const State& state) const noexcept {
    Point point{0, state.back(), 0};
    for (std::size_t i = 0; i < chain_.size(); ++i) {
      point.density += state[i] * exits_[i];
      point.above += state[i];
    }
    return point;
  }

  const Point& after(std::size_t ticks) {
    while (after_ticks_.size() <= ticks) {
      uniformized_.tick(latest_);
      after_ticks_.push_back(point_of(latest_));
    }
    return after_ticks_[ticks];
  }

  // A hyperexponential, in closed form.
  Point by_branches(double t) const noexcept {
    Point sum;
    for (std::size_t i = 0; i < chain_.size(); ++i) {
      sum.add(exponential_point(exits_[i], t), start_[i]);
    }
    return sum;
  }

  Point by_ticks(Wide mean_ticks) {
    const double mean = static_cast<double>(mean_ticks);
    Point sum;
    Wide weight = 1, total = 0;
    for (std::size_t k = 0;; ++k) {
      const Point& term = after(k);
      const double count = static_cast<double>(k + 1);
      sum.add(term, weight);
      total += weight;
      weight *= mean_ticks / count;
      if (count <= mean) continue;
      // The weights that remain are below a geometric series, and `above` can only fall.
      const Wide rest = weight * (0x1p54 * count / (count - mean));
      if (rest < sum.below && !(sum.density < rest * term.above * uniformized_.rate())) break;
    }
    return {sum.density / total, sum.below / total, sum.above / total};
  }

  // Whether the density and the upper tail surely underflow. Under 1e-640 of a Poisson law with a
  // mean above 1e4 lies below half that mean.
  bool is_over(double mean_ticks) {
    const double last = mean_ticks > 1e4 ? std::min(mean_ticks / 2, most_ticks_) : 0;
    for (std::size_t k = 0; static_cast<double>(k) < last; ++k) {
      if (after(k).above < uniformized_.underflow()) return true;
    }
    return false;
  }

  const Chain& chain_;
  UniformizedChain uniformized_;
  SquaringLadder ladder_;
  std::vector<double> exits_;
  State start_, latest_;
  DenseLadder dense_ladder_;
  std::vector<Point> after_ticks_;
  double positive_mean_, longest_mean_, most_ticks_;
  bool has_moves_ = false;
};

}  // namespace phasefit::detail
