// A family of fits as a Python class: one triple, a few rows, many, or sliding windows.
#pragma once

#include <pybind11/stl.h>

#include <optional>

#include "chunked_column.hpp"
#include "columns.hpp"
#include "gil.hpp"
#include "jobs/fit_batch.hpp"
#include "phasefit/detail/fitting/fit_row.hpp"
#include "samples/fit_windows.hpp"

namespace phasefit::bindings {

namespace py = pybind11;

template <class Family>
py::tuple fit_one(const Family& family, double mean, double second, double third,
                  const Options& options) {
  using Fields = typename Family::template Fields<double>;
  const auto [law, status] =
      detail::fit_law<Family, double, Fields>(family, mean, second, third, options);
  return py::make_tuple(law, static_cast<int>(status));
}

// The arrays are the family's fields and then the statuses.
template <class Family, class T>
runtime::FitColumns<Family, T> fit_columns(const py::tuple& out, std::size_t rows) {
  return detail::with_field_indices<Family>([&](auto... i) {
    return runtime::FitColumns<Family, T>{{output<detail::Field<Family, T, i>>(out[i()], rows)...},
                                          output<std::uint8_t>(out[sizeof...(i)], rows)};
  });
}

template <class Family>
std::size_t fit_batch(const Family& family, const py::tuple& in, const py::tuple& out,
                      const Options& options, int threads) {
  return with_type_of(in[0], [&](auto type, std::size_t rows) {
    using T = decltype(type);
    const runtime::Triples<T> triples{input<T>(in[0], rows), input<T>(in[1], rows),
                                      input<T>(in[2], rows)};
    const auto columns = fit_columns<Family, T>(out, rows);
    const WithoutGil released;
    return runtime::fit_batch(family, triples, columns, rows, options, threads);
  });
}

template <class Family>
std::size_t fit_chunks(const Family& family, const py::tuple& in, const py::tuple& out,
                       const Options& options, int threads) {
  return with_type_of(out[1], [&](auto type, std::size_t rows) {
    const auto chunks = [&](std::size_t i) {
      const auto& column = in[i].cast<const ChunkedColumn&>();
      if (column.size() != rows || column.item_size() != sizeof type || !column.is_aligned()) {
        throw py::type_error("a column has the wrong type, length or alignment");
      }
      return &column.chunks();
    };
    const std::array inputs{chunks(0), chunks(1), chunks(2)};
    const auto columns = fit_columns<Family, decltype(type)>(out, rows);
    const WithoutGil released;
    return runtime::fit_chunks(family, inputs, columns, rows, options, threads);
  });
}

template <class Family>
bool fit_windows(const Family& family, const Column<double>& values, std::size_t width,
                 const py::tuple& out, const Options& options, int threads) {
  const Observations data{values.data(), size_of(values)};
  if (width == 0 || width > data.size) throw py::value_error("the window must fit in the values");
  const auto columns = fit_columns<Family, double>(out, data.size - width + 1);
  const WithoutGil released;
  return runtime::fit_windows(family, data, width, columns, options, threads);
}

// A few rows that need no conversion, without the checks in Python that would take far longer than
// the fits. Gives the arrays, new unless `out` holds them, and the first row without a fit. Gives
// None if the general path must decide.
template <class Family, class T>
py::object fit_few_as(const Family& family, const py::tuple& in, const py::object& out,
                      const Options& options) {
  const auto first = py::reinterpret_borrow<py::array>(in[0]);
  const auto rows = size_of(first);
  if (rows > runtime::rows_per_chunk || !is_plain<T>(in[1], first) || !is_plain<T>(in[2], first))
    return py::none();
  const py::object arrays = detail::with_field_indices<Family>([&](auto... i) -> py::object {
    if (out.is_none())
      return py::make_tuple(empty_like<detail::Field<Family, T, i>>(first)...,
                            empty_like<std::uint8_t>(first));
    const auto given = out.cast<py::tuple>();
    const bool usable = (is_plain<detail::Field<Family, T, i>, true>(given[i()], first) && ...) &&
                        is_plain<std::uint8_t, true>(given[sizeof...(i)], first);
    return usable ? out : py::none();
  });
  if (arrays.is_none()) return arrays;
  const auto data = [](py::handle array) { return py::detail::array_proxy(array.ptr())->data; };
  const auto moments = [&](std::size_t i) { return reinterpret_cast<const T*>(data(in[i])); };
  const runtime::Triples<T> triples{moments(0), moments(1), moments(2)};
  const auto columns = detail::with_field_indices<Family>([&, all = py::tuple(arrays)](auto... i) {
    return runtime::FitColumns<Family, T>{{data(all[i()])...},
                                          reinterpret_cast<std::uint8_t*>(data(all[sizeof...(i)]))};
  });
  if (!out.is_none() && runtime::columns_overlap(triples, columns, rows)) return py::none();
  std::optional<WithoutGil> released;
  if (rows > 1000) released.emplace();
  const std::size_t failure = runtime::fit_batch(family, triples, columns, rows, options, 1);
  released.reset();
  return py::make_tuple(arrays, failure < rows ? py::object(py::int_(failure)) : py::none());
}

template <class Family>
py::object fit_few(const Family& family, const py::tuple& in, const py::object& out,
                   const Options& options) {
  if (is_plain<double>(in[0], in[0])) return fit_few_as<Family, double>(family, in, out, options);
  if (is_plain<float>(in[0], in[0])) return fit_few_as<Family, float>(family, in, out, options);
  return py::none();
}

// A family and its options in one object, so that a call converts as little as it can.
template <class Family>
struct Kernel {
  Family family;
  Options options;
};

template <class Family, class... Settings>
void bind_family(py::module_ topic, const char* name) {
  using F = Kernel<Family>;
  py::class_<F>(topic, name)
      .def(py::init([](const Options& options, Settings... settings) {
        return F{Family{settings...}, options};
      }))
      .def("one", [](const F& f, double a, double b,
                     double c) { return fit_one(f.family, a, b, c, f.options); })
      .def("few", [](const F& f, const py::tuple& in,
                     const py::object& out) { return fit_few(f.family, in, out, f.options); })
      .def(
          "windows",
          [](const F& f, const Column<double>& values, std::size_t width, const py::tuple& out,
             int threads) { return fit_windows(f.family, values, width, out, f.options, threads); })
      .def("chunks", [](const F& f, const py::tuple& in, const py::tuple& out,
                        int threads) { return fit_chunks(f.family, in, out, f.options, threads); })
      .def("many", [](const F& f, const py::tuple& in, const py::tuple& out, int threads) {
        return fit_batch(f.family, in, out, f.options, threads);
      });
}

}  // namespace phasefit::bindings
