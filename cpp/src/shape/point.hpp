// A series in coordinates that are free of bounds: x = (u, v), with entry probabilities u^2 / |u|^2
// and log rates v, folded back by a sine where they near a limit. A probability of zero and a rate
// at its limit are then ordinary stationary points.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "shape/scales.hpp"
#include "shape/series.hpp"

namespace phasefit::shape {

inline double dot(const Vector& a, const Vector& b) noexcept {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline void add_multiple(Vector& to, double factor, const Vector& step) noexcept {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * step[i];
}

inline double largest_size(const Vector& values) noexcept {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

class Point {
 public:
  // Rates beyond the limits are brought just inside.
  Point(const Series& start, RateLimits limits)
      : law_(start),
        x_(2 * start.size()),
        fold_slopes_(start.size()),
        low_(std::log(limits.slowest) + margin),
        high_(std::log(limits.fastest) - margin) {
    for (std::size_t i = 0; i < start.size(); ++i) {
      const double log_rate = std::log(start.rates[i]), inner = std::clamp(log_rate, low_, high_);
      x_[i] = std::sqrt(start.entry[i]);
      x_[start.size() + i] =
          inner + margin * std::asin(std::clamp((log_rate - inner) / margin, -0.99, 0.99));
    }
    update();
  }

  const Series& law() const noexcept { return law_; }
  const Vector& x() const noexcept { return x_; }

  void move(double length, const Vector& direction) {
    add_multiple(x_, length, direction);
    update();
  }

  // The derivatives by x, from functions of i that give those by entry probability and log rate.
  template <class ByEntry, class ByLogRate>
  void pull_back(const ByEntry& by_entry, const ByLogRate& by_log_rate, Vector& out) const {
    const std::size_t n = law_.size();
    out.resize(2 * n);
    double mean = 0;
    for (std::size_t i = 0; i < n; ++i) mean += law_.entry[i] * by_entry(i);
    for (std::size_t i = 0; i < n; ++i) {
      out[i] = 2 * inverse_norm_ * x_[i] * (by_entry(i) - mean);
      out[n + i] = by_log_rate(i) * fold_slopes_[i];
    }
  }

  // The inverse of the Fisher information, were the paths observed: a guess at the inverse Hessian.
  Vector metric() const {
    Vector diagonal(x_.size(), 0.25);
    double reached = 1e-4;
    for (std::size_t i = 0; i < law_.size(); ++i) {
      diagonal[law_.size() + i] = 1 / (reached += law_.entry[i]);
    }
    return diagonal;
  }

 private:
  static constexpr double margin = 0.25;

  void update() {
    const std::size_t n = law_.size();
    inverse_norm_ = 1 / std::inner_product(x_.data(), x_.data() + n, x_.data(), 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      law_.entry[i] = x_[i] * x_[i] * inverse_norm_;
      const double inner = std::clamp(x_[n + i], low_, high_), angle = (x_[n + i] - inner) / margin;
      law_.rates[i] = std::exp(angle == 0 ? inner : inner + margin * std::sin(angle));
      fold_slopes_[i] = angle == 0 ? 1 : std::cos(angle);
    }
  }

  Series law_;
  Vector x_, fold_slopes_;
  double low_, high_, inverse_norm_ = 1;
};

}  // namespace phasefit::shape
