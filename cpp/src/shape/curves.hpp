// The logarithms of the density and the tail of a series at the nodes of a grid, and the reverse.
//
// The node at (32 + 8 c + r) h is the row alpha exp(S r h) times the column exp(S (4 + c) 8 h) e,
// with e the exit rates or ones. So an octave takes 8 rows and 4 columns, not 32 steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "shape/grid.hpp"
#include "shape/ladder.hpp"
#include "shape/series.hpp"
#include "shape/walk.hpp"

namespace phasefit::shape {

class Curves {
 public:
  Curves(const Grid& grid, std::size_t phases) : grid_(grid), ladder_(phases) {
    for (const Curve curve : {density, tail}) {
      const auto& needed = grid.needed[curve];
      if (std::count(needed.begin(), needed.end(), 1) > 0) in_use_.push_back(curve);
      logs[curve].resize(needed.size());
      shifted_[curve].resize(needed.size());
    }
    ends_[density].resize(phases);
    ends_[density].back() = 1;
    ends_[tail].assign(phases, 1);
  }

  Vector logs[2];  // at the nodes that are needed

  void evaluate(const Series& law) {
    const double fastest = *std::max_element(law.rates.begin(), law.rates.end());
    const double longest =
        std::min(0.25 / fastest, 8 * grid_.step / static_cast<double>(law.size()));
    double step = grid_.step;
    for (base_ = 2; step > longest; ++base_) step /= 2;
    const std::size_t end = base_ + grid_.octaves();
    ladder_.climb(law.rates, step, end + lead);
    rows_.run(ladder_, law.entry, base_ - 2, end);
    for (const Curve curve : in_use_) {
      columns_[curve].run(ladder_, ends_[curve], base_ + lead - 2, end + lead);
      const double log_exit = curve == density ? std::log(law.rates.back()) : 0;
      for_each_block([&](std::size_t k, Half half, std::size_t first, double spacing) {
        Tile block;
        set_product({&block, 1, 1}, rows_.at(k, half), columns_[curve].at(k + lead, late));
        for_each_node(curve, first, [&](std::size_t node, std::size_t r, std::size_t c) {
          const double time =
              spacing * static_cast<int>(nodes_per_octave + node % nodes_per_octave);
          shifted_[curve][node] = block.at[r][c];
          logs[curve][node] = std::log(block.at[r][c]) + log_exit - ladder_.shift * time;
        });
      });
    }
  }

  // From the derivatives of some function by `logs`, those by the law last evaluated.
  void reverse(const Series& law, const Vector (&by_logs)[2], Series& gradient) {
    ladder_.clear_adjoints();
    rows_.clear_adjoints();
    double by_log_exit = 0;
    for (const Curve curve : in_use_) {
      auto& columns = columns_[curve];
      columns.clear_adjoints();
      for_each_block([&](std::size_t k, Half half, std::size_t first, double) {
        Tile slope{};
        for_each_node(curve, first, [&](std::size_t node, std::size_t r, std::size_t c) {
          slope.at[c][r] = by_logs[curve][node] / shifted_[curve][node];
          if (curve == density) by_log_exit += by_logs[curve][node];
        });
        add_product(rows_.adjoint(k, half), columns.at(k + lead, late), {&slope, 1, 1});
        add_product(columns.adjoint(k + lead, late), {&slope, 1, 1}, rows_.at(k, half));
      });
      columns.reverse(ladder_);
    }
    rows_.reverse(ladder_);
    ladder_.reverse(gradient.rates);
    gradient.rates.back() += by_log_exit / law.rates.back();
    gradient.entry.resize(law.size());
    for (std::size_t i = 0; i < law.size(); ++i) gradient.entry[i] = rows_.by_start(i);
  }

 private:
  static constexpr std::size_t lead = 3;  // columns take steps 2^3 times as long as rows

  // Calls visit(rung of the rows, their half, first node, spacing of the nodes).
  template <class Visit>
  void for_each_block(const Visit& visit) const {
    double spacing = grid_.step;
    for (std::size_t octave = 0; octave < grid_.octaves(); ++octave, spacing *= 2) {
      for (const Half half : {early, late}) {
        visit(base_ + octave, half, octave * nodes_per_octave + half * side, spacing);
      }
    }
  }

  template <class Visit>
  void for_each_node(Curve curve, std::size_t first, const Visit& visit) const {
    const char* const needed = grid_.needed[curve].data();
    for (std::size_t c = 0; c < side; ++c) {
      for (std::size_t r = 0; r < side; ++r) {
        if (const std::size_t node = first + 2 * side * c + r; needed[node]) visit(node, r, c);
      }
    }
  }

  const Grid& grid_;
  std::vector<Curve> in_use_;
  Ladder ladder_;
  Walk<true> rows_;
  Walk<false> columns_[2];
  Vector ends_[2], shifted_[2];
  std::size_t base_ = 0;  // the rung of the rows in the lowest octave
};

}  // namespace phasefit::shape
