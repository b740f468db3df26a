#include <array>
#include <vector>

#include "gil.hpp"
#include "matrices.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using runtime::Matrix;

// By NumPy's BLAS, in slabs of rows that are small enough for Ctrl-C to be seen in between.
void multiply_by_numpy(const Matrix& left, const Matrix& right, Matrix& product) {
  check_interrupt();
  if (right.columns() > 2 && left.is_sparse()) return multiply_skipping_zeros(left, right, product);
  const std::size_t slab = 1 + (std::size_t{1} << 32) / (right.rows() * right.columns());
  const WithGil locked;
  const auto view = [](const Matrix& matrix, std::size_t first, std::size_t rows) {
    return py::array_t<double>({rows, matrix.columns()}, matrix[first], py::none());
  };
  const py::object matmul = py::module_::import("numpy").attr("matmul");
  for (std::size_t first = 0; first < left.rows(); first += slab) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const std::size_t rows = std::min(slab, left.rows() - first);
    const py::tuple views = py::make_tuple(view(left, first, rows), view(right, 0, right.rows()),
                                           view(product, first, rows));
    try {
      Py_XDECREF(PyObject_CallObject(matmul.ptr(), views.ptr()));
    } catch (...) {  // NumPy asked for the GIL while Python is exiting; see retake_gil
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
    if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  }
}

Matrix occupation_times_of(const Matrix& rates, const Matrix& exits) {
  require_shapes(exits.columns() == 1 && rates.has_shape(exits.rows(), exits.rows()));
  return runtime::occupation_times(rates, exits);
}

// From (down, local, up) of levels 0, 1, ..., of which the last repeats. Level 0 cannot go down.
NamedMatrices solve_levels(const std::vector<std::array<Matrix, 3>>& levels) {
  require_shapes(levels.size() > 1);
  const std::size_t last = levels.size() - 1;
  const auto size = [&](std::size_t j) { return levels[std::min(j, last - 1)][1].rows(); };
  for (std::size_t j = 0; j < levels.size(); ++j) {
    const auto& [down, local, up] = levels[j];
    require_shapes(local.has_shape(size(j), size(j)) && up.has_shape(size(j), size(j + 1)) &&
                   (j == 0 || down.has_shape(size(j), size(j - 1))));
  }
  const auto level = [&](std::size_t j) {
    const auto& [down, local, up] = levels[std::min(j, last)];
    return runtime::Level{down, local, up, Matrix(size(j), 1, 1)};
  };
  return named_parts(runtime::solve_qbd(level, last));
}

}  // namespace

void bind_markov(py::module_ topic) {
  runtime::multiply_large = multiply_by_numpy;
  topic.def("occupation_times", &occupation_times_of, py::call_guard<WithoutGil>());
  topic.def("solve_qbd", &solve_levels, py::call_guard<WithoutGil>());
}

}  // namespace phasefit::bindings
