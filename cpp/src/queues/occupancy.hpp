// Identical servers with phase-type service. A state says how many of them are in each phase.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "qbd.hpp"

namespace phasefit::runtime {

class Occupancy {
 public:
  // For a law with these `rates` between phases and this column of `exits`.
  Occupancy(Matrix rates, Matrix exits, std::size_t servers)
      : rates_(std::move(rates)), exits_(std::move(exits)), servers_(servers), links_(servers) {
    std::map<std::vector<int>, std::size_t> states{{std::vector<int>(phases()), 0}};
    for (auto& links : links_) {
      std::map<std::vector<int>, std::size_t> grown_states;
      links.resize(states.size());
      for (const auto& [state, index] : states) {
        for (std::size_t phase = 0; phase < phases(); ++phase) {
          std::vector<int> grown = state;
          const int count = ++grown[phase];
          const auto place = grown_states.try_emplace(std::move(grown), grown_states.size()).first;
          links[index].push_back({place->second, static_cast<double>(count)});
        }
      }
      states = std::move(grown_states);
    }
    full_size_ = states.size();
  }

  std::size_t servers() const noexcept { return servers_; }

  // With this many jobs present and arrivals at rate 1. A job begins by the row `start`, of sum 1.
  Level level(std::size_t jobs, const Matrix& start) const {
    Level blocks = service(std::min(jobs, servers_));
    if (jobs > servers_) blocks.down = blocks.down * starts(servers_ - 1, start);
    blocks.up = jobs < servers_ ? starts(jobs, start) : Matrix::identity(full_size_);
    return blocks;
  }

  // M/PH/k.
  Stationary solve(double arrival_rate, const Matrix& start) const {
    const auto poisson_level = [&](std::size_t jobs) {
      Level blocks = level(jobs, start);
      blocks.up = arrival_rate * std::move(blocks.up);
      return blocks;
    };
    return solve_qbd(poisson_level, servers_);
  }

  // The mean time to the first completion, if every server begins by the row `start`.
  double first_completion(const Matrix& start) const {
    Matrix found(1, 1, 1);
    for (std::size_t busy = 0; busy < servers_; ++busy) found = found * starts(busy, start);
    const Level full = service(servers_);
    return (found * occupation_times(full.local, row_sums(full.down))).sum();
  }

 private:
  // Where one more server in some phase leads, and how many are then in that phase.
  struct Link {
    std::size_t state;
    double count;
  };

  std::size_t phases() const noexcept { return exits_.rows(); }
  std::size_t size(std::size_t busy) const noexcept {
    return busy < servers_ ? links_[busy].size() : full_size_;
  }

  // From `busy` servers to one more, which begins by the row `start`.
  Matrix starts(std::size_t busy, const Matrix& start) const {
    Matrix block(size(busy), size(busy + 1));
    for (std::size_t from = 0; from < size(busy); ++from) {
      for (std::size_t p = 0; p < phases(); ++p) {
        block[from][links_[busy][from][p].state] = start[0][p];
      }
    }
    return block;
  }

  // The completions and changes of phase among `busy` servers.
  Level service(std::size_t busy) const {
    const std::size_t fewer = busy > 0 ? size(busy - 1) : 0;
    Level blocks{Matrix(size(busy), fewer), Matrix(size(busy), size(busy)), {}};
    for (std::size_t others = 0; others < fewer; ++others) {
      const std::vector<Link>& links = links_[busy - 1][others];
      for (std::size_t p = 0; p < phases(); ++p) {
        const auto [from, count] = links[p];
        blocks.down[from][others] = count * *exits_[p];
        for (std::size_t q = 0; q < phases(); ++q) {
          blocks.local[from][links[q].state] = count * rates_[p][q];
        }
      }
    }
    return blocks;
  }

  Matrix rates_, exits_;
  std::size_t servers_, full_size_ = 0;
  std::vector<std::vector<std::vector<Link>>> links_;  // by busy servers, state and phase
};

}  // namespace phasefit::runtime
