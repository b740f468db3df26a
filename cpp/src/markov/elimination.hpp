// Linear algebra of Markov chains without a subtraction, so that every entry keeps its relative
// accuracy however stiff the rates are (Grassmann, Taksar and Heyman's rule for the pivots).
// A chain is its `rates` between states and a column of `exits`. The diagonal of `rates` is never
// read, for forming it would round a slow rate away beside a fast one.
#pragma once

#include <cstddef>
#include <utility>

#include "markov/matrix.hpp"

namespace phasefit::runtime {

// occupation_times by Gauss-Jordan elimination, in place.
inline Matrix eliminate(Matrix rates, Matrix exits) noexcept {
  const std::size_t n = rates.rows();
  for (std::size_t pivot = 0; pivot < n; ++pivot) {
    double* const source = rates[pivot];
    double leaving = *exits[pivot];
    for (std::size_t j = pivot + 1; j < n; ++j) leaving += source[j];
    source[pivot] = 1;
    for (std::size_t j = 0; j < n; ++j) source[j] /= leaving;
    *exits[pivot] /= leaving;
    for (std::size_t i = 0; i < n; ++i) {
      double* const target = rates[i];
      if (i == pivot || target[pivot] == 0) continue;
      const double rate = std::exchange(target[pivot], 0);
      for (std::size_t j = 0; j < n; ++j) target[j] += rate * source[j];
      *exits[i] += rate * *exits[pivot];
    }
  }
  return rates;
}

// The mean time in each state before exit, from each start: minus the inverse of the generator.
inline Matrix occupation_times(const Matrix& rates, const Matrix& exits) {
  constexpr std::size_t largest_leaf = 40;  // above this order, halving and BLAS are faster
  const std::size_t n = rates.rows();
  if (n <= largest_leaf) return eliminate(rates, exits);
  const Span head{0, n / 2}, tail{n / 2, n}, column{0, 1};
  const Matrix onward = rates.block(head, tail), back = rates.block(tail, head);
  const Matrix head_exits = exits.block(head, column);
  const Matrix in_head = occupation_times(rates.block(head, head), row_sums(onward) + head_exits);
  const Matrix enters_tail = in_head * onward, visits_head = back * in_head;
  const Matrix in_tail = occupation_times(rates.block(tail, tail) + back * enters_tail,
                                          exits.block(tail, column) + visits_head * head_exits);
  const Matrix head_from_tail = in_tail * visits_head;
  Matrix times(n, n);
  times.set_block(head, head, enters_tail * head_from_tail + in_head);
  times.set_block(head, tail, enters_tail * in_tail);
  times.set_block(tail, head, head_from_tail);
  times.set_block(tail, tail, in_tail);
  return times;
}

// The stationary distribution, up to a factor, of a chain whose first state is reached from every
// other.
inline Matrix stationary_weights(const Matrix& rates) {
  const Span first{0, 1}, rest{1, rates.rows()};
  const Matrix between_visits = occupation_times(rates.block(rest, rest), rates.block(rest, first));
  Matrix weights(1, rates.rows(), 1);
  weights.set_block(first, rest, rates.block(first, rest) * between_visits);
  return weights;
}

}  // namespace phasefit::runtime
