// A law at early times, as a Poisson mixture of its points after each tick of the uniformized
// chain. The series is kept, so a further time costs no further work on the chain.
#pragma once

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "phasefit/detail/laws/distribution_functions.hpp"

namespace phasefit::detail {

class TickSeries {
 public:
  // Each call of `next` gives the point one tick later. Chances below `floor` need not be right.
  TickSeries(Point start, std::function<Point()> next, double rate, Wide floor)
      : points_{start}, next_(std::move(next)), rate_(rate), floor_(floor) {}

  const Point& start() const noexcept { return points_.front(); }

  const Point& after(std::size_t ticks) {
    while (points_.size() <= ticks) points_.push_back(next_());
    return points_[ticks];
  }

  Point at(Wide mean_ticks) {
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
      if (rest < sum.below && !(sum.density < rest * term.above * rate_)) break;
      if (rest < floor_ * total) break;
    }
    return {sum.density / total, sum.below / total, sum.above / total};
  }

  bool vouches_for(const Point& point) const noexcept {
    return floor_ < point.below && floor_ * rate_ < point.density;
  }

 private:
  std::vector<Point> points_;
  std::function<Point()> next_;
  double rate_;
  Wide floor_;
};

}  // namespace phasefit::detail
