// The numbers that summarize a law. The ordinary path computes them in doubles or vectors, and has
// no answer where a term may have left their range. The same formulas then run on Wide.
#pragma once

#include <algorithm>
#include <cmath>

#include "phasefit/detail/laws/moments.hpp"

namespace phasefit::detail {

struct Statistic {
  enum class Kind { moment, variance, standard_deviation, mass_at_zero, draws_needed };

  explicit Statistic(Kind wanted, unsigned moment_order = 2, double precision = 1) noexcept
      : kind(wanted), order(moment_order), rtol(precision) {
    const unsigned bits = kind == Kind::draws_needed ? 350 : 700;
    rate_limit = std::ldexp(1.0, static_cast<int>(bits / std::max(order, 1U)));
  }

  Kind kind;
  unsigned order;
  double rtol;
  double rate_limit;  // up to which every product of means stays above 2^-700
};

template <template <class> class Model, class V>
V compute(const Model<V>& law, const Statistic& statistic) noexcept {
  using Kind = Statistic::Kind;
  if (statistic.kind == Kind::mass_at_zero) return 1.0 - positive_mass(law);
  if (statistic.kind == Kind::variance) return variance_of(law);
  if (statistic.kind == Kind::standard_deviation) return sqrt(variance_of(law));
  MomentSequence moments(law);
  const V moment = advance(moments, statistic.order);
  if (statistic.kind == Kind::moment) return moment;
  return (advance(moments, statistic.order) / moment / moment - 1.0) / statistic.rtol /
         statistic.rtol;
}

constexpr double least_safe_probability = 0x1p-150;  // below every positive float

// Whether no term that counts can underflow. That of an optional stage is negligible if it does,
// beside the first exponential's. An overflow shows in the result.
template <template <class> class Model, class V>
Mask<V> cannot_underflow(const Model<V>& law, const Statistic& statistic) noexcept {
  return fastest_rate(law) <= statistic.rate_limit &&
         (law.p >= least_safe_probability || law.p == 0.0);
}

template <template <class> class Model, class V>
V ordinary_statistic(const Model<V>& law, const Statistic& statistic) noexcept {
  const V value = compute(law, statistic);
  return only_if(cannot_underflow(law, statistic) && is_finite(value), value);
}

template <class Model>
double summary(const Model& law, const Statistic& statistic) noexcept {
  if (cannot_underflow(law, statistic)) {
    if (const double value = compute(law, statistic); is_finite(value)) return value;
  }
  return static_cast<double>(compute(converted<Wide>(law), statistic));
}

}  // namespace phasefit::detail
