// The model under every first-come-first-served queue that we solve: servers in an environment.
// A level is a number of jobs, and a state is a phase of each of the two, in Kronecker order.
#pragma once

#include <cstddef>
#include <utility>

#include "markov/qbd.hpp"
#include "queues/servers.hpp"

namespace phasefit::runtime {

// A Markov chain that brings the jobs and sets the speed of the servers.
struct Environment {
  Matrix silent, arriving;  // the rates of its moves without a job, and with one
  Matrix speed;             // diagonal
  Matrix weights;           // of each phase, as in Level
};

inline Level level_of(const Environment& environment, const Servers& servers, std::size_t jobs) {
  auto [done, moves] = servers.service(jobs);
  const std::size_t n = moves.rows();
  Level level{kronecker(environment.speed, std::move(done)),
              kronecker(environment.speed, std::move(moves)),
              kronecker(environment.arriving,
                        jobs < servers.count() ? servers.starts(jobs) : Matrix::identity(n)),
              kronecker(environment.weights, Matrix(n, 1, 1))};
  if (environment.silent.rows() > 1)
    level.local += kronecker(environment.silent, Matrix::identity(n));
  return level;
}

inline Stationary solve_station(const Environment& environment, const Servers& servers) {
  return solve_qbd([&](std::size_t jobs) { return level_of(environment, servers, jobs); },
                   servers.count());
}

// Jobs of size zero delay nobody, so a station is solved with the share that is `positive`.
inline Environment without_empty_jobs(const Environment& all, double positive, double zero) {
  return {all.silent + zero * all.arriving, positive * all.arriving, all.speed, all.weights};
}

// Puts them back in line. `all` is a repeating level with their arrivals. The order of service does
// not change the numbers, so serve the last job first: the queue then comes back to the level that
// an arrival found if its size is positive, and else skips it. That gives the new R', and from it
// (I - R')^-1 = (I + R zero / positive) (I - R)^-1.
inline void count_empty_jobs(Stationary& law, const Level& all, double positive, double zero) {
  const Matrix exits = row_sums(all.down) + zero * row_sums(all.up);
  law.stay = occupation_times(all.local + law.reduced.from_above, exits);
  law.reduced.mass += zero / positive * (law.ratio * law.reduced.mass);
  law.reduced.area =
      (zero / positive * (law.ratio * law.reduced.area) + law.reduced.area) / positive;
  law.first = law.entering * law.stay;
  law.ratio = all.up * law.stay;
}

}  // namespace phasefit::runtime
