// The log-likelihood as a sum over nodes, 32 equally spaced ones to the octave.
//
// On each cell, log f and log G (the density and the tail) are replaced by the polynomial through
// its five nodes. A sum over observations is then a weighted sum over nodes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "shape/cells.hpp"
#include "shape/scales.hpp"
#include "shape/summary.hpp"

namespace phasefit::shape {

constexpr std::size_t nodes_per_octave = degree << cell_bits;

enum Curve : std::size_t { density, tail };

// `factor` times a curve at one time, whose logarithm is interpolated from the nodes at `first`.
struct Term {
  double factor;
  Curve curve;
  std::size_t first;
  PowerSums stencil;
};

// The probability of an interval is the sum of its terms, plus 1 if it starts at zero.
struct IntervalTerms {
  double weight;
  bool from_zero;
  std::vector<Term> terms;
};

// A larger sample reaches further towards zero, and each octave takes time. So its first
// ten-thousandth is gathered at the geometric mean: log f is nearly linear in log t there.
inline std::vector<PowerSums> with_head_gathered(const Summary& summary, std::size_t earliest) {
  std::vector<PowerSums> cells = summary.exact;
  double share = 0, log_sum = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const double more = cells[cell][0] / summary.positive_weight;
    if (share + more >= 1e-4) break;
    if (more == 0) continue;
    const std::size_t at = std::max(cell, earliest);
    share += more;
    log_sum += more * std::log((Place::start_of(at) + Place::start_of(at + 1)) / 2);
    cells[cell] = {};
  }
  if (share > 0) add_to_cell(cells, std::exp(log_sum / share), share * summary.positive_weight);
  return cells;
}

class Grid {
 public:
  Grid(const Summary& summary, const Scales& scales) : unit_(scales.unit) {
    // No phase is fast enough to tell earlier times apart, so they are moved up to this one.
    earliest_ = Place(0x1p-16 * scales.unit / scales.limits.fastest).cell;
    const std::vector<PowerSums> exact = with_head_gathered(summary, earliest_);
    std::size_t lowest = 0;
    while (lowest + 1 < Summary::cells && exact[lowest][0] + summary.censored[lowest][0] == 0) {
      ++lowest;
    }
    for (const auto& [key, each] : summary.intervals) {
      lowest = std::min(lowest, Place(each.lower > 0 ? each.lower : each.upper).cell);
    }
    first_cell_ = std::max(lowest, earliest_) >> cell_bits << cell_bits;
    step = Place::start_of(first_cell_) / unit_ / nodes_per_octave;

    for (std::size_t cell = lowest; cell < Summary::cells; ++cell) {
      add_cell(density, cell, exact[cell], summary.positive_weight);
      add_cell(tail, cell, summary.censored[cell], summary.positive_weight);
    }
    for (const auto& [key, each] : summary.intervals) {
      intervals.push_back({each.weight / summary.positive_weight, each.lower == 0, terms_of(each)});
    }
  }

  std::size_t octaves() const noexcept { return weights[density].size() / nodes_per_octave; }

  double step;  // between the nodes of the lowest octave, which starts at 32 steps
  std::vector<double> weights[2];
  std::vector<char> needed[2];
  std::vector<IntervalTerms> intervals;

 private:
  // Marks the nodes of a cell as needed, and returns the first.
  std::size_t use(Curve curve, std::size_t cell) {
    const std::size_t first = (std::max(cell, earliest_) - first_cell_) * degree;
    const std::size_t size = ((first + degree) / nodes_per_octave + 1) * nodes_per_octave;
    for (const Curve each : {density, tail}) {
      weights[each].resize(std::max(size, weights[each].size()));
      needed[each].resize(weights[each].size());
    }
    std::fill_n(&needed[curve][first], degree + 1, 1);
    return first;
  }

  void add_cell(Curve curve, std::size_t cell, PowerSums sums, double total) {
    if (sums[0] == 0) return;
    for (double& sum : sums) sum /= total;
    const std::size_t first = use(curve, cell);
    const PowerSums shares = node_weights(sums);
    for (std::size_t k = 0; k <= degree; ++k) weights[curve][first + k] += shares[k];
  }

  Term term(double factor, Curve curve, double time) {
    const Place place(time);
    PowerSums powers{};
    place.add_powers(powers, 1);
    return {factor, curve, use(curve, place.cell), node_weights(powers)};
  }

  // A difference of tails would cancel on a short interval, so there Gauss's rule integrates f.
  std::vector<Term> terms_of(const Interval& interval) {
    const double a = interval.lower, b = interval.upper;
    if (a == 0) return {term(-1, tail, b)};
    const bool is_short = b <= 1.25 * a || Place(b).cell <= earliest_ + 8;
    if (!is_short) return {term(1, tail, a), term(-1, tail, b)};
    const double half = (b - a) / 2, offset = half * std::sqrt(0.6), ninth = half / unit_ / 9;
    return {term(5 * ninth, density, a + half - offset), term(8 * ninth, density, a + half),
            term(5 * ninth, density, a + half + offset)};
  }

  double unit_;
  std::size_t earliest_, first_cell_;
};

}  // namespace phasefit::shape
