// The likelihood against closed forms, its gradient against differences, and the search on threads.
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <vector>

#include "check.hpp"
#include "runtime/instruction_set.hpp"
#include "shape/constraint.hpp"
#include "shape/fit.hpp"
#include "shape/likelihood.hpp"
#include "shape/starts.hpp"

using namespace phasefit::shape;

namespace {

constexpr double forever = std::numeric_limits<double>::infinity();

// By partial fractions, for rates that are well apart: the density if `power` is 1, the tail if 0.
long double closed_form(const Series& law, long double t, int power) {
  long double sum = 0;
  for (std::size_t first = 0; first < law.size(); ++first) {
    for (std::size_t i = first; i < law.size(); ++i) {
      const long double rate = law.rates[i];
      long double term = law.entry[first] * std::pow(rate, power) * std::exp(-rate * t);
      for (std::size_t j = first; j < law.size(); ++j) {
        if (j != i) term *= law.rates[j] / (law.rates[j] - rate);
      }
      sum += term;
    }
  }
  return sum;
}

// Exact, censored, from zero, short and long, in turn; or only one `kind` of those.
std::vector<Interval> observations(int kind = -1) {
  std::vector<Interval> all;
  for (int i = 0; i < 100; ++i) {
    const double t = std::exp(0.07 * i - 4), weight = 1 + i % 3;
    const Interval kinds[] = {{t, t, weight},       {t, forever, weight}, {0, t, weight},
                              {t, 1.1 * t, weight}, {t, 3 * t, weight},   {t, t, weight}};
    all.push_back(kinds[kind < 0 || i == 0 ? (i + 5) % 5 : kind]);
  }
  return all;
}

Summary summary_of(const std::vector<Interval>& all) {
  Summary summary;
  for (const Interval& each : all) summary.add(each.lower, each.upper, each.weight);
  return summary;
}

Grid grid_of(const Summary& summary) {
  Scales scales(summary, 5);
  scales.unit = 1;
  return {summary, scales};
}

void check_value(const Series& law, int kind) {
  long double sum = 0, total = 0;
  for (const auto& [a, b, weight] : observations(kind)) {
    const long double between = closed_form(law, a, 0) - closed_form(law, b, 0);
    sum += weight * std::log(a == b ? closed_form(law, a, 1) : between);
    total += weight;
  }
  const Grid grid = grid_of(summary_of(observations(kind)));
  CHECK(std::abs(Likelihood(grid, law.size()).value(law) - sum / total) < 1e-7);
}

// Equal rates, more phases than Taylor terms, and a tail far beyond the range of exp.
void check_erlang(std::size_t n, double rate) {
  Series law{Vector(n), Vector(n, rate)};
  law.entry[0] = 1;
  const double k = static_cast<double>(n);
  double sum = 0, total = 0;
  for (const auto& [t, same, weight] : observations(0)) {
    sum += weight * (k * std::log(rate) + (k - 1) * std::log(t) - rate * t - std::lgamma(k));
    total += weight;
  }
  const Grid grid = grid_of(summary_of(observations(0)));
  CHECK(std::abs(Likelihood(grid, n).value(law) - sum / total) < 1e-7 * k);
}

// Of the likelihood and the three constraints, in the optimiser's own coordinates.
void check_derivatives(const Grid& grid, const Series& start) {
  const RateLimits limits{0.9 * start.rates.front(), 1.1 * start.rates.back()};  // within the fold
  Point point(start, limits);
  Likelihood likelihood(grid, start.size());
  Constraint constraint(SeriesMoments(point.law()).values);
  CHECK(constraint.project(point, 0));
  likelihood.value(point.law());
  const Series law = point.law(), by = likelihood.gradient(law);
  Vector gradient;
  point.pull_back([&](std::size_t i) { return by.entry[i]; },
                  [&](std::size_t i) { return by.rates[i] * law.rates[i]; }, gradient);
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    const auto slope = [&](const auto& function) {  // of fourth order
      const auto at = [&](double shift) {
        Vector axis(gradient.size());
        axis[i] = 1;
        Point moved = point;
        moved.move(shift, axis);
        return function(moved.law());
      };
      constexpr double h = 2e-4;
      return (8 * (at(h) - at(-h)) - (at(2 * h) - at(-2 * h))) / (12 * h);
    };
    CHECK(std::abs(slope([&](const Series& s) { return likelihood.value(s); }) - gradient[i]) <
          1e-8);
    for (std::size_t r = 0; r < 3; ++r) {
      const double found =
          slope([&](const Series& s) { return std::log(SeriesMoments(s).values[r]); });
      CHECK(std::abs(found - constraint.jacobian[r][i]) < 1e-8);
    }
  }
}

void check_canonical_form(const Series& law) {
  const Series sorted = canonical(law, {0.7, 90});
  CHECK(std::is_sorted(sorted.rates.begin(), sorted.rates.end()));
  for (const double t : {0.1, 1.0, 10.0}) {
    CHECK(check::close(closed_form(sorted, t, 1), closed_form(law, t, 1), 1e-13));
  }
}

void check_search() {
  Summary summary;
  for (int i = 0; i < 40; ++i) summary.add(1 + 0.1 * i, 1 + 0.1 * i, 1);
  Request request;
  request.phases = 3;
  request.matched = Series{{0.9, 0.1}, {0.6, 0.7}};
  const Fit first = fit(summary, request);
  for (std::size_t r = 0; r < 3; ++r) {
    CHECK(check::close(SeriesMoments(first.law).values[r],
                       SeriesMoments(*request.matched).values[r], 1e-13));
  }
  request.threads = 3;
  const Fit again = fit(summary, request);
  CHECK(again.law.entry == first.law.entry && again.law.rates == first.law.rates);

  request.report = [](double done) {
    if (done > 0) throw std::runtime_error("stop");
  };
  try {
    fit(summary, request);
    CHECK(false);
  } catch (const std::runtime_error&) {
  }
}

}  // namespace

int main() {
  const Series unsorted{{0.1, 0.3, 0.2, 0.25, 0.15}, {2, 0.2, 40, 1, 7}};
  const Grid grid = grid_of(summary_of(observations()));
  Starts starts{unsorted, {{1}, {0.5}}};
  for (const Series& law : starts) {
    for (int kind = 0; kind < 5; ++kind) check_value(law, kind);
  }
  for (const std::size_t n : {3, 20, 40}) check_erlang(n, static_cast<double>(n));
  check_erlang(2, 1000);
  check_canonical_form(unsorted);

  starts = {canonical(unsorted)};
  for (const std::size_t n : {2, 4, 13}) add_random(starts, n, 1, 0);
  for (const Series& law : starts) check_derivatives(grid, shaken(law, 0.01));

  const Series& longest = starts.back();
  std::vector<Vector> gradients;
  for (const auto set : phasefit::runtime::available_instruction_sets()) {
    phasefit::runtime::choose_instruction_set(name(set));
    Likelihood likelihood(grid, longest.size());
    likelihood.value(longest);
    gradients.push_back(likelihood.gradient(longest).rates);
    CHECK(gradients.back() == gradients.front());
  }
  check_search();
  return check::exit_code();
}
