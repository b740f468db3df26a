// The BFGS estimate H of an inverse Hessian, with Powell's damping to keep it positive definite.
#pragma once

#include <cstddef>
#include <vector>

#include "shape/point.hpp"

namespace phasefit::shape {

class InverseHessian {
 public:
  explicit InverseHessian(const Vector& diagonal)
      : rows_(diagonal.size(), Vector(diagonal.size())) {
    for (std::size_t i = 0; i < diagonal.size(); ++i) rows_[i][i] = diagonal[i];
  }

  Vector times(const Vector& vector) const {
    Vector product(vector.size());
    for (std::size_t i = 0; i < vector.size(); ++i) add_multiple(product, vector[i], rows_[i]);
    return product;
  }

  // Learns that the step s changed the gradient by y.
  void update(Vector s, const Vector& y) {
    constexpr double least_curvature = 0.02;
    Vector hy = times(y);
    const double yhy = dot(y, hy);
    if (!(yhy > 0)) return;
    double sy = dot(s, y);
    if (sy < least_curvature * yhy) {
      const double kept = (1 - least_curvature) * yhy / (yhy - sy);
      for (std::size_t i = 0; i < s.size(); ++i) s[i] = kept * s[i] + (1 - kept) * hy[i];
      sy = least_curvature * yhy;
    }
    // H += s w^T + w s^T
    Vector& w = hy;
    for (std::size_t i = 0; i < s.size(); ++i) w[i] = ((1 + yhy / sy) / 2 * s[i] - hy[i]) / sy;
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double si = s[i], wi = w[i];
      for (std::size_t j = 0; j < s.size(); ++j) rows_[i][j] += si * w[j] + wi * s[j];
    }
  }

 private:
  std::vector<Vector> rows_;
};

}  // namespace phasefit::shape
