// A mixture of two Erlang laws of one order (Johnson and Taaffe 1989).
#pragma once

#include <cstdint>

namespace phasefit {

// With probability p, `order` phases of rate slow_rate; otherwise as many of rate fast_rate, which
// is at least slow_rate. There is no mass at zero.
template <class T>
struct ErlangMixture {
  std::int32_t order;
  T p;
  T fast_rate;
  T slow_rate;
};

}  // namespace phasefit
