// SquaringLadder's ordinary path: the same squarings in plain doubles, where BLAS does the
// products. One scale serves a whole matrix, so entries far below its largest are dropped. What
// that can cost is carried along, and a point is given only if the cost is far below rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "general_laws/uniformization.hpp"
#include "markov/matrix.hpp"
#include "phasefit/detail/laws/distribution_functions.hpp"

namespace phasefit::detail {

class DenseLadder {
 public:
  DenseLadder(const UniformizedChain& chain, const State& start, const std::vector<double>& exits)
      : chain_(chain), start_(start), exits_(exits), n_(exits.size()) {}

  // The point one tick after that of the last call. What underflows is lost.
  Point tick() {
    prepare();
    latest_ = latest_ * tick_;
    return point_of(latest_[0], exits_);
  }

  std::optional<Point> at(double t, Needs needs) {
    prepare();
    const int lowest = chain_.longest_step_exponent();
    if (rungs_.empty()) {
      const auto step = [&](const Matrix& rows) { return tick_ * rows; };  // skips a chain's zeros
      rungs_.push_back(advance(Matrix::identity(n_ + 1), std::ldexp(1.0, lowest), step));
    }
    const double rest = std::fmod(t, std::ldexp(1.0, lowest));
    Rows state = advance(first_, rest, [&](const Matrix& row) { return row * tick_; });
    t -= rest;
    for (std::size_t level = 0; t > 0; ++level) {
      if (level == rungs_.size()) {
        if (level * n_ * n_ > most_entries) return {};
        rungs_.push_back(times(rungs_.back(), rungs_.back()));
      }
      const Rows& rung = rungs_[level];
      if (!(rung.error < 1e-20)) return {};
      if (!needs.underflows && rung.largest < chain_.underflow()) return Point{0, 1, 0};
      const double span = std::ldexp(1.0, lowest + static_cast<int>(level));
      if (std::fmod(t, 2 * span) == 0) continue;
      state = times(state, rung);
      t -= span;
    }
    double flow = 0;  // the hazard, per tick
    for (std::size_t i = 0; i < n_; ++i) flow += exits_[i] / chain_.rate() * state.digits[0][i];
    flow /= top;
    const double below = *state.absorbed[0];
    if (!(1e20 * state.error < std::min(below, flow))) return {};
    return Point{state.largest * flow * chain_.rate(), below, state.largest};
  }

 private:
  using Matrix = runtime::Matrix;

  // Digits lie between 1 / top and top, so that no product overflows or is subnormal.
  static constexpr double top = 0x1p500;
  static constexpr std::size_t most_entries = std::size_t{1} << 29;  // 4 GiB

  // From each of some starts: the chance of each phase, digits * largest / top, and of none.
  struct Rows {
    Matrix digits, absorbed;
    Wide largest;  // of the chances of not having been absorbed
    double error;  // a bound on what a row lacks, over `largest`
  };

  void prepare() {
    if (tick_.rows() > 0) return;
    first_ = Matrix(1, n_ + 1);
    for (std::size_t i = 0; i < n_; ++i) first_[0][i] = static_cast<double>(start_[i]);
    latest_ = first_;
    tick_ = Matrix(n_ + 1, n_ + 1);
    chain_.for_each_entry([&](auto from, auto to, double chance) { tick_[from][to] += chance; });
  }

  // UniformizedChain::advance by Horner's rule, for the rows of `start` that are not absorbed.
  template <class Tick>
  Rows advance(const Matrix& start, double t, const Tick& ticked) const {
    const double ticks = chain_.rate() * t;
    Matrix sum = start;
    for (int k = UniformizedChain::most_ticks_in_step; k > 0; --k) {
      sum = ticks / k * ticked(sum) + start;
    }
    sum = std::exp(-ticks) * std::move(sum);
    const runtime::Span rows{0, std::min(sum.rows(), n_)};
    return rescaled(top * sum.block(rows, {0, n_}), sum.block(rows, {n_, n_ + 1}), 1 / top, 0);
  }

  Rows times(const Rows& left, const Rows& right) const {
    const Wide unit = left.largest / top;
    Matrix absorbed = static_cast<double>(unit) * (left.digits * right.absorbed) + left.absorbed;
    const Wide error = left.largest * right.largest * (left.error + right.error);
    return rescaled(left.digits * right.digits, std::move(absorbed), unit * right.largest / top,
                    error);
  }

  // From chances of digits * unit. Each row is brought back to a sum of 1, as in SquaringLadder.
  Rows rescaled(Matrix digits, Matrix absorbed, Wide unit, Wide error) const {
    const Matrix sums = row_sums(digits);
    std::vector<double> totals;
    double most = 1 / top;
    for (std::size_t i = 0; i < digits.rows(); ++i) {
      totals.push_back(static_cast<double>(unit * *sums[i]) + *absorbed[i]);
      most = std::max(most, *sums[i] / totals[i]);
    }
    for (std::size_t i = 0; i < digits.rows(); ++i) {
      *absorbed[i] /= totals[i];
      const double divisor = most / top * totals[i];
      for (double* entry = digits[i]; entry != digits[i] + n_; ++entry) {
        *entry = *entry / divisor < 1 / top ? 0 : *entry / divisor;
      }
    }
    const Wide largest = unit * most;
    const double dropped = static_cast<double>(n_) / top / top;
    return {std::move(digits), std::move(absorbed), largest,
            static_cast<double>(error / largest) + dropped};
  }

  const UniformizedChain& chain_;
  const State& start_;
  const std::vector<double>& exits_;
  std::size_t n_;
  Matrix tick_, first_, latest_;
  std::vector<Rows> rungs_;
};

}  // namespace phasefit::detail
