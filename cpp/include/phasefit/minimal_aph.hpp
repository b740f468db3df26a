// The two shapes of a minimal acyclic phase-type law (Bobbio, Horvath and Telek 2005).
#pragma once

#include <cstdint>

namespace phasefit {

// An Erlang of n - 1 phases and one exponential phase, in series. The part that comes first is
// visited with probability p and the other always, so there is no mass at zero. n = 1 is the
// exponential phase alone, with erlang_first set.
template <class T>
struct MinimalAPH {
  std::int32_t n;
  T p;
  T erlang_rate;
  T exponential_rate;
  bool erlang_first;
};

}  // namespace phasefit
