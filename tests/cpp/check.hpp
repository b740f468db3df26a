// CHECK reports a failed condition and goes on; main returns check::exit_code().
#pragma once

#include <cmath>
#include <cstdio>

namespace check {

inline int passed = 0;
inline int failed = 0;

inline bool record(bool holds, const char* condition, const char* file, int line) {
  if (holds) {
    ++passed;
  } else if (++failed <= 20) {
    std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  }
  return holds;
}

inline bool close(long double value, long double expected, long double rtol) {
  return std::fabs(value - expected) <= rtol * std::fabs(expected);
}

inline int exit_code() {
  std::printf("%d checks held, %d did not\n", passed, failed);
  return failed == 0 && passed > 0 ? 0 : 1;
}

}  // namespace check

#define CHECK(...) ::check::record(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
