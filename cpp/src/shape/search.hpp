// The search among local maxima: many short runs race, and the best few run on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "runtime/parallel.hpp"
#include "shape/optimiser.hpp"
#include "shape/starts.hpp"

namespace phasefit::shape {

// Replaces `best` by a more likely candidate, or fills it if it is empty. Returns the gain.
inline double keep_better(Candidate& best, Candidate other) {
  if (other.law.size() == 0 || (best.law.size() > 0 && other.likelihood <= best.likelihood))
    return 0;
  return other.likelihood - std::exchange(best, other).likelihood;
}

class Search {
 public:
  // `poll` is called between batches of runs, on the calling thread, and may throw.
  Search(const Problem& problem, int threads, std::function<void()> poll)
      : problem_(problem), threads_(threads), poll_(std::move(poll)) {}

  // A law as it stands, with more phases.
  Candidate unchanged(const Series& law, std::size_t phases) const {
    const Series longer = padded(law, phases, problem_.limits.fastest);
    return {longer, Likelihood(problem_.grid, phases).value(longer)};
  }

  // The best of one phase more than `last`, which it is never less likely than.
  Candidate next_order(const Candidate& last, Starts starts) const {
    for (Series& start : grown(last.law)) starts.push_back(std::move(start));
    Candidate best = unchanged(last.law, last.law.size() + 1);
    keep_better(best, race(starts));
    return best;
  }

  // Tries many more starts, then moves one phase at a time to where it does more good.
  Candidate refined(Candidate best, Starts starts) const {
    const std::size_t phases = best.law.size();
    if (phases > 1) {
      add_random(starts, phases, 20, 1);
      keep_better(best, race(starts, 30, 3));
      for (int round = 0; round < 3; ++round) {
        const double gain = keep_better(best, detour(best.law, grown, shrunk));
        if (gain + keep_better(best, detour(best.law, shrunk, grown)) < 1e-4) break;
      }
    }
    for (int restart = 0; restart < 4; ++restart) {
      if (keep_better(best, run({best.law}, 1e-5, {500, 1e-9})[0]) < 1e-8) break;
    }
    return best;
  }

  // Empty if no start can be used.
  Candidate race(const Starts& starts, int iterations = 20, std::size_t finalists = 2) const {
    std::vector<Candidate> heats = run(starts, 1e-3, {iterations, 1e-5});
    std::stable_sort(heats.begin(), heats.end(), [](const Candidate& a, const Candidate& b) {
      return a.likelihood > b.likelihood;
    });
    Starts leaders;
    for (const Candidate& heat : heats) {
      if (leaders.size() < finalists && heat.likelihood > impossible) leaders.push_back(heat.law);
    }
    Candidate best = heats[0];
    for (Candidate& finalist : run(leaders, 1e-5, {300, 1e-5}))
      keep_better(best, std::move(finalist));
    return best;
  }

 private:
  using Move = Starts (*)(const Series&);

  Candidate detour(const Series& law, Move there, Move back) const {
    const Candidate halfway = race(there(law));
    return halfway.likelihood > impossible ? race(back(halfway.law)) : Candidate();
  }

  // Each run depends on its start alone, so the threads cannot change the outcome.
  std::vector<Candidate> run(const Starts& starts, double shake, Effort effort) const {
    poll_();
    std::vector<Candidate> ends(starts.size());
    runtime::parallel_for(starts.size(), 1, threads_, [&](std::size_t i, std::size_t) {
      ends[i] = Optimiser(problem_, shaken(starts[i], shake)).run(effort);
    });
    return ends;
  }

  Problem problem_;
  int threads_;
  std::function<void()> poll_;
};

}  // namespace phasefit::shape
