// The distribution functions of any law, mass at zero included, from an evaluator of its positive
// part. An evaluator has:
//   at(t, needs)                       a Point, for 0 < t <= horizon()
//   density_at_zero()                  the limit from the right
//   horizon()                          a time past which the hazard is constant, within rounding
//   typical_time()                     where a search for a quantile starts
//   positive_mass(), mass_at_zero()
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

// Of the law given that it is positive: the density at t, P(X <= t) and P(X > t).
struct Point {
  Wide density, below, above;

  void add(const Point& part, Wide weight) noexcept {
    density += part.density * weight;
    below += part.below * weight;
    above += part.above * weight;
  }
};

inline Point exponential_point(double rate, double t) noexcept {
  const Wide above = Wide::exp(-rate * t);
  return {above * rate, rate * t > 1e-20 ? -std::expm1(-rate * t) : Wide(rate) * t, above};
}

// What an evaluator may not leave out of a Point.
struct Needs {
  bool tails;       // `below` and `above`
  bool underflows;  // values too small for a double
};

enum class Function { pdf, logpdf, cdf, logcdf, sf, logsf, hazard, ppf, isf };

template <class Evaluator>
class Functions {
 public:
  explicit Functions(Evaluator& evaluator) noexcept
      : law_(evaluator), p_(evaluator.positive_mass()), zero_(evaluator.mass_at_zero()) {}

  double operator()(Function function, double x) const {
    if (std::isnan(x)) return x;
    switch (function) {
      case Function::pdf:
        return x < 0 ? 0 : static_cast<double>(at(x, {false, false}).density * p_);
      case Function::logpdf:
        return x < 0 ? -infinity : log(at(x, {false, true}).density * p_);
      case Function::cdf:
      case Function::sf:
        return tail(function == Function::sf, x);
      case Function::logcdf:
      case Function::logsf:
        return log_tail(function == Function::logsf, x);
      case Function::hazard:
        return hazard(x);
      case Function::ppf:
        return x < 0 || x > 1 ? nan : quantile(x - zero_, 1 - x);
      case Function::isf:
        return x < 0 || x > 1 ? nan : quantile(p_ - x, x);
    }
    return nan;
  }

 private:
  using Limits = std::numeric_limits<double>;
  static constexpr double infinity = Limits::infinity(), nan = Limits::quiet_NaN();

  double horizon() const { return std::min(law_.horizon(), Limits::max()); }

  Point at(double t, Needs needs) const {
    if (t == 0 || p_ == 0) return {law_.density_at_zero(), 0, 1};
    if (t == infinity) return {0, 1, 0};
    if (t <= horizon()) return law_.at(t, needs);
    const Point last = law_.at(horizon(), {true, needs.underflows});
    if (last.above.is_zero()) return last;
    const Wide decay = Wide::exp(static_cast<double>(last.density / last.above) * (horizon() - t));
    return {last.density * decay, last.below, last.above * decay};
  }

  double tail(bool upper, double t) const {
    if (t < 0) return upper;
    const Point point = at(t, {true, false});
    const double above = static_cast<double>(point.above * p_);
    if (upper) return std::min(above, p_);
    return point.above < 0.5 ? 1 - above : zero_ + static_cast<double>(point.below * p_);
  }

  double log_tail(bool upper, double t) const {
    if (t < 0) return upper ? 0 : -infinity;
    const Point point = at(t, {true, upper || t < law_.typical_time()});
    const Wide below = point.below * p_ + zero_, above = point.above * p_;
    const Wide wanted = upper ? above : below, other = upper ? below : above;
    return other < 0.5 ? std::log1p(0 - static_cast<double>(other)) : log(wanted);
  }

  double hazard(double t) const {
    if (t < 0) return 0;
    if (p_ == 0) return nan;
    const Point point = at(std::min(t, horizon()), {true, true});
    return static_cast<double>(point.density / point.above);
  }

  // -log P(X > t), from whichever tail is the more precise.
  static Wide cumulative_hazard(Wide below, Wide above) {
    if (below < 1e-20) return below;
    return below < 0.5 ? -std::log1p(-static_cast<double>(below)) : -log(above);
  }

  // The time with these masses in (0, t] and beyond t. The logarithm of the cumulative hazard is
  // nearly linear in log t in both tails, so Newton's method runs on that, inside a bracket.
  double quantile(double below, double above) const {
    if (below <= 0) return 0;
    if (above == 0) return infinity;
    const Wide target = cumulative_hazard(Wide(below) / p_, Wide(above) / p_);
    double low = 0, high = infinity, reach = 1, last_step = infinity, t = law_.typical_time();
    for (;;) {
      t = std::clamp(t, Limits::denorm_min(), Limits::max());
      if (!(t > low && t < high)) return low == 0 ? 0 : high;
      const Point point = at(t, {true, true});
      const Wide reached = cumulative_hazard(point.below, point.above);
      (reached < target ? low : high) = t;
      const double slope = static_cast<double>(point.density * t / (point.above * reached));
      const double miss = log(target / reached);
      double step = miss == 0 ? 0 : miss / slope;
      if (std::abs(step) < 1e-10) return t + t * step;
      if (low == 0 || high == infinity) {
        if (!(std::abs(step) < reach)) step = std::copysign(reach, miss);
        reach = std::min(2 * reach, 512.0);
      } else {
        const double width = log(Wide(high) / low);
        if (!(std::abs(step) < std::min(width, last_step / 2))) {
          step = std::copysign(width / 2, miss);
        }
        last_step = std::abs(step);
      }
      t *= std::exp(step);
    }
  }

  Evaluator& law_;
  double p_, zero_;
};

}  // namespace phasefit::detail
