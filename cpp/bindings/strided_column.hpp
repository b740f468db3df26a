// An array of any shape, strides and number type, read in C order a piece at a time.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "jobs/law_jobs.hpp"

namespace phasefit::bindings {

class StridedColumn {
 public:
  explicit StridedColumn(const pybind11::array& array)
      : data_(static_cast<const char*>(array.data())),
        type_(type_of(array)),
        item_size_(array.itemsize()) {
    for (auto axis = array.ndim(); axis-- > 0;) {
      const Axis next{array.shape(axis), array.strides(axis)};
      if (next.length == 1) continue;
      if (!axes_.empty() && next.stride == axes_.back().length * axes_.back().stride) {
        axes_.back().length *= next.length;
      } else {
        axes_.push_back(next);
      }
    }
    if (axes_.empty()) axes_.push_back({1, item_size_});
    is_plain_ = axes_.size() == 1 && axes_[0].stride == item_size_ &&
                reinterpret_cast<std::uintptr_t>(data_) % item_size_ == 0;
  }

  bool is_plain() const noexcept { return is_plain_; }

  // `count` entries from `first` on: in place if they lie side by side, else copied to `scratch`.
  runtime::AnyColumn piece(std::size_t first, std::size_t count, double* scratch) const noexcept {
    if (is_plain_) return {data_ + first * item_size_, type_};
    if (type_ == Type::float64) gather<double>(first, count, scratch);
    if (type_ == Type::float32) gather<float>(first, count, scratch);
    if (type_ == Type::int32) gather<std::int32_t>(first, count, scratch);
    if (type_ == Type::boolean) gather<std::uint8_t>(first, count, scratch);
    return {scratch, Type::float64};
  }

 private:
  using Type = runtime::AnyColumn::Type;
  using Index = pybind11::ssize_t;

  struct Axis {
    Index length, stride;
  };

  static constexpr std::size_t most_axes = 64;  // NumPy's limit

  static Type type_of(const pybind11::array& column) {
    if (pybind11::isinstance<pybind11::array_t<double>>(column)) return Type::float64;
    if (pybind11::isinstance<pybind11::array_t<float>>(column)) return Type::float32;
    if (pybind11::isinstance<pybind11::array_t<std::int32_t>>(column)) return Type::int32;
    if (pybind11::isinstance<pybind11::array_t<bool>>(column)) return Type::boolean;
    throw pybind11::type_error("a column must hold float64, float32, int32 or bool");
  }

  template <class T>
  void gather(Index first, Index count, double* to) const noexcept {
    std::array<Index, most_axes> place{};
    Index offset = 0;
    for (std::size_t i = 0; i < axes_.size(); first /= axes_[i++].length) {
      place[i] = first % axes_[i].length;
      offset += place[i] * axes_[i].stride;
    }
    for (const Axis line = axes_[0]; count > 0;) {
      const Index run = std::min(count, line.length - place[0]);
      for (Index i = 0; i < run; ++i, offset += line.stride) {
        T value;
        std::memcpy(&value, data_ + offset, sizeof value);  // packed records are not aligned
        *to++ = value;
      }
      count -= run;
      place[0] += run;
      for (std::size_t i = 0; i + 1 < axes_.size() && place[i] == axes_[i].length; ++i) {
        offset += axes_[i + 1].stride - place[i] * axes_[i].stride;
        place[i] = 0;
        ++place[i + 1];
      }
    }
  }

  const char* data_;
  Type type_;
  Index item_size_;
  std::vector<Axis> axes_;  // the last first, and merged where they continue each other
  bool is_plain_;
};

}  // namespace phasefit::bindings
