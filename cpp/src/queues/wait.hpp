// The wait of PH/PH/k, which is phase-type over the states of k busy servers whatever the gaps are
// (Asmussen and Moller, 2001).
#pragma once

#include "queues/station.hpp"

namespace phasefit::runtime {

// P(wait > y) = first exp(T y) mass, where T has the rates `returns` and T mass = -exits.
struct Wait {
  Matrix first, returns, mass, exits, mass_at_zero;
};

// For a station whose `gaps` begin afresh by the row `start` at each arrival. The last
// column of their weights must count arrivals, up to a factor.
inline Wait wait_of(const Stationary& law, const Environment& gaps, const Matrix& start,
                    const Servers& servers) {
  const auto [done, moves] = servers.service(servers.count() + 1);
  const std::size_t n = moves.rows(), last = gaps.weights.columns() - 1;
  const Matrix ends = row_sums(gaps.arriving);
  const auto at_arrival = [&](const Matrix& rows) {  // times the Kronecker product of `ends` and I
    Matrix sum(rows.rows(), n);
    for (std::size_t i = 0; i < ends.rows(); ++i) {
      sum += *ends[i] * rows.block({0, rows.rows()}, {i * n, (i + 1) * n});
    }
    return sum;
  };
  const Matrix stay = kronecker(start, Matrix::identity(n)) * law.stay;
  const double factor = ends.sum() / gaps.weights.column(last).sum();
  const Matrix seen = factor * law.reduced.mass.column(last);
  const double at_once = factor * law.boundary.column(last).sum();
  const double all = at_once + (law.first * seen).sum();
  // An arrival finds j jobs in line by the row at_arrival(first) at_arrival(stay)^j. With Poisson
  // arrivals, the solver has already made the product with `done`.
  Matrix returns = ends.rows() == 1 ? law.reduced.from_above : at_arrival(stay) * done;
  return {at_arrival(law.first) / all, std::move(returns) + moves, stay * seen + Matrix(n, 1, 1),
          row_sums(done), Matrix(1, 1, at_once / all)};
}

}  // namespace phasefit::runtime
