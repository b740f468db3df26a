// The most likely acyclic law for a summary of observations, with or without three given moments.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "shape/series.hpp"
#include "shape/summary.hpp"

namespace phasefit::shape {

struct Request {
  std::size_t phases = 1;
  bool choose_order = false;  // if so, `phases` is the most allowed
  // A law of at most `phases` whose three moments are to be kept. The fit is never less likely.
  std::optional<Series> matched;
  bool measures_cost = false;  // which takes a second search, and does not change the law
  int threads = 1;
  // Told the share of the work that is done, often and on the calling thread. It may throw.
  std::function<void(double)> report = [](double) {};
};

struct Fit {
  Series law;              // in canonical form
  double cost_of_moments;  // in mean log-likelihood, against the free fit of the same order
};

// Fits the positive durations, at least one of which must not be censored.
Fit fit(const Summary& summary, const Request& request);

}  // namespace phasefit::shape
