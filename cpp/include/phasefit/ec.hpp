// The Erlang-Coxian law (Osogami and Harchol-Balter 2003, Definition 5).
#pragma once

#include <cstdint>

namespace phasefit {

// Zero with probability 1 - p. Otherwise n - 2 phases of rate lambda_y, one of rate lambda_x1 and,
// with probability p_x, one of rate lambda_x2. n = 1 is a single phase of rate lambda_x1.
template <class T>
struct EC {
  std::int32_t n;
  T p;
  T lambda_y;
  T lambda_x1;
  T lambda_x2;
  T p_x;
};

}  // namespace phasefit
