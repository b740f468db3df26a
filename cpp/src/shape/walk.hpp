// A row or column vector carried through time by the ladder, and the reverse.
//
// At rung k, of time 4 s, the early half holds the vector at 0, s, 2 s and 3 s, and the late half
// at 4 s to 7 s. The even ones of those eight are the next rung's early half. The first two rungs
// of a walk only serve to fill it.
#pragma once

#include <cstddef>
#include <vector>

#include "shape/ladder.hpp"
#include "shape/series.hpp"
#include "shape/tiles.hpp"

namespace phasefit::shape {

enum Half : std::size_t { early, late };

template <bool is_row>
class Walk {
 public:
  void run(Ladder& ladder, const Vector& start, std::size_t first, std::size_t end) {
    tiles_ = ladder.tiles;
    first_ = first;
    end_ = end;
    values_.assign((end - first) * 2 * tiles_, {});
    for (std::size_t i = 0; i < start.size(); ++i) {
      cell<is_row>(at(first, early)[i / side], 0, i % side) = start[i];
    }
    for (std::size_t k = first; k < end; ++k) {
      if (k > first) {
        for_each_kept<is_row>(at(k - 1, early), at(k, early),
                              [](double& old, double& kept) { kept = old; });
      }
      advance<is_row>(at(k, late), at(k, early), ladder.rung(k));
      for (std::size_t t = 0; t < tiles_; ++t) at(k, late)[t].flush();
    }
  }

  void clear_adjoints() { adjoints_.assign(values_.size(), {}); }

  // Passes the adjoints on to the ladder and to the start.
  void reverse(Ladder& ladder) {
    for (std::size_t k = end_; k-- > first_;) {
      advance<!is_row>(adjoint(k, early), adjoint(k, late), ladder.rung(k));
      const Tile *const from = at(k, early), *const slope = adjoint(k, late);
      add_columns_times_rows(ladder.adjoint(k), is_row ? slope : from, is_row ? from : slope,
                             tiles_);
      if (k > first_) {
        for_each_kept<!is_row>(adjoint(k - 1, early), adjoint(k, early),
                               [](double& old, double& kept) { old += kept; });
      }
    }
  }

  double by_start(std::size_t i) noexcept {
    return cell<!is_row>(adjoint(first_, early)[i / side], 0, i % side);
  }

  Tile* at(std::size_t k, Half half) noexcept { return &values_[offset(k, half)]; }
  Tile* adjoint(std::size_t k, Half half) noexcept { return &adjoints_[offset(k, half)]; }

 private:
  std::size_t offset(std::size_t k, Half half) const noexcept {
    return (2 * (k - first_) + half) * tiles_;
  }

  template <bool as_rows>
  static double& cell(Tile& tile, std::size_t time, std::size_t phase) noexcept {
    return as_rows ? tile.at[time][phase] : tile.at[phase][time];
  }

  template <bool as_rows>
  void advance(Tile* out, const Tile* in, const Tile* power) const noexcept {
    as_rows ? add_rows_times_upper(out, in, power, tiles_)
            : add_upper_times_columns(out, power, in, tiles_);
  }

  // Pairs the even times of both halves of a rung with the early half of the next.
  template <bool as_rows, class Visit>
  void for_each_kept(Tile* halves, Tile* next, const Visit& visit) const noexcept {
    for (std::size_t t = 0; t < tiles_; ++t) {
      for (std::size_t time = 0; time < side; ++time) {
        Tile& source = halves[time / 2 * tiles_ + t];
        for (std::size_t phase = 0; phase < side; ++phase) {
          visit(cell<as_rows>(source, 2 * time % side, phase), cell<as_rows>(next[t], time, phase));
        }
      }
    }
  }

  std::vector<Tile> values_, adjoints_;
  std::size_t tiles_ = 0, first_ = 0, end_ = 0;
};

}  // namespace phasefit::shape
