// How far errors in the parameters of an EC law move its moments. T is float or double.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <cstdint>

#include "phasefit/detail/fitting/sensitivity.hpp"
#include "phasefit/detail/numeric/steps.hpp"
#include "phasefit/ec.hpp"

namespace phasefit {

enum class SensitivityKind : std::uint8_t {
  bound = 0,  // Appendix B of report CMU-CS-03-114, with its misprints corrected
  exact = 1,  // attained by the worst signs; never above 3, 10 and 12
};

// If each real parameter is off by a relative eps at most, then to first order the mean, m2 and m3
// are off by at most these multiples of eps.
template <class T>
struct Sensitivity {
  T mean;
  T m2;
  T m3;
};

// Finite and within 32 epsilons for every law that fit returns. NaN if law.n is 0.
template <class T>
Sensitivity<T> sensitivity(const EC<T>& law,
                           SensitivityKind kind = SensitivityKind::bound) noexcept {
  using namespace detail;
  SensitivityWork<T> work{};
  work.means =
      phase_means(static_cast<T>(law.n), law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x);
  take_steps(sensitivity_steps(kind == SensitivityKind::exact), work);
  return {work.found.mean, work.found.m2, work.found.m3};
}

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
