// The parameter arrays of a batch of laws, handed to law_batch.hpp a piece at a time.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "columns.hpp"
#include "jobs/law_batch.hpp"
#include "phasefit/detail/portability.hpp"
#include "strided_column.hpp"

namespace phasefit::bindings {

using Columns = std::vector<pybind11::array>;

// What Python holds of a single law.
struct Model {
  runtime::AnyModel any;
};

class LawRows {
 public:
  // The `count` rows from `first` on.
  struct Piece {
    std::size_t first, count;
    runtime::LawColumns laws;
    runtime::AnyColumn points;
  };

  // The number of parameters tells the kind of law. `points` is a further column, read along.
  LawRows(const Columns& parameters, const std::optional<pybind11::array>& points = {})
      : kind_(static_cast<runtime::LawKind>(parameters.size())) {
    if (parameters.size() < 4 || parameters.size() > 6) {
      throw pybind11::value_error("expected 4, 5 or 6 columns");
    }
    shape_ = dimensions_of(parameters[0]);
    size_ = size_of(parameters[0]);
    for (const pybind11::array& parameter : parameters) parameters_.push_back(checked(parameter));
    if (points) points_ = checked(*points);
  }

  const Dimensions& shape() const noexcept { return shape_; }
  std::size_t size() const noexcept { return size_; }

  // Calls visit(piece) over rows [begin, end), in C order. A piece has at most `most_rows`.
  template <class Visit>
  void for_each_piece(std::size_t begin, std::size_t end, std::size_t most_rows,
                      const Visit& visit) const {
    const std::size_t step =
        std::min({most_rows, end - begin, is_plain_ ? most_rows : scratch_rows});
    const std::unique_ptr<double[]> scratch(is_plain_ ? nullptr : new double[7 * step]);
    for (std::size_t first = begin; first < end; first += step) {
      const Piece piece = piece_of(first, std::min(step, end - first), scratch.get());
      visit(piece);
    }
  }

 private:
  static constexpr std::size_t scratch_rows = runtime::rows_per_tile;

  PHASEFIT_NOINLINE Piece piece_of(std::size_t first, std::size_t count,
                                   double* scratch) const noexcept {
    Piece piece{first, count, {kind_, {}}, {}};
    const auto room = [&](std::size_t i) { return is_plain_ ? nullptr : scratch + i * count; };
    for (std::size_t i = 0; i < parameters_.size(); ++i) {
      piece.laws.parameters[i] = parameters_[i].piece(first, count, room(i));
    }
    if (points_) piece.points = points_->piece(first, count, room(6));
    return piece;
  }

  StridedColumn checked(const pybind11::array& column) {
    if (dimensions_of(column) != shape_) throw pybind11::value_error("the columns differ in shape");
    StridedColumn strided(column);
    is_plain_ = is_plain_ && strided.is_plain();
    return strided;
  }

  runtime::LawKind kind_;
  Dimensions shape_;
  std::size_t size_;
  std::vector<StridedColumn> parameters_;
  std::optional<StridedColumn> points_;
  bool is_plain_ = true;  // no column needs the scratch
};

}  // namespace phasefit::bindings
