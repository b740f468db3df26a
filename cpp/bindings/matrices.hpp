// NumPy's arrays as the matrices of markov/, by copy.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <map>
#include <string>

#include "markov/qbd.hpp"

template <>
struct pybind11::detail::type_caster<phasefit::runtime::Matrix> {
  using Matrix = phasefit::runtime::Matrix;
  PYBIND11_TYPE_CASTER(Matrix, const_name("numpy.ndarray"));

  // A vector becomes a column.
  bool load(handle source, bool) {
    const auto given = array_t<double, array::c_style | array::forcecast>::ensure(source);
    if (!given || given.ndim() == 0 || given.size() == 0) return false;
    const auto rows = static_cast<std::size_t>(given.shape(0));
    value = Matrix(rows, static_cast<std::size_t>(given.size()) / rows);
    std::copy_n(given.data(), given.size(), value[0]);
    return true;
  }

  static handle cast(const Matrix& matrix, return_value_policy, handle) {
    return array_t<double>({matrix.rows(), matrix.columns()}, matrix[0]).release();
  }
};

namespace phasefit::bindings {

using NamedMatrices = std::map<std::string, runtime::Matrix>;

inline void require_shapes(bool fit) {
  if (!fit) throw pybind11::value_error("the shapes of the arrays do not match");
}

// By the first column of weights.
inline NamedMatrices named_parts(runtime::Stationary law) {
  NamedMatrices parts{{"boundary", law.boundary.column(0)},
                      {"first", law.first},
                      {"weights", law.weights.column(0)},
                      {"mass", law.reduced.mass.column(0)},
                      {"area", law.reduced.area.column(0)}};
  parts["ratio"] = std::move(law.ratio);
  return parts;
}

}  // namespace phasefit::bindings
