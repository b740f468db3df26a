// Phases in series, entered anywhere and left from the last. With ascending rates this is Cumani's
// canonical form, which every acyclic law has.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace phasefit::shape {

using Vector = std::vector<double>;
using Triple = std::array<double, 3>;

struct Series {
  Vector entry, rates;

  std::size_t size() const noexcept { return rates.size(); }
};

// The same law on ascending rates: its own and those `added`.
//
// An exponential of rate m is one of rate r >= m, followed by itself again with probability
// 1 - m / r. So each phase of a path, fastest first, spreads the path's start towards the front.
inline Series canonical(const Series& law, const Vector& added = {}) {
  if (added.empty() && std::is_sorted(law.rates.begin(), law.rates.end())) return law;
  Series sorted{Vector(law.size() + added.size()), law.rates};
  sorted.rates.insert(sorted.rates.end(), added.begin(), added.end());
  std::sort(sorted.rates.begin(), sorted.rates.end());
  const std::size_t n = sorted.size();
  Vector path;
  for (std::size_t i = law.size(); i-- > 0;) {
    const double own = law.rates[i];
    path.insert(std::lower_bound(path.begin(), path.end(), own, std::greater<>()), own);
    Vector start(n + 1), next(n + 1);
    start[n] = law.entry[i];
    for (const double rate : path) {
      double carried = next[n] = 0;
      for (std::size_t j = n; j-- > 0;) {
        carried += start[j + 1];
        carried -= next[j] = carried * std::min(1.0, rate / sorted.rates[j]);
      }
      start.swap(next);
    }
    for (std::size_t j = 0; j < n; ++j) sorted.entry[j] += start[j];
  }
  return sorted;
}

// The first three raw moments, and their derivatives by each entry probability and log rate.
struct SeriesMoments {
  Triple values{};
  std::vector<Triple> by_entry, by_log_rate;

  explicit SeriesMoments(const Series& law) : by_entry(law.size()), by_log_rate(law.size()) {
    double k1 = 0, k2 = 0, k3 = 0;  // the cumulants of the time from phase i on
    for (std::size_t i = law.size(); i-- > 0;) {
      const double b = 1 / law.rates[i];
      k1 += b;
      k2 += b * b;
      k3 += 2 * b * b * b;
      by_entry[i] = {k1, k2 + k1 * k1, k3 + k1 * (3 * k2 + k1 * k1)};
    }
    double reached = 0;  // `values` likewise sums over the paths that pass through phase i
    for (std::size_t i = 0; i < law.size(); ++i) {
      reached += law.entry[i];
      for (std::size_t r = 0; r < 3; ++r) values[r] += law.entry[i] * by_entry[i][r];
      const double b = 1 / law.rates[i];
      const double first = b * reached, second = 2 * b * (values[0] + first);
      by_log_rate[i] = {-first, -second, -3 * b * (values[1] + second)};
    }
  }
};

}  // namespace phasefit::shape
