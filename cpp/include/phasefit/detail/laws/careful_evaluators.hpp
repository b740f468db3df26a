// The density and both tails of a model, at any time and for any parameters, with no matrix. Each
// class is an evaluator: see distribution_functions.hpp.
#pragma once

#include <algorithm>

#include "phasefit/detail/laws/distribution_functions.hpp"
#include "phasefit/detail/laws/erlang_convolution.hpp"
#include "phasefit/detail/laws/moments.hpp"

namespace phasefit::detail {

class StageEvaluator {
 public:
  explicit StageEvaluator(const Stages<double>& law) noexcept
      : law_(law), poisson_(law.erlang_order), horizon_(1e18 / slowest_rate(law)) {}

  double positive_mass() const noexcept { return law_.p; }
  double mass_at_zero() const noexcept { return 1 - law_.p; }
  double typical_time() const noexcept {
    return static_cast<double>(positive_mean(converted<Wide>(law_)));
  }
  double horizon() const noexcept { return horizon_; }

  Wide density_at_zero() const noexcept {
    const double no_erlang = law_.erlang_order == 0 ? 1 : 1 - law_.p_erlang;
    return Wide(law_.first_rate) * (no_erlang * (1 - law_.p_second));
  }

  Point at(double t, Needs needs) const noexcept {
    const Point full = through_erlang(t, needs.tails);
    if (law_.p_erlang == 1) return full;
    Point mixture;
    mixture.add(full, law_.p_erlang);
    mixture.add(exponential_point(law_.first_rate, t), 1 - law_.p_erlang);
    return mixture;
  }

 private:
  Point through_erlang(double t, bool tails) const noexcept {
    // A faster stage would overflow rate * t, and is over too soon to matter.
    const double fastest = 1e300 / t;
    const double a = std::min(law_.first_rate, fastest), b = std::min(law_.second_rate, fastest);
    const double both = law_.p_second, one = 1 - both;
    const ErlangConvolution convolution(poisson_, law_.erlang_order,
                                        std::min(law_.erlang_rate, fastest), std::min(a, b), t);
    const auto first = convolution.at(a), second = both > 0 ? convolution.at(b) : first;
    const auto &slow = a < b ? first : second, &fast = a < b ? second : first;
    const Wide in_second = both > 0 ? convolution.pair(slow, fast) * a * both : 0;

    Point point{first.value * a * one + in_second * b, 0, 0};
    if (!tails) return point;
    if (convolution.is_late()) {
      point.above = convolution.erlang_survival() + first.value + in_second;
      point.below = Wide(1) - point.above;
      if (differ(1, point.above)) return point;
    }
    // Integrating is convolving with a rate of zero. The result is under 2/3 here.
    const auto ever = convolution.at(0);
    const Wide past_first = convolution.pair(ever, first) * a;
    point.below = differ(past_first, in_second)
                      ? past_first - in_second
                      : past_first * one + convolution.triple(ever, slow, fast) * a * b * both;
    point.above = Wide(1) - point.below;
    return point;
  }

  Stages<double> law_;
  PoissonCount poisson_;
  double horizon_;
};

class TwoErlangsEvaluator {
 public:
  explicit TwoErlangsEvaluator(const TwoErlangs<double>& law) noexcept
      : law_(law),
        fast_(erlang_stages(law.order, law.fast_rate)),
        slow_(erlang_stages(law.order, law.slow_rate)) {}

  double positive_mass() const noexcept { return 1; }
  double mass_at_zero() const noexcept { return 0; }
  double typical_time() const noexcept {
    return static_cast<double>(positive_mean(converted<Wide>(law_)));
  }
  double horizon() const noexcept { return slow_.horizon(); }

  Wide density_at_zero() const noexcept {
    return fast_.density_at_zero() * (1 - law_.p) + slow_.density_at_zero() * law_.p;
  }

  Point at(double t, Needs needs) const noexcept {
    Point mixture;
    if (law_.p < 1) mixture.add(fast_.at(t, needs), 1 - law_.p);
    if (law_.p > 0) mixture.add(slow_.at(t, needs), law_.p);
    return mixture;
  }

 private:
  TwoErlangs<double> law_;
  StageEvaluator fast_, slow_;
};

inline StageEvaluator careful_evaluator(const Stages<double>& law) noexcept {
  return StageEvaluator(law);
}

inline TwoErlangsEvaluator careful_evaluator(const TwoErlangs<double>& law) noexcept {
  return TwoErlangsEvaluator(law);
}

template <class Model>
double careful_function(const Model& law, Function function, double x) noexcept {
  const auto evaluator = careful_evaluator(law);
  return Functions(evaluator)(function, x);
}

}  // namespace phasefit::detail
