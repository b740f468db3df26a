// Draws a general phase-type law by walking its chain.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "general_laws/chain.hpp"
#include "phasefit/detail/numeric/variates.hpp"
#include "runtime/interrupt.hpp"

namespace phasefit::detail {

class ChainSampler {
 public:
  explicit ChainSampler(const Chain& chain)
      : chain_(chain), starts_(chain.alpha), moves_(chain.rates) {
    starts_.push_back(chain.mass_at_zero);
    accumulate(starts_.data(), starts_.data() + starts_.size());
    for (std::size_t i = 0; i < chain.size(); ++i) {
      means_.push_back(1 / chain.total_rate(i));
      accumulate(moves_.data() + chain.first_move[i], moves_.data() + chain.first_move[i + 1]);
    }
  }

  void fill(RandomBits bits, double* out, std::size_t count) const {
    // Python sends only chains whose walks average at most 1,000 moves for each phase.
    const std::size_t block = 1 + 16384 / chain_.size();
    for (std::size_t done = 0; done < count; done += block) {
      if (done > 0) runtime::check_interrupt();
      std::generate_n(out + done, std::min(block, count - done), [&] { return walk(bits); });
    }
  }

 private:
  double walk(RandomBits& bits) const noexcept {
    double time = 0;
    for (std::size_t phase = choose(starts_, 0, starts_.size(), bits); phase < chain_.size();) {
      time += exponential_(bits) * means_[phase];
      const std::size_t first = chain_.first_move[phase], end = chain_.first_move[phase + 1];
      phase = chain_.targets[choose(moves_, first, end, bits)];
    }
    return time;
  }

  // Turns weights into cumulative probabilities that end at exactly 1.
  static void accumulate(double* first, double* end) noexcept {
    std::partial_sum(first, end, first);
    for (const double total = end[-1]; first != end; ++first) *first /= total;
  }

  static std::size_t choose(const std::vector<double>& cumulative, std::size_t first,
                            std::size_t end, RandomBits& bits) noexcept {
    if (end - first == 1) return first;
    const double* all = cumulative.data();
    const double* chosen = std::upper_bound(all + first, all + end - 1, uniform_from(bits()));
    return static_cast<std::size_t>(chosen - all);
  }

  const Chain& chain_;
  std::vector<double> starts_, moves_, means_;
  ExponentialVariate exponential_;
};

}  // namespace phasefit::detail
