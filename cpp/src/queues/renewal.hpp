// The wait of PH/PH/k, which is phase-type over the states of k busy servers whatever the gaps are
// (Asmussen and Moller, 2001). A state is a phase of the gap and an occupancy, in Kronecker order.
#pragma once

#include <cstddef>

#include "occupancy.hpp"

namespace phasefit::runtime {

// A law with no mass at zero: a row `start`, `rates` between phases and a column of `exits`. A gap
// of length zero is a phase in which service stands still: a 0 on the diagonal of `running`.
struct Gaps {
  Matrix start, rates, exits, running;
};

// P(wait > y) = first exp(T y) mass, where T has the rates `returns` and T mass = -exits.
struct Wait {
  Matrix first, returns, mass, exits;
  double mass_at_zero;
};

// For sizes that begin by the row `start`, which sums to 1.
inline Wait solve_renewal(const Gaps& gaps, const Occupancy& occupancy, const Matrix& start) {
  const Matrix renewals = gaps.exits * gaps.start;
  const auto level = [&](std::size_t jobs) {
    const Level service = occupancy.level(jobs, start);
    const Matrix same = Matrix::identity(service.local.rows());
    return Level{kronecker(gaps.running, service.down),
                 kronecker(gaps.rates, same) + kronecker(gaps.running, service.local),
                 kronecker(renewals, service.up)};
  };
  const Stationary seen = solve_qbd(level, occupancy.servers(), Observer::arrival);

  const Level busy = occupancy.level(occupancy.servers() + 1, start);
  const Matrix same = Matrix::identity(busy.local.rows()), arrives = kronecker(gaps.exits, same);
  const Matrix stay = kronecker(gaps.start, same) * seen.stay;
  // An arrival finds j jobs in line by the row first P^j, where P = stay arrives.
  return {seen.first * arrives, stay * arrives * busy.down + busy.local,
          stay * seen.reduced.mass + Matrix(same.rows(), 1, 1), row_sums(busy.down),
          seen.boundary.sum()};
}

}  // namespace phasefit::runtime
