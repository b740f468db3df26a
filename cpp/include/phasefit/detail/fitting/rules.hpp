// The options of a fit, worked out once in the number type of its arithmetic.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "phasefit/options.hpp"

namespace phasefit::detail {

// Rounded input never lands exactly on a line, so a point within this many roundings is on it.
constexpr int roundings_of_slack = 8;

// The mean, c and d of moment_shape.hpp. Samples are fitted in this form, which is not public:
// by way of their skewness they would take two roots that cancel.
constexpr Form shape_form{3};

// Whether the second number is a variance or an SCV. The third may then have either sign.
constexpr bool has_spread(Form form) noexcept { return form == Form::stats || form == shape_form; }

template <class T>
T tolerance_for(double rtol) noexcept {
  return roundings_of_slack * std::max(std::numeric_limits<T>::epsilon(), static_cast<T>(rtol));
}

template <class T>
struct Rules {
  Method method;
  Form form;
  T tolerance;
  T max_phases;  // no more than T counts exactly

  explicit Rules(const Options& options) noexcept
      : method(options.method),
        form(options.form),
        tolerance(tolerance_for<T>(options.rtol)),
        max_phases(
            std::min(static_cast<T>(options.max_phases), 1 / std::numeric_limits<T>::epsilon())) {}
};

}  // namespace phasefit::detail
