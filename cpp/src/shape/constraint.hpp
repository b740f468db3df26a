// The surface on which a series has three given moments: c = log(moment / target) = 0.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "shape/point.hpp"
#include "shape/series.hpp"

namespace phasefit::shape {

using ThreeVectors = std::array<Vector, 3>;

// Solves (J M J^T) z = b, given the rows of J and of J M, for a positive definite M. Gives numbers
// that are not finite if the rows are dependent.
inline Triple solve_gram(const ThreeVectors& rows, const ThreeVectors& weighted,
                         Triple b) noexcept {
  double gram[3][3];
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = i; j < 3; ++j) gram[i][j] = dot(rows[i], weighted[j]);
  }
  for (std::size_t k = 0; k < 2; ++k) {
    for (std::size_t i = k + 1; i < 3; ++i) {
      const double factor = gram[k][i] / gram[k][k];
      for (std::size_t j = i; j < 3; ++j) gram[i][j] -= factor * gram[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (std::size_t i = 3; i-- > 0;) {
    for (std::size_t j = i + 1; j < 3; ++j) b[i] -= gram[i][j] * b[j];
    b[i] /= gram[i][i];
  }
  return b;
}

inline Triple dots(const ThreeVectors& rows, const Vector& vector) noexcept {
  return {dot(rows[0], vector), dot(rows[1], vector), dot(rows[2], vector)};
}

inline void add_combination(Vector& to, double sign, const Triple& factors,
                            const ThreeVectors& rows) noexcept {
  for (std::size_t r = 0; r < 3; ++r) add_multiple(to, sign * factors[r], rows[r]);
}

class Constraint {
 public:
  explicit Constraint(const Triple& targets) : targets_(targets) {}

  ThreeVectors jacobian;  // of c, at the last point projected

  // Newton's method by the shortest steps in the point's metric. False if it does not arrive.
  bool project(Point& point, int most_steps) {
    for (int steps = 0;; ++steps) {
      const Triple misses = linearize(point);
      const auto is_met = [](double miss) { return std::abs(miss) < 2e-14; };
      if (std::all_of(misses.begin(), misses.end(), is_met)) return true;
      if (steps == most_steps) return false;
      step_.assign(point.x().size(), 0);
      add_combination(step_, -1, solve_gram(jacobian, weighted_, misses), weighted_);
      if (!std::isfinite(dot(step_, step_))) return false;
      point.move(std::min(1.0, 0.25 / largest_size(step_)), step_);
    }
  }

  // The Lagrange multipliers that best explain a gradient at the last point projected.
  Triple multipliers(const Vector& gradient) const noexcept {
    return solve_gram(jacobian, weighted_, dots(weighted_, gradient));
  }

 private:
  Triple linearize(const Point& point) {
    const SeriesMoments moments(point.law());
    const Vector metric = point.metric();
    Triple misses;
    for (std::size_t r = 0; r < 3; ++r) {
      const double inverse = 1 / moments.values[r];
      misses[r] = std::log(moments.values[r] / targets_[r]);
      point.pull_back([&](std::size_t i) { return moments.by_entry[i][r] * inverse; },
                      [&](std::size_t i) { return moments.by_log_rate[i][r] * inverse; },
                      jacobian[r]);
      weighted_[r] = jacobian[r];
      for (std::size_t i = 0; i < metric.size(); ++i) weighted_[r][i] *= metric[i];
    }
    return misses;
  }

  Triple targets_;
  ThreeVectors weighted_;
  Vector step_;
};

}  // namespace phasefit::shape
