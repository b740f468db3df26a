// The mean log-likelihood of a series on a grid, and its gradient.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

#include "shape/curves.hpp"
#include "shape/grid.hpp"
#include "shape/series.hpp"

namespace phasefit::shape {

constexpr double impossible = -std::numeric_limits<double>::infinity();

class Likelihood {
 public:
  Likelihood(const Grid& grid, std::size_t phases) : grid_(grid), curves_(grid, phases) {}

  // `impossible` if a value leaves the range of double.
  double value(const Series& law) {
    curves_.evaluate(law);
    double sum = 0;
    for (const Curve curve : {density, tail}) {
      by_logs_[curve] = grid_.weights[curve];
      const Vector &weights = by_logs_[curve], &logs = curves_.logs[curve];
      for (std::size_t node = 0; node < weights.size(); ++node) {
        if (weights[node] != 0) sum += weights[node] * logs[node];
      }
    }
    for (const IntervalTerms& interval : grid_.intervals) sum += value_of(interval);
    return std::isfinite(sum) ? sum : impossible;
  }

  // By each entry probability and rate of `law`, which must be the last one given to `value`.
  const Series& gradient(const Series& law) {
    curves_.reverse(law, by_logs_, gradient_);
    return gradient_;
  }

 private:
  // Also adds the interval's part to the derivatives.
  double value_of(const IntervalTerms& interval) {
    const std::size_t count = interval.terms.size();
    std::array<double, 3> parts{};
    for (std::size_t t = 0; t < count; ++t) {
      const Term& term = interval.terms[t];
      const double* const logs = &curves_.logs[term.curve][term.first];
      for (std::size_t k = 0; k <= degree; ++k) parts[t] += term.stencil[k] * logs[k];
    }
    const double log_scale = interval.from_zero ? 0 : parts[0];
    double probability = interval.from_zero ? 1 : 0;
    for (std::size_t t = 0; t < count; ++t) {
      const double ratio = parts[t] == log_scale ? 1 : std::exp(parts[t] - log_scale);
      probability += parts[t] = interval.terms[t].factor * ratio;
    }
    for (std::size_t t = 0; t < count; ++t) {
      const Term& term = interval.terms[t];
      const double slope = interval.weight * parts[t] / probability;
      double* const by_logs = &by_logs_[term.curve][term.first];
      for (std::size_t k = 0; k <= degree; ++k) by_logs[k] += slope * term.stencil[k];
    }
    return interval.weight * (log_scale + std::log(probability));
  }

  const Grid& grid_;
  Curves curves_;
  Vector by_logs_[2];
  Series gradient_;
};

}  // namespace phasefit::shape
