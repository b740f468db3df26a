// The stationary distribution of a quasi-birth-death process.
//
// Cyclic reduction (Bini and Meini) removes every other level until the next level up is out of
// reach. The time and the area under the queue length on the removed levels are carried along, so
// I - R, which cancels at stiff rates and in heavy traffic, is never formed. Nothing subtracts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "markov/elimination.hpp"

namespace phasefit::runtime {

// The rates from the phases of one level to those of the level below, itself and the level above.
// Each column of `weights` is a reward for time in each phase. The first is the time that counts.
struct Level {
  Matrix down, local, up, weights;
};

// A repeating level with all above it removed.
struct Reduced {
  Matrix from_above;  // R down
  Matrix mass;        // the sum of R^i weights
  Matrix area;        // the sum of i R^i weights
};

// Level j has the rewards boundary[j], and the i-th level after those has first R^i weights.
struct Stationary {
  Matrix boundary;
  Matrix entering;  // the probability flow up into the first level that repeats
  Matrix first;
  Matrix stay;   // the occupation times of the reduced level
  Matrix ratio;  // R = up stay
  Matrix weights;
  Reduced reduced;
};

// Each halving squares the chances of `rising`. The rates then lack about the square of the
// largest, and the area that chance times its last term.
inline bool has_converged(const Matrix& rising, const Matrix& last_term, const Matrix& area) {
  const double reach = *std::max_element(rising[0], rising[rising.rows()]);
  const auto is_negligible = [&](double term, double sum) { return reach * term <= 1e-14 * sum; };
  return reach < 1e-8 && std::equal(last_term[0], last_term[area.rows()], area[0], is_negligible);
}

inline Reduced reduce(Level level) {
  constexpr int most_halvings = 200;
  auto& [down, local, up, time] = level;
  // Unit time on the i-th level kept, from i = 1, stands for `time` in all, and for an area of
  // area + (i - 1) * spacing * time.
  Matrix area = time;
  Reduced lowest{Matrix(local.rows(), local.rows()), time, 0 * time};
  for (int halving = 0; halving < most_halvings; ++halving) {
    const Matrix rate_up = row_sums(up), stay = occupation_times(local, row_sums(down) + rate_up);
    const Matrix falls = stay * down, stay_time = stay * time, stay_area = stay * area;
    const Matrix up_and_back = up * falls, time_above = up * stay_time, area_above = up * stay_area;
    lowest.from_above += up_and_back;
    lowest.mass += time_above;
    lowest.area += area_above;
    if (has_converged(stay * rate_up, area_above, lowest.area)) return lowest;
    const Matrix rises = stay * up;
    const double spacing = std::ldexp(1, halving);
    area += spacing * (time + 2 * time_above) + area_above + down * stay_area;
    time += down * stay_time + time_above;
    local += down * rises + up_and_back;
    down = down * falls;
    up = up * rises;
  }
  throw std::domain_error("the process has no downward drift, to within rounding");
}

// The weights of a level's phases, and what takes their probabilities to those of the next level.
struct Step {
  Matrix weights, onward;
};

// From the `phases` of level 0 through each of `steps`, last first: the rewards before each step,
// and the row that comes out, up to a common factor. Binary exponents are kept apart, since load^j
// / j! overflows with a thousand servers.
inline std::pair<Matrix, Matrix> climb(Matrix phases, const std::vector<Step>& steps) {
  const std::size_t columns = steps[0].weights.columns();
  Matrix masses(steps.size(), columns);
  std::vector<int> exponents{0};
  for (std::size_t j = 0; j < steps.size(); ++j) {
    masses.set_block({j, j + 1}, {0, columns}, phases * steps.rbegin()[j].weights);
    phases = phases * steps.rbegin()[j].onward;
    const int shift = std::isnormal(phases.sum()) ? std::ilogb(phases.sum()) : 0;
    phases = std::ldexp(1, -shift) * std::move(phases);
    exponents.push_back(exponents.back() + shift);
  }
  const int largest = *std::max_element(exponents.begin(), exponents.end());
  for (std::size_t i = 0; i < steps.size() * columns; ++i) {
    masses[0][i] = std::ldexp(masses[0][i], exponents[i / columns] - largest);
  }
  return {masses, std::ldexp(1, exponents.back() - largest) * phases};
}

// Solves a stable process whose level(j) is the same for all j above `repeats_from` >= 1. That
// level itself may differ from them in where it goes down to, but not in its total rates down.
inline Stationary solve_qbd(const std::function<Level(std::size_t)>& level,
                            std::size_t repeats_from) {
  const Level repeating = level(repeats_from + 1);
  Reduced reduced = reduce(repeating);
  Matrix stay = occupation_times(repeating.local + reduced.from_above, row_sums(repeating.down));

  std::vector<Step> steps;  // the top one leads to the flow, not to probabilities
  steps.reserve(repeats_from);
  Matrix times, returns, down_from_above = level(repeats_from).down;
  for (std::size_t j = repeats_from; j-- > 0;) {
    Level here = level(j);
    Matrix step = here.up * (steps.empty() ? stay : times);
    returns = step * down_from_above + here.local;
    steps.push_back({std::move(here.weights), std::move(steps.empty() ? here.up : step)});
    if (j > 0) times = occupation_times(returns, row_sums(here.down));
    down_from_above = std::move(here.down);
  }
  const auto [boundary, entering] = climb(stationary_weights(returns), steps);
  Matrix first = entering * stay, ratio = repeating.up * stay;
  const double total = boundary.column(0).sum() + *(first * reduced.mass)[0];
  return {boundary / total, entering / total,  first / total,     std::move(stay),
          std::move(ratio), repeating.weights, std::move(reduced)};
}

}  // namespace phasefit::runtime
