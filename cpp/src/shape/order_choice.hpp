// Chooses among the best laws of successive orders, by Schwarz's criterion.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "shape/optimiser.hpp"

namespace phasefit::shape {

class OrderChoice {
 public:
  // Only the share that `ended` says much about the shape, so scores are per such observation.
  OrderChoice(double sample_size, double ended)
      : ended_(ended),
        penalty_(std::log(std::max(sample_size * ended, 3.0)) / (2 * sample_size * ended)) {}

  void add(const Candidate& best) {
    orders_.push_back(best.law.size());
    scores_.push_back(best.likelihood / ended_ - penalty_ * parameters(best.law));
  }

  // The least order that comes close to the best score.
  std::size_t order() const {
    const double enough = *std::max_element(scores_.begin(), scores_.end()) - negligible;
    std::size_t i = 0;
    while (scores_[i] < enough) ++i;
    return orders_[i];
  }

  bool is_settled() const { return !orders_.empty() && orders_.back() >= order() + patience; }

 private:
  static constexpr double negligible = 1e-3;
  static constexpr std::size_t patience = 5;

  // Those in use: an Erlang has one however long it is.
  static double parameters(const Series& law) {
    double count = 0;
    for (std::size_t i = 0; i < law.size(); ++i) {
      count += law.entry[i] > 1e-6;
      count += i > 0 && law.rates[i] > 1.02 * law.rates[i - 1];
    }
    return count;
  }

  double ended_, penalty_;
  std::vector<std::size_t> orders_;
  Vector scores_;
};

}  // namespace phasefit::shape
