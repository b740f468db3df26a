// A moment triple, in any form, as the scale-free quantities that every fit and region test uses.
#pragma once

#include "phasefit/detail/fitting/rules.hpp"
#include "phasefit/detail/numeric/lanes.hpp"
#include "phasefit/status.hpp"

namespace phasefit::detail {

template <class V>
struct Shape {
  V inverse_mean;
  V scv;     // c = m2 - 1
  V gap;     // m3 - m2
  V height;  // d = m3 - (2 m2 - 1), above the line on which all gamma laws lie
  // Rounding moves c and the gap by eps grain, and d by eps grain^2. The grain is 1 when they come
  // from m2 and m3, and shrinks with c when they come from variance and skewness.
  V grain;
  V gap_slack;       // the tolerance of the gap
  V least_input;     // of those that must be positive
  Mask<V> fittable;  // m3 > m2 > 1 beyond rounding, from normal numbers

  V m2() const noexcept { return V(1) + scv; }
  V height_slack() const noexcept { return gap_slack * grain; }
};

template <class V>
Shape<V> shape_from_normalized(V inverse_mean, V m2, V m3, Lane<V> tolerance) noexcept {
  const V scv = m2 - V(1), gap = m3 - m2, slack = tolerance * m3;
  return {inverse_mean, scv,   gap,  gap - scv,
          V(1),         slack, V(1), (scv > V(tolerance)) && (gap > slack)};
}

// For c and d known to full relative precision.
template <class V>
Shape<V> shape_from_height(V inverse_mean, V scv, V height, Lane<V> tolerance) noexcept {
  const V gap = height + scv, grain = min(scv + scv, V(1));
  const V slack = tolerance * grain * (V(1) + scv + abs(gap));
  return {inverse_mean, scv, gap, height, grain, slack, V(1), (scv > V(0)) && (gap > slack)};
}

// A triple after the divisions that its shape needs first.
template <class V>
struct Quotients {
  V inverse_mean, second;
  V third;  // over the second, if they are raw moments
  V least_input;

  // One factor at a time: mu1^2 and mu1 mu2 can overflow or go subnormal when m2 and m3 do not.
  V raw_m2() const noexcept { return second * inverse_mean * inverse_mean; }
  V raw_m3() const noexcept { return third * inverse_mean; }
};

template <class V>
Quotients<V> quotients_of(V mean, V second, V third, Form form) noexcept {
  const V least = min(mean, second);
  return {V(1) / mean, second, form == Form::raw ? third / second : third,
          has_spread(form) ? least : min(least, third)};
}

template <class V>
Shape<V> shape_of(const Quotients<V>& triple, const Rules<Lane<V>>& rules) noexcept {
  const auto& [inverse_mean, second, third, least] = triple;
  Shape<V> shape;
  if (rules.form == shape_form) {
    shape = shape_from_height(inverse_mean, second, third, rules.tolerance);
  } else if (rules.form == Form::stats) {
    const V c = second * inverse_mean * inverse_mean;
    const V height = c / (V(1) + c) * (third * sqrt(abs(c)) - (c + c));
    shape = shape_from_height(inverse_mean, c, height, rules.tolerance);
  } else if (rules.form == Form::raw) {
    shape = shape_from_normalized(inverse_mean, triple.raw_m2(), triple.raw_m3(), rules.tolerance);
  } else {
    shape = shape_from_normalized(inverse_mean, second, third, rules.tolerance);
  }
  // A subnormal input has already lost digits.
  shape.least_input = least;
  shape.fittable = shape.fittable && (least >= V(smallest_normal<V>));
  return shape;
}

template <class V>
Shape<V> read_shape(V mean, V second, V third, const Rules<Lane<V>>& rules) noexcept {
  return shape_of(quotients_of(mean, second, third, rules.form), rules);
}

// Statuses travel through the lanes as numbers.
template <class V>
V code(Status status) noexcept {
  return V(static_cast<Lane<V>>(status));
}

// Why a triple is not fittable, or `otherwise` where it is. Later lines take precedence.
template <class V>
V diagnose(const Shape<V>& shape, V mean, V second, V third, const Rules<Lane<V>>& rules,
           V otherwise) noexcept {
  const bool stats = has_spread(rules.form);
  const V zero(0), tiny(smallest_normal<V>);
  const V least = stats ? mean : min(mean, min(second, third));
  const auto no_spread = shape.scv <= zero;
  const auto impossible = (shape.scv < V(stats ? 0 : -rules.tolerance)) ||
                          (shape.gap < -shape.gap_slack) ||
                          (no_spread && (shape.gap > shape.gap_slack));

  V status = select(shape.fittable, otherwise, code<V>(Status::degenerate));
  const auto blame = [&status](const Mask<V>& lanes, Status cause) {
    status = select(lanes, code<V>(cause), status);
  };
  blame(!is_finite(shape.gap), Status::out_of_range);
  blame(impossible, Status::impossible);
  if (stats) blame(no_spread && (second > zero), Status::too_many_phases);  // c underflowed
  blame((least < tiny) || ((second > zero) && (second < tiny)), Status::out_of_range);
  blame(least <= zero, Status::not_positive);
  blame(!(is_finite(mean) && is_finite(second) && is_finite(third)), Status::not_finite);
  return status;
}

}  // namespace phasefit::detail
