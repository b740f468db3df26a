// Identical servers with phase-type service. A state says how many of them are in each phase.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "markov/matrix.hpp"

namespace phasefit::runtime {

class Servers {
 public:
  // A job begins in a phase by the weights in the row `start`, moves by `rates`, and ends by the
  // column `exits`.
  Servers(const Matrix& start, Matrix rates, Matrix exits, std::size_t count)
      : start_(start / start.sum()),
        rates_(std::move(rates)),
        exits_(std::move(exits)),
        links_(count) {
    std::map<std::vector<int>, std::size_t> states{{std::vector<int>(phases()), 0}};
    for (auto& links : links_) {
      std::map<std::vector<int>, std::size_t> grown_states;
      links.resize(states.size());
      for (const auto& [state, index] : states) {
        for (std::size_t phase = 0; phase < phases(); ++phase) {
          std::vector<int> grown = state;
          const int in_phase = ++grown[phase];
          const auto place = grown_states.try_emplace(std::move(grown), grown_states.size()).first;
          links[index].push_back({place->second, static_cast<double>(in_phase)});
        }
      }
      states = std::move(grown_states);
    }
    full_size_ = states.size();
  }

  std::size_t count() const noexcept { return links_.size(); }

  // From `busy` servers to one more.
  Matrix starts(std::size_t busy) const {
    Matrix block(size(busy), size(busy + 1));
    for (std::size_t from = 0; from < size(busy); ++from) {
      for (std::size_t p = 0; p < phases(); ++p) {
        block[from][links_[busy][from][p].state] = start_[0][p];
      }
    }
    return block;
  }

  // The rates of completion and of changing phase, with this many jobs present. If one is waiting,
  // it starts at a completion.
  std::pair<Matrix, Matrix> service(std::size_t jobs) const {
    const std::size_t busy = std::min(jobs, count()), fewer = busy > 0 ? size(busy - 1) : 0;
    Matrix done(size(busy), fewer), moves(size(busy), size(busy));
    for (std::size_t others = 0; others < fewer; ++others) {
      const std::vector<Link>& links = links_[busy - 1][others];
      for (std::size_t p = 0; p < phases(); ++p) {
        const auto [from, in_phase] = links[p];
        done[from][others] = in_phase * *exits_[p];
        for (std::size_t q = 0; q < phases(); ++q) {
          moves[from][links[q].state] = in_phase * rates_[p][q];
        }
      }
    }
    if (jobs > busy) done = done * starts(busy - 1);
    return {std::move(done), std::move(moves)};
  }

 private:
  // Where one more server in some phase leads, and how many are then in that phase.
  struct Link {
    std::size_t state;
    double in_phase;
  };

  std::size_t phases() const noexcept { return exits_.rows(); }
  std::size_t size(std::size_t busy) const noexcept {
    return busy < count() ? links_[busy].size() : full_size_;
  }

  Matrix start_, rates_, exits_;
  std::size_t full_size_ = 0;
  std::vector<std::vector<std::vector<Link>>> links_;  // by busy servers, state and phase
};

}  // namespace phasefit::runtime
