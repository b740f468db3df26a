// A Coxian distribution of any order, such as phasefit.fit_shape returns in Python.
#pragma once
#include "phasefit/detail/hide_macros.hpp"

#include <vector>

namespace phasefit {

// Zero with probability mass_at_zero. Otherwise phases in series, where phase i has rates[i] and is
// followed by the next with continue_probabilities[i]. There is one probability fewer than rates.
template <class T>
struct Coxian {
  std::vector<T> rates;
  std::vector<T> continue_probabilities = {};
  T mass_at_zero = 0;
};

// Lets Coxian{{2, 0.5}, {0.25}} be written without its type.
Coxian(std::vector<double>, std::vector<double> = {}, double = 0) -> Coxian<double>;

}  // namespace phasefit

#include "phasefit/detail/restore_macros.hpp"
