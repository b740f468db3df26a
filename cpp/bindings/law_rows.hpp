// Walks the parameter columns of a batch of laws in place, whatever their shape, strides and types.
#pragma once

#include <pybind11/numpy.h>

#include <array>
#include <cstring>
#include <limits>
#include <optional>
#include <vector>
#include "phasefit/detail/laws/stages.hpp"

namespace phasefit::bindings {

using Columns = std::vector<pybind11::array>;

constexpr double no_law = std::numeric_limits<double>::quiet_NaN();

class LawRows {
 public:
  // Six parameters are an EC's and five a minimal APH's. `points` is a further column, read along.
  LawRows(const Columns& parameters, const std::optional<pybind11::array>& points = {})
      : is_ec_(parameters.size() == 6) {
    if (!is_ec_ && parameters.size() != 5) throw pybind11::value_error("expected 5 or 6 columns");
    shape_.assign(parameters[0].shape(), parameters[0].shape() + parameters[0].ndim());
    size_ = static_cast<std::size_t>(parameters[0].size());
    for (const pybind11::array& parameter : parameters) add_column(parameter);
    if (points) add_column(*points);
  }

  const std::vector<pybind11::ssize_t>& shape() const noexcept { return shape_; }
  std::size_t size() const noexcept { return size_; }

  // Calls visit(row, law, point) for rows [begin, end) in C order. Rows with n = 0 have no law.
  template <class Visit>
  void for_each(std::size_t begin, std::size_t end, const Visit& visit) const noexcept {
    const std::size_t width = shape_.empty() ? 1 : static_cast<std::size_t>(shape_.back());
    std::array<pybind11::ssize_t, 7> offsets{};
    std::array<double, 7> values{};
    for (std::size_t row = begin, left_in_line = 0; row < end; ++row, --left_in_line) {
      const bool starts_line = left_in_line == 0;
      if (starts_line) left_in_line = width - row % width;
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        offsets[i] = starts_line ? offset_of(columns_[i], row) : offsets[i] + columns_[i].step;
        values[i] = read(columns_[i], offsets[i]);
      }
      visit(row, law_of(values), values[columns_.size() - 1]);
    }
  }

 private:
  enum class Type { float64, float32, int32, boolean };

  struct Column {
    const char* data;
    Type type;
    std::vector<pybind11::ssize_t> strides;
    pybind11::ssize_t step;  // the stride of the last axis
  };

  static Type type_of(const pybind11::array& column) {
    if (pybind11::isinstance<pybind11::array_t<double>>(column)) return Type::float64;
    if (pybind11::isinstance<pybind11::array_t<float>>(column)) return Type::float32;
    if (pybind11::isinstance<pybind11::array_t<std::int32_t>>(column)) return Type::int32;
    if (pybind11::isinstance<pybind11::array_t<bool>>(column)) return Type::boolean;
    throw pybind11::type_error("a column must hold float64, float32, int32 or bool");
  }

  void add_column(const pybind11::array& column) {
    if (!std::equal(shape_.begin(), shape_.end(), column.shape(), column.shape() + column.ndim())) {
      throw pybind11::value_error("the columns differ in shape");
    }
    const std::vector strides(column.strides(), column.strides() + column.ndim());
    columns_.push_back({static_cast<const char*>(column.data()), type_of(column), strides,
                        strides.empty() ? 0 : strides.back()});
  }

  pybind11::ssize_t offset_of(const Column& column, std::size_t row) const noexcept {
    pybind11::ssize_t offset = 0, rest = static_cast<pybind11::ssize_t>(row);
    for (std::size_t axis = shape_.size(); axis-- > 0; rest /= shape_[axis]) {
      offset += rest % shape_[axis] * column.strides[axis];
    }
    return offset;
  }

  template <class T>
  static double load(const char* address) noexcept {
    T value;
    std::memcpy(&value, address, sizeof value);  // a view of packed records is not aligned
    return value;
  }

  static double read(const Column& column, pybind11::ssize_t offset) noexcept {
    const char* address = column.data + offset;
    if (column.type == Type::float64) return load<double>(address);
    if (column.type == Type::float32) return load<float>(address);
    return column.type == Type::int32 ? load<std::int32_t>(address) : *address != 0;
  }

  // A batch's arrays can be written to, so a row may hold anything.
  std::optional<detail::Stages> law_of(const std::array<double, 7>& v) const noexcept {
    if (!(v[0] >= 1 && v[0] <= INT32_MAX)) return {};
    const auto n = static_cast<std::int32_t>(v[0]);
    const auto if_valid = [](const auto& law) {
      return detail::is_valid(law) ? std::optional(detail::stages_of(law)) : std::nullopt;
    };
    return is_ec_ ? if_valid(EC<double>{n, v[1], v[2], v[3], v[4], v[5]})
                  : if_valid(MinimalAPH<double>{n, v[1], v[2], v[3], v[4] != 0});
  }

  bool is_ec_;
  std::vector<pybind11::ssize_t> shape_;
  std::size_t size_;
  std::vector<Column> columns_;
};

}  // namespace phasefit::bindings
