// Moments of a sum of stages. Every term is positive, so nothing cancels.
#pragma once

#include "phasefit/detail/laws/stages.hpp"
#include "phasefit/detail/numeric/wide_double.hpp"

namespace phasefit::detail {

// The raw moments in turn, from the mean up. Adding an exponential of mean m to Y gives
// E[(Y + X)^k] = E[Y^k] + k m E[(Y + X)^(k - 1)].
class MomentSequence {
 public:
  explicit MomentSequence(const Stages& law) noexcept : law_(law) {}

  Wide next() noexcept {
    erlang_ = erlang_ * (law_.erlang_order + order_) / law_.erlang_rate;
    ++order_;
    added_by_second_ = (through_first_ + added_by_second_) * order_ / law_.second_rate;
    through_first_ = erlang_ * law_.p_erlang + through_first_ * order_ / law_.first_rate;
    return (through_first_ + added_by_second_ * law_.p_second) * law_.p;
  }

 private:
  Stages law_;
  double order_ = 0;
  Wide erlang_ = 1, through_first_ = 1, added_by_second_ = 0;
};

inline Wide raw_moment(const Stages& law, unsigned order) noexcept {
  MomentSequence moments(law);
  Wide moment = 1;
  for (; order > 0; --order) moment = moments.next();
  return moment;
}

// The mean of the law given that it is not zero.
inline Wide positive_mean(Stages law) noexcept {
  law.p = 1;
  return raw_moment(law, 1);
}

inline Wide variance_of(const Stages& law) noexcept {
  // Of an Erlang that is visited with probability p.
  const auto stage = [](double p, double order, Wide rate) {
    return Wide(p) * (order * (1 + (1 - p) * order)) / (rate * rate);
  };
  const Wide mean = positive_mean(law);
  return (stage(law.p_erlang, law.erlang_order, law.erlang_rate) + stage(1, 1, law.first_rate) +
          stage(law.p_second, 1, law.second_rate) + mean * mean * (1 - law.p)) *
         law.p;
}

}  // namespace phasefit::detail
