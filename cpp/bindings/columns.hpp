// Contiguous one-dimensional arrays, passed to the kernels as pointers.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gil.hpp"
#include "runtime/dispatch.hpp"

namespace phasefit::bindings {

template <class T>
using Column = pybind11::array_t<T, pybind11::array::c_style>;

using Dimensions = std::vector<pybind11::ssize_t>;

inline std::size_t size_of(const pybind11::array& array) {
  return static_cast<std::size_t>(array.size());
}

inline Dimensions dimensions_of(const pybind11::array& array) {
  return {array.shape(), array.shape() + array.ndim()};
}

// Never converts: a silent copy of an output would lose the result.
template <class T>
Column<T> column(pybind11::handle array, std::size_t rows) {
  if (!Column<T>::check_(array))
    throw pybind11::type_error("a column has the wrong type or layout");
  auto typed = pybind11::reinterpret_borrow<Column<T>>(array);
  if (size_of(typed) != rows) throw pybind11::value_error("columns differ in length");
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

// Whether this is a bare ndarray of T with the shape of `like`, which a pointer can walk. These two
// use pybind11's view of NumPy's C interface, as its array class would take five times as long.
template <class T, bool writable = false>
bool is_plain(pybind11::handle array, pybind11::handle like) {
  using Api = pybind11::detail::npy_api;
  if (Py_TYPE(array.ptr()) != Api::get().PyArray_Type_) return false;
  const auto *found = pybind11::detail::array_proxy(array.ptr()),
             *model = pybind11::detail::array_proxy(like.ptr());
  constexpr int needed = Api::NPY_ARRAY_C_CONTIGUOUS_ | Api::NPY_ARRAY_ALIGNED_ |
                         (writable ? Api::NPY_ARRAY_WRITEABLE_ : 0);
  return found->descr == pybind11::dtype::of<T>().ptr() && (found->flags & needed) == needed &&
         std::equal(found->dimensions, found->dimensions + found->nd, model->dimensions,
                    model->dimensions + model->nd);
}

template <class T>
pybind11::object empty_like(const pybind11::array& like) {
  const auto& api = pybind11::detail::npy_api::get();
  PyObject* array = api.PyArray_NewFromDescr_(
      api.PyArray_Type_, pybind11::dtype::of<T>().release().ptr(), static_cast<int>(like.ndim()),
      like.shape(), nullptr, nullptr, 0, nullptr);
  if (array == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(array);
}

// A boolean output, as the bytes that the kernels write.
inline std::uint8_t* flags(pybind11::handle array, std::size_t rows) {
  return reinterpret_cast<std::uint8_t*>(output<bool>(array, rows));
}

// Returns work(T(), rows) for the type T, float or double, and the length of `array`.
template <class Work>
auto with_type_of(const pybind11::array& array, const Work& work) {
  const std::size_t rows = size_of(array);
  return Column<float>::check_(array) ? work(float(), rows) : work(double(), rows);
}

template <class Work>
void run_without_gil(std::size_t count, std::size_t chunk, int threads, const Work& work) {
  const WithoutGil released;
  runtime::parallel_for(count, std::max<std::size_t>(chunk, 1), threads, work);
}

// A new array, each chunk of which fill(entries, begin, end) writes.
template <class Fill>
Column<double> filled(const Dimensions& shape, std::size_t chunk, int threads, const Fill& fill) {
  Column<double> result(shape);
  double* entries = result.mutable_data();
  run_without_gil(size_of(result), chunk, threads,
                  [&](auto begin, auto end) { fill(entries, begin, end); });
  return result;
}

// Runs the job make(T(), rows) over those rows, without the GIL.
template <class Make>
void run_typed(const pybind11::array& array, int threads, const Make& make) {
  with_type_of(array, [&](auto type, std::size_t rows) {
    const auto job = make(type, rows);
    const WithoutGil released;
    runtime::run_job(job, rows, threads);
  });
}

}  // namespace phasefit::bindings
