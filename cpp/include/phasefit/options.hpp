// What a caller can choose about a fit, and what comes back.
#pragma once

#include <cstdint>

#include "phasefit/status.hpp"

namespace phasefit {

// OPT is the least order of any acyclic phase-type law with the given moments.
enum class Method : std::uint8_t {
  improved = 0,  // at most OPT + 1 phases
  simple = 1,    // at most OPT + 2; undefined where 1/SCV of the nonzero part is whole
  stable = 2,    // at most OPT + 2; keeps the rates apart from zero and infinity near the borders
  compact = 3,   // as improved, with a phase fewer just above the gamma line
};

// What the three numbers are.
enum class Form : std::uint8_t {
  raw = 0,         // E[X], E[X^2], E[X^3]
  normalized = 1,  // mean, m2 = mu2/mu1^2, m3 = mu3/(mu1 mu2)
  stats = 2,       // mean, variance, skewness
};

struct Options {
  Method method = Method::improved;
  Form form = Form::raw;
  // Relative precision of the input, at most 0.01. Below the machine epsilon it has no effect.
  double rtol = 0;
  std::int32_t max_phases = 1 << 20;
  // Give the closest fit within max_phases, marked adjusted, where there is no exact one.
  bool nearest = false;
};

// Without a distribution, law.n is 0 and its real parameters are NaN.
template <class Law>
struct Fit {
  Law law;
  Status status;

  explicit operator bool() const noexcept { return holds_distribution(status); }
};

}  // namespace phasefit
