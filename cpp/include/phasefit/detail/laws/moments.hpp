// Moments of the models, in any arithmetic. Every term is positive, so nothing cancels.
#pragma once

#include "phasefit/detail/laws/models.hpp"

namespace phasefit::detail {

// The raw moments in turn, from the mean up.
template <class Model>
class MomentSequence;

template <class Model>
MomentSequence(const Model&) -> MomentSequence<Model>;

// Adding an exponential of mean m to Y gives E[(Y + X)^k] = E[Y^k] + k m E[(Y + X)^(k - 1)].
template <class V>
class MomentSequence<Stages<V>> {
 public:
  MomentSequence() = default;
  explicit MomentSequence(const Stages<V>& law) noexcept
      : law_(law),
        erlang_mean_(1.0 / law.erlang_rate),
        first_mean_(1.0 / law.first_rate),
        second_mean_(1.0 / law.second_rate) {}

  V next() noexcept {
    erlang_ = erlang_ * ((law_.erlang_order + k_) * erlang_mean_);
    ++k_;
    added_by_second_ = (through_first_ + added_by_second_) * (k_ * second_mean_);
    through_first_ = erlang_ * law_.p_erlang + through_first_ * (k_ * first_mean_);
    return (through_first_ + added_by_second_ * law_.p_second) * law_.p;
  }

 private:
  Stages<V> law_;
  V erlang_mean_, first_mean_, second_mean_;  // of one phase
  double k_ = 0;
  V erlang_ = 1.0, through_first_ = 1.0, added_by_second_ = 0.0;
};

template <class V>
class MomentSequence<TwoErlangs<V>> {
 public:
  explicit MomentSequence(const TwoErlangs<V>& law) noexcept
      : factor_(law.order),
        fast_mean_(1.0 / law.fast_rate),
        slow_mean_(1.0 / law.slow_rate),
        fast_(1.0 - law.p),
        slow_(law.p) {}

  V next() noexcept {
    fast_ = fast_ * (factor_ * fast_mean_);
    slow_ = slow_ * (factor_ * slow_mean_);
    factor_ = factor_ + 1.0;
    return fast_ + slow_;
  }

 private:
  V factor_, fast_mean_, slow_mean_;
  V fast_, slow_;  // each Erlang's share of the last moment
};

// The moment `count` places on.
template <template <class> class Model, class V>
V advance(MomentSequence<Model<V>>& moments, unsigned count) noexcept {
  V moment = 1.0;
  for (; count > 0; --count) moment = moments.next();
  return moment;
}

// The mean of the law given that it is not zero.
template <class V>
V positive_mean(Stages<V> law) noexcept {
  law.p = 1.0;
  return MomentSequence(law).next();
}

template <class V>
V positive_mean(const TwoErlangs<V>& law) noexcept {
  return MomentSequence(law).next();
}

template <class V>
V variance_of(const Stages<V>& law) noexcept {
  // Of an Erlang that is visited with probability p.
  const auto stage = [](const V& p, const V& order, const V& rate) {
    const V mean = 1.0 / rate;
    return p * (order * (1.0 + (1.0 - p) * order)) * (mean * mean);
  };
  const V mean = positive_mean(law);
  return (stage(law.p_erlang, law.erlang_order, law.erlang_rate) + stage(1.0, 1.0, law.first_rate) +
          stage(law.p_second, 1.0, law.second_rate) + mean * mean * (1.0 - law.p)) *
         law.p;
}

template <class V>
V variance_of(const TwoErlangs<V>& law) noexcept {
  const V fast = 1.0 / law.fast_rate, slow = 1.0 / law.slow_rate, q = 1.0 - law.p;
  const V gap = (law.fast_rate - law.slow_rate) * fast * slow;  // slow - fast would cancel
  return law.order * (q * (fast * fast) + law.p * (slow * slow + q * law.order * (gap * gap)));
}

}  // namespace phasefit::detail
