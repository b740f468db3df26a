#include "shape/fit.hpp"

#include <algorithm>
#include <vector>

#include "shape/order_choice.hpp"
#include "shape/search.hpp"

namespace phasefit::shape {
namespace {

Series with_rates_times(Series law, double factor) {
  for (double& rate : law.rates) rate *= factor;
  return law;
}

// The limits must leave room for the one law that is known to have the moments.
Problem matching(const Problem& free, const Series& law) {
  const RateLimits limits{std::min(free.limits.slowest, law.rates.front() / 4),
                          std::max(free.limits.fastest, law.rates.back() * 2)};
  return {free.grid, limits, SeriesMoments(law).values};
}

// The best laws of orders 1, 2, ..., each grown from the last: free, and with the moments.
class Climb {
 public:
  Climb(const Problem& problem, const std::optional<Series>& matched, int threads,
        const std::function<void()>& poll)
      : free_search_(problem, threads, poll), matched_(matched) {
    if (matched) matching_search_.emplace(matching(problem, *matched), threads, poll);
  }

  // Returns the best law of the next order, which is empty if none can have the moments.
  const Candidate& step() {
    const std::size_t n = free_.size() + 1;
    Starts starts;
    add_random(starts, n, 4, 0);
    free_.push_back(n > 1 ? free_search_.next_order(free_.back(), starts)
                          : free_search_.refined(free_search_.unchanged({{1}, {1}}, 1), {}));
    if (!matched_) return free_.back();

    Candidate best;
    if (n == matched_->size()) {
      best = matching_search_->unchanged(*matched_, n);
      starts.insert(starts.end(), {best.law, free_.back().law});
      keep_better(best, matching_search_->race(starts));
    } else if (n > matched_->size()) {
      best = matching_search_->next_order(matching_.back(), {free_.back().law});
    }
    return matching_.emplace_back(best);
  }

  Fit finish(std::size_t n, bool measures_cost) const {
    const auto free = [&] { return free_search_.refined(free_[n - 1], {}); };
    if (!matched_) return {free().law, 0};
    const Starts starts{matching_search_->unchanged(*matched_, n).law};
    const Candidate best = matching_search_->refined(matching_[n - 1], starts);
    return {best.law, measures_cost ? std::max(free().likelihood - best.likelihood, 0.0) : 0};
  }

 private:
  Search free_search_;
  std::optional<Search> matching_search_;
  std::optional<Series> matched_;
  std::vector<Candidate> free_, matching_;
};

}  // namespace

Fit fit(const Summary& summary, const Request& request) {
  const Scales scales(summary, request.phases);
  const Grid grid(summary, scales);
  std::optional<Series> matched;
  if (request.matched) matched = canonical(with_rates_times(*request.matched, scales.unit));

  // The climb is about half of the work, and the refinement some 20 batches of runs.
  double done = 0, creep = 0;
  const auto poll = [&] { request.report(done += creep * (1 - done)); };
  Climb climb({grid, scales.limits, std::nullopt}, matched, request.threads, poll);
  OrderChoice choice(summary.sample_size(), scales.ended);
  for (std::size_t n = 1; n <= request.phases && !choice.is_settled(); ++n) {
    const Candidate& best = climb.step();
    if (request.choose_order && best.law.size() > 0) choice.add(best);
    const double share = static_cast<double>(n) / static_cast<double>(request.phases);
    done = share * share / 2;
  }
  creep = 0.08;
  const std::size_t order = request.choose_order ? choice.order() : request.phases;
  Fit found = climb.finish(order, request.measures_cost);
  found.law = with_rates_times(found.law, 1 / scales.unit);
  return found;
}

}  // namespace phasefit::shape
