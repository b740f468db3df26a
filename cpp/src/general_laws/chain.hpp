// A general phase-type law, as an absorbing Markov chain.
#pragma once

#include <cstddef>
#include <vector>

namespace phasefit::detail {

// Phases are 0 to n - 1, and n is the absorbing state. Phase i has the moves from first_move[i] up
// to first_move[i + 1], each a target and a positive rate.
struct Chain {
  std::vector<double> alpha;
  double mass_at_zero;
  double positive_mass;
  std::vector<std::size_t> first_move, targets;
  std::vector<double> rates;

  std::size_t size() const noexcept { return alpha.size(); }

  std::vector<double> exits() const {
    std::vector<double> found(size());
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t m = first_move[i]; m < first_move[i + 1]; ++m) {
        if (targets[m] == size()) found[i] = rates[m];
      }
    }
    return found;
  }

  double total_rate(std::size_t phase) const noexcept {
    double total = 0;
    for (std::size_t m = first_move[phase]; m < first_move[phase + 1]; ++m) total += rates[m];
    return total;
  }
};

}  // namespace phasefit::detail
