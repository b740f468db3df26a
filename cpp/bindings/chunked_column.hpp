// A column of floats, borrowed without a copy through Arrow's C stream interface or from NumPy.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <limits>
#include <stdexcept>
#include <string_view>

#include "columns.hpp"
#include "jobs/chunks.hpp"

namespace phasefit::bindings {

// These three have the layout that Arrow's C interface fixes.
struct ArrowSchema {
  const char *format, *name, *metadata;
  std::int64_t flags, n_children;
  ArrowSchema **children, *dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length, null_count, offset, n_buffers, n_children;
  const void** buffers;
  ArrowArray **children, *dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
  int (*get_next)(ArrowArrayStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

// Releases what a producer has put in it.
template <class Arrow>
struct Owned : Arrow {
  Owned() noexcept : Arrow() {}
  Owned(const Owned&) = delete;
  ~Owned() {
    if (this->release != nullptr) this->release(this);
  }
};

class ChunkedColumn {
 public:
  // The result of `__arrow_c_stream__`.
  explicit ChunkedColumn(const pybind11::capsule& capsule) : source_(capsule) {
    auto* stream =
        static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream"));
    if (stream == nullptr) throw pybind11::error_already_set();
    const auto check = [](int code) {
      if (code != 0) throw std::runtime_error("a column's Arrow stream could not be read");
    };
    Owned<ArrowSchema> schema;
    check(stream->get_schema(stream, &schema));
    const std::string_view format = schema.format;
    if (format != "f" && format != "g") throw pybind11::type_error("a column must hold floats");
    item_size_ = format == "f" ? sizeof(float) : sizeof(double);
    for (;;) {
      ArrowArray& array = arrays_.emplace_back();
      check(stream->get_next(stream, &array));
      if (array.release == nullptr) break;
      if (array.length == 0) continue;
      const auto offset = static_cast<std::size_t>(array.offset);
      const void* present = array.null_count == 0 ? nullptr : array.buffers[0];
      chunks_.push_back({size(), size() + static_cast<std::size_t>(array.length),
                         static_cast<const char*>(array.buffers[1]) + offset * item_size_,
                         static_cast<const std::uint8_t*>(present), offset});
    }
  }

  explicit ChunkedColumn(const pybind11::array& array) : source_(array) {
    with_type_of(array, [&](auto type, std::size_t rows) {
      item_size_ = sizeof type;
      if (rows > 0) chunks_.push_back({0, rows, input<decltype(type)>(array, rows), nullptr, 0});
    });
  }

  ChunkedColumn(const ChunkedColumn&) = delete;

  const runtime::Chunks& chunks() const noexcept { return chunks_; }
  std::size_t size() const noexcept { return chunks_.empty() ? 0 : chunks_.back().end; }
  std::size_t item_size() const noexcept { return item_size_; }

  bool is_aligned() const noexcept {
    return std::all_of(chunks_.begin(), chunks_.end(), [this](const runtime::Chunk& chunk) {
      return address(chunk.values) % item_size_ == 0;
    });
  }

  // With a contiguous array.
  bool overlaps(const pybind11::array& array) const {
    const std::uintptr_t begin = address(array.data()), end = begin + array.nbytes();
    return std::any_of(chunks_.begin(), chunks_.end(), [&](const runtime::Chunk& chunk) {
      const std::uintptr_t first = address(chunk.values);
      return first < end && begin < first + (chunk.end - chunk.begin) * item_size_;
    });
  }

  // A null gives NaN.
  double at(std::size_t row) const {
    if (row >= size()) throw pybind11::index_error("no such row");
    const runtime::Chunk& chunk = runtime::chunk_of(chunks_, row);
    double value =
        item_size_ == sizeof(float) ? chunk.by_row<float>()[row] : chunk.by_row<double>()[row];
    chunk.for_each_null(row, row + 1,
                        [&](auto) { value = std::numeric_limits<double>::quiet_NaN(); });
    return value;
  }

 private:
  static std::uintptr_t address(const void* data) noexcept {
    return reinterpret_cast<std::uintptr_t>(data);
  }

  pybind11::object source_;
  std::deque<Owned<ArrowArray>> arrays_;
  runtime::Chunks chunks_;
  std::size_t item_size_ = 0;
};

}  // namespace phasefit::bindings
