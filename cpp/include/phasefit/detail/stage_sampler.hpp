// Draws a sum of stages, at the same cost for any order.
#pragma once

#include <array>

#include "stages.hpp"
#include "variates.hpp"

namespace phasefit::detail {

class StageSampler {
 public:
  explicit StageSampler(const Stages& law) noexcept
      : erlang_(law.p * law.p_erlang, law.erlang_rate),
        first_(law.p, law.first_rate),
        second_(law.p * law.p_second, law.second_rate),
        order_(law.erlang_order),
        has_choice_(law.p < 1 || law.p_erlang < 1 || (law.p_second > 0 && law.p_second < 1)),
        gamma_(std::max(law.erlang_order, 1)) {}

  template <class Bits>
  [[gnu::always_inline]] double operator()(Bits& bits) const {
    // At most one stage is optional, so the events of visiting them nest and one draw settles all.
    const double u = has_choice_ ? uniform_from(bits()) : 0;
    double sum = exponential_(bits) * first_.mean_given(u);
    if (second_.is_drawn(u)) sum += exponential_(bits) * second_.mean_given(u);
    if (order_ > 0 && erlang_.is_drawn(u)) {
      sum += (order_ == 1 ? exponential_(bits) : gamma_(bits)) * erlang_.mean_given(u);
    }
    return sum;
  }

 private:
  // A mispredicted branch costs more than a variate. So a stage is drawn even when it is not
  // visited, and then scaled by zero, unless visits are rare.
  class Stage {
   public:
    Stage(double probability, double rate) noexcept
        : probability_(probability),
          drawn_below_(probability < 0.125 ? probability : 1),
          means_{0, 1 / rate} {}

    bool is_drawn(double u) const noexcept { return u < drawn_below_; }
    double mean_given(double u) const noexcept { return means_[u < probability_]; }

   private:
    double probability_, drawn_below_;
    std::array<double, 2> means_;
  };

  Stage erlang_, first_, second_;
  std::int32_t order_;
  bool has_choice_;
  GammaVariate gamma_;
  ExponentialVariate exponential_;
};

}  // namespace phasefit::detail
