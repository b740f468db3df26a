// Draws from a Coxian of any order. The phases are tabulated once, in memory that the caller owns,
// with those of equal rate side by side. A draw then costs one variate for each rate that it meets.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "phasefit/detail/laws/parameters.hpp"
#include "phasefit/detail/numeric/variates.hpp"
#include "phasefit/detail/portability.hpp"

namespace phasefit::detail {

// The functions below are templates over this, since phasefit.h has a struct with the same fields.
struct CoxianPhase {
  double reach;           // the probability that a draw visits this phase
  double mean;            // 1 / rate
  std::uint64_t repeats;  // how many phases have this rate
};

template <class T>
bool is_valid_coxian(const T* rates, const T* onward, std::size_t n, double mass_at_zero) noexcept {
  return is_order(static_cast<double>(n)) && is_probability(mass_at_zero) &&
         std::all_of(rates, rates + n, is_rate<double>) &&
         std::all_of(onward, onward + (n - 1), is_probability<double>);
}

// Fills table[0, n) for a valid Coxian. The rates come in the order in which a draw first meets
// them, and the phases of one rate by falling reach. It allocates nothing.
template <class T, class Phase>
void tabulate_coxian(const T* rates, const T* onward, std::size_t n, double mass_at_zero,
                     Phase* table) noexcept {
  Phase* const end = table + n;
  const auto for_each_rate = [table, end](auto use) {
    for (Phase *first = table, *last; first != end; first = last) {
      last = std::find_if(first, end, [first](const Phase& p) { return p.mean != first->mean; });
      use(first, last);
    }
  };
  // Until the last step, `repeats` holds a place in the series: the phase's own, and then that of
  // the first phase of its rate.
  double reach = 1 - mass_at_zero;
  for (std::size_t i = 0; i < n; ++i) {
    if (i > 0) reach *= onward[i - 1];
    table[i] = {reach, 1.0 / rates[i], i};
  }
  std::sort(table, end, [](const Phase& a, const Phase& b) {
    return a.mean != b.mean ? a.mean < b.mean : a.repeats < b.repeats;
  });
  for_each_rate([](Phase* first, Phase* last) {
    for (Phase* phase = first; phase != last; ++phase) phase->repeats = first->repeats;
  });
  std::sort(table, end, [](const Phase& a, const Phase& b) {
    return a.repeats != b.repeats ? a.repeats < b.repeats : a.reach > b.reach;
  });
  for_each_rate([](Phase* first, Phase* last) {
    const auto repeats = static_cast<std::uint64_t>(last - first);
    for (Phase* phase = first; phase != last; ++phase) phase->repeats = repeats;
  });
}

// Needs n >= 1. Whatever the table holds, a draw stays inside it.
template <class Phase>
class CoxianVariate {
 public:
  CoxianVariate(const Phase* table, std::size_t n) noexcept : table_(table), end_(table + n) {}

  template <class Bits>
  PHASEFIT_ALWAYS_INLINE double operator()(Bits& bits) const {
    // The events of visiting the phases nest, so one uniform settles all: u < reach. It is drawn
    // only when a phase is in doubt, which spares an Erlang or an exponential the cost.
    double u = 0, sum = 0;
    const auto is_visited = [&](const Phase& phase) {
      if (u == 0 && phase.reach < 1) u = uniform_from(bits());
      return u < phase.reach;
    };
    for (const Phase* first = table_; first != end_ && is_visited(*first);) {
      if (first->repeats <= 1) {
        sum += exponential_(bits) * first->mean;
        ++first;
        continue;
      }
      const auto left = static_cast<std::uint64_t>(end_ - first);
      const Phase* const last = first + std::min(first->repeats, left);
      const Phase* missed = last;
      if (!is_visited(last[-1])) {
        missed = std::partition_point(first, last, [u](const Phase& p) { return u < p.reach; });
      }
      sum += erlang(missed - first, bits) * first->mean;
      first = last;
    }
    return sum;
  }

 private:
  // Up to two exponentials are quicker than a gamma variate.
  template <class Bits>
  PHASEFIT_ALWAYS_INLINE double erlang(std::ptrdiff_t order, Bits& bits) const {
    if (order > 2) return GammaVariate(static_cast<double>(order))(bits);
    const double first = exponential_(bits);
    return order == 2 ? first + exponential_(bits) : first;
  }

  const Phase *table_, *end_;
  ExponentialVariate exponential_;
};

}  // namespace phasefit::detail
