// Climbs to a local maximum of the likelihood by BFGS. If moments are given, every iterate has
// them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "runtime/interrupt.hpp"
#include "shape/constraint.hpp"
#include "shape/inverse_hessian.hpp"
#include "shape/likelihood.hpp"
#include "shape/point.hpp"

namespace phasefit::shape {

struct Problem {
  const Grid& grid;
  RateLimits limits;
  std::optional<Triple> moments;
};

struct Candidate {
  Series law;
  double likelihood = impossible;
};

struct Effort {
  int iterations;
  double tolerance;  // stop when ten iterations gain less
};

class Optimiser {
 public:
  Optimiser(const Problem& problem, const Series& start)
      : likelihood_(problem.grid, start.size()),
        point_(start, problem.limits),
        hessian_(point_.metric()) {
    if (problem.moments) constraint_.emplace(*problem.moments);
  }

  // The likelihood is `impossible` if the start cannot be given the moments.
  Candidate run(Effort effort) {
    if (constraint_ && !constraint_->project(point_, 100)) return {};
    value_ = likelihood_.value(point_.law());
    if (value_ == impossible) return {};
    differentiate();
    Vector history;
    bool is_fresh = true;
    for (int i = 0; i < effort.iterations; ++i) {
      runtime::check_interrupt();
      history.push_back(value_);
      if (i >= 10 && value_ - history[history.size() - 11] < effort.tolerance) break;
      const bool has_moved = step();
      if (!has_moved && is_fresh) break;
      is_fresh = !has_moved;
      if (is_fresh) hessian_ = InverseHessian(point_.metric());
    }
    return {canonical(point_.law()), value_};
  }

 private:
  void differentiate() {
    const Series &law = point_.law(), &by = likelihood_.gradient(law);
    point_.pull_back([&](std::size_t i) { return by.entry[i]; },
                     [&](std::size_t i) { return by.rates[i] * law.rates[i]; }, gradient_);
    if (constraint_) jacobian_ = constraint_->jacobian;
  }

  // H (g - J^T z), with z such that the direction is tangent to the constraint.
  Vector direction() const {
    Vector ascent = hessian_.times(gradient_);
    if (!constraint_) return ascent;
    ThreeVectors weighted;
    for (std::size_t r = 0; r < 3; ++r) weighted[r] = hessian_.times(jacobian_[r]);
    add_combination(ascent, -1, solve_gram(jacobian_, weighted, dots(jacobian_, ascent)), weighted);
    return ascent;
  }

  // Backtracks until Armijo's condition holds. False if it never does.
  bool step() {
    const Vector ascent = direction();
    const double slope = dot(gradient_, ascent);
    if (!(slope > 1e-15 && std::isfinite(slope))) return false;
    double length = std::min(1.0, 1 / largest_size(ascent));
    for (int tries = 0; tries < 20; ++tries, length *= 0.3) {
      Point trial = point_;
      trial.move(length, ascent);
      if (constraint_ && !constraint_->project(trial, 10)) continue;
      const double value = likelihood_.value(trial.law());
      if (value < value_ + 1e-4 * length * slope) continue;
      value_ = value;
      accept(std::move(trial));
      return true;
    }
    return false;
  }

  // H learns the curvature of the negative Lagrangian, at the new point's multipliers.
  void accept(Point next) {
    Vector moved = next.x(), change = std::move(gradient_);
    add_multiple(moved, -1, point_.x());
    const ThreeVectors before = std::move(jacobian_);
    point_ = std::move(next);
    differentiate();
    add_multiple(change, -1, gradient_);
    if (constraint_) {
      const Triple multipliers = constraint_->multipliers(gradient_);
      add_combination(change, -1, multipliers, before);
      add_combination(change, 1, multipliers, jacobian_);
    }
    hessian_.update(std::move(moved), change);
  }

  Likelihood likelihood_;
  std::optional<Constraint> constraint_;
  Point point_;
  InverseHessian hessian_;
  double value_ = impossible;
  Vector gradient_;
  ThreeVectors jacobian_;
};

}  // namespace phasefit::shape
