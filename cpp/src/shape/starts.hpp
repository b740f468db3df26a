// Where local searches start: at random, or a phase away from a law in canonical form.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "phasefit/detail/numeric/variates.hpp"
#include "shape/series.hpp"

namespace phasefit::shape {

using Starts = std::vector<Series>;

inline Series normalized(Series law) {
  const double total = std::accumulate(law.entry.begin(), law.entry.end(), 0.0);
  for (double& share : law.entry) share /= total;
  return law;
}

// Probabilities of zero and equal rates are stationary, so a search must start a little off them.
// The rarely entered phases at the front gain little, as they make the tail.
inline Series shaken(Series law, double size) {
  const double n = static_cast<double>(law.size());
  double reached = 0;
  for (std::size_t i = 0; i < law.size(); ++i) {
    reached += law.entry[i];
    law.entry[i] += size / n * std::min(1.0, 10 * reached);
    law.rates[i] *= 1 + 10 * size * (2 * static_cast<double>(i) + 1 - n) / n;
  }
  return normalized(law);
}

// The same law with more phases, none faster than `limit`.
inline Series padded(const Series& law, std::size_t phases, double limit) {
  return canonical(law, Vector(phases - law.size(), std::min(2 * law.rates.back(), limit)));
}

// Calls visit(first, last) for each run of rates that lie close together.
template <class Visit>
void for_each_cluster(const Series& law, const Visit& visit) {
  for (std::size_t first = 0, last = 0; last < law.size(); ++last) {
    if (last + 1 < law.size() && law.rates[last + 1] <= 1.16 * law.rates[last]) continue;
    visit(first, last);
    first = last + 1;
  }
}

// With the rates of a cluster scaled so that it keeps its mean when it gains `more` phases.
inline Series rescaled(Series law, std::size_t first, std::size_t last, double more) {
  const double factor = 1 + more / static_cast<double>(last - first + 1);
  for (std::size_t i = first; i <= last; ++i) law.rates[i] *= factor;
  return law;
}

inline Series with_phase(Series law, std::size_t place, double rate, double entry) {
  law.rates.insert(law.rates.begin() + static_cast<std::ptrdiff_t>(place), rate);
  law.entry.insert(law.entry.begin() + static_cast<std::ptrdiff_t>(place), entry);
  return normalized(law);
}

inline Starts grown(const Series& law) {
  Starts starts;
  for_each_cluster(law, [&](std::size_t first, std::size_t last) {
    const Series faster = rescaled(law, first, last, 1);
    starts.push_back(with_phase(faster, last + 1, faster.rates[last], 0));
  });
  const double fast = 8 * law.rates.back();
  starts.push_back(with_phase(law, 0, law.rates[0] / 3, 0.02 * law.entry[0]));
  starts.push_back(with_phase(law, law.size(), fast, 0));
  starts.push_back(canonical(law, {fast}));
  starts.back().entry.back() += 0.005;
  return starts;
}

inline Starts shrunk(const Series& law) {
  Starts starts;
  for_each_cluster(law, [&](std::size_t first, std::size_t last) {
    Series less = rescaled(law, first, last, -1);
    less.entry[last > first || last + 1 == law.size() ? last - 1 : last + 1] += less.entry[last];
    less.entry.erase(less.entry.begin() + static_cast<std::ptrdiff_t>(last));
    less.rates.erase(less.rates.begin() + static_cast<std::ptrdiff_t>(last));
    starts.push_back(less);
  });
  return starts;
}

// Laws of mean 1, with most of the mass on few phases. They depend on the arguments alone.
inline void add_random(Starts& starts, std::size_t phases, std::size_t count,
                       std::uint64_t stream) {
  detail::RandomBits bits({phases, 0, 0, 0}, stream);
  const auto uniform = [&] { return detail::uniform_from(bits()); };
  for (std::size_t k = 0; k < count; ++k) {
    constexpr double spreads[] = {0.17, 0.55, 1.1};  // logistic, with deviations 0.3, 1 and 2
    Series law{Vector(phases), Vector(phases)};
    for (double& share : law.entry) share = std::pow(uniform(), 5);
    for (double& rate : law.rates) rate = std::pow(1 / uniform() - 1, spreads[k % 3]);
    std::sort(law.rates.begin(), law.rates.end());
    law = normalized(law);
    law.entry[0] += uniform();
    law = normalized(law);
    const double mean = SeriesMoments(law).values[0];
    for (double& rate : law.rates) rate *= mean;
    starts.push_back(law);
  }
}

}  // namespace phasefit::shape
