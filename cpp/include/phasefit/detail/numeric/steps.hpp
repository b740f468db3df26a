// A formula in steps is a tuple of functions, which in turn fill in the members of one struct: its
// work. A step ends where the next operation would wait for a division or a root, so that a kernel
// can give that time to other rows.
#pragma once

#include <tuple>

namespace phasefit::detail {

template <class Steps, class Work>
void take_steps(const Steps& steps, Work& work) noexcept {
  std::apply([&work](const auto&... step) { (step(work), ...); }, steps);
}

}  // namespace phasefit::detail
