// Contiguous one-dimensional arrays, passed to the kernels as pointers.
#pragma once

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace phasefit::bindings {

template <class T>
using Column = pybind11::array_t<T, pybind11::array::c_style>;

// Never converts: a silent copy of an output would lose the result.
template <class T>
Column<T> column(pybind11::handle array, std::size_t rows) {
  if (!Column<T>::check_(array))
    throw pybind11::type_error("a column has the wrong type or layout");
  auto typed = pybind11::reinterpret_borrow<Column<T>>(array);
  if (static_cast<std::size_t>(typed.size()) != rows) {
    throw pybind11::value_error("columns differ in length");
  }
  return typed;
}

template <class T>
const T* input(pybind11::handle array, std::size_t rows) {
  return column<T>(array, rows).data();
}

template <class T>
T* output(pybind11::handle array, std::size_t rows) {
  return column<T>(array, rows).mutable_data();
}

// A boolean output, as the bytes that the kernels write.
inline std::uint8_t* flags(pybind11::handle array, std::size_t rows) {
  return reinterpret_cast<std::uint8_t*>(output<bool>(array, rows));
}

// Returns work(T(), rows) for the type T, float or double, and the length of `array`.
template <class Work>
auto with_type_of(const pybind11::array& array, const Work& work) {
  const auto rows = static_cast<std::size_t>(array.size());
  return Column<float>::check_(array) ? work(float(), rows) : work(double(), rows);
}

// Runs the job make(T(), rows) over those rows, without the GIL.
template <class Make>
void run_typed(const pybind11::array& array, int threads, const Make& make) {
  with_type_of(array, [&](auto type, std::size_t rows) {
    const auto job = make(type, rows);
    const pybind11::gil_scoped_release released;
    runtime::run_job(job, rows, threads);
  });
}

}  // namespace phasefit::bindings
