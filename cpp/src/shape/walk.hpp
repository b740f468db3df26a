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
    values_.resize((end - first) * 2 * tiles_);  // the first rung's unused entries stay zero
    for (std::size_t i = 0; i < start.size(); ++i) {
      cell<is_row>(values_[i / side], 0, i % side) = start[i];
    }
    for (std::size_t k = first; k < end; ++k) {
      if (k > first) {
        for_each_kept<is_row>(&values_[offset(k - 1, early)],
                              [](double& old, double& kept) { kept = old; });
      }
      const Tiles from = at(k, early), power = ladder.rung(k);
      set_product(at(k, late), is_row ? from : power, is_row ? power : from);
    }
  }

  void clear_adjoints() { reset(adjoints_, values_.size()); }

  // Passes the adjoints on to the ladder and to the start.
  void reverse(Ladder& ladder) {
    for (std::size_t k = end_; k-- > first_;) {
      const Tiles from = at(k, early), power = ladder.rung(k), slope = adjoint(k, late);
      add_product(adjoint(k, early), is_row ? power : slope, is_row ? slope : power);
      add_product(ladder.adjoint(k), is_row ? slope : from, is_row ? from : slope);
      if (k > first_) {
        for_each_kept<!is_row>(&adjoints_[offset(k - 1, early)],
                               [](double& old, double& kept) { old += kept; });
      }
    }
  }

  double by_start(std::size_t i) noexcept {
    return cell<!is_row>(adjoints_[i / side], 0, i % side);
  }

  Tiles at(std::size_t k, Half half) noexcept { return view<is_row>(values_[offset(k, half)]); }
  Tiles adjoint(std::size_t k, Half half) noexcept {
    return view<!is_row>(adjoints_[offset(k, half)]);
  }

 private:
  std::size_t offset(std::size_t k, Half half) const noexcept {
    return (2 * (k - first_) + half) * tiles_;
  }

  template <bool as_rows>
  Tiles view(Tile& first) const noexcept {
    return {&first, as_rows ? 1 : tiles_, as_rows ? tiles_ : 1};
  }

  template <bool as_rows>
  static double& cell(Tile& tile, std::size_t time, std::size_t phase) noexcept {
    return as_rows ? tile.at[time][phase] : tile.at[phase][time];
  }

  // Pairs the even times of both halves of a rung with the early half of the next.
  template <bool as_rows, class Visit>
  void for_each_kept(Tile* halves, const Visit& visit) const noexcept {
    for (std::size_t t = 0; t < tiles_; ++t) {
      for (std::size_t time = 0; time < side; ++time) {
        for (std::size_t phase = 0; phase < side; ++phase) {
          visit(cell<as_rows>(halves[time / 2 * tiles_ + t], 2 * time % side, phase),
                cell<as_rows>(halves[2 * tiles_ + t], time, phase));
        }
      }
    }
  }

  std::vector<Tile> values_, adjoints_;
  std::size_t tiles_ = 0, first_ = 0, end_ = 0;
};

}  // namespace phasefit::shape
